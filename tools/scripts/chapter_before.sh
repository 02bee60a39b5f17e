# shellcheck shell=bash
# Prints the number of the chapter that chapters/NN_name/main.cpp ($1) goes on from: NN - 1, unless
# its first line names another. ./run diff and the book's tools both ask this script.
named=$(sed -n '1s/.*goes on from chapter \([0-9][0-9]\).*/\1/p' "$1") || exit
printf %02d "$((10#${named:-$((10#${1:9:2} - 1))}))"
