# shellcheck shell=bash
# ./run diff. It is called in the repository's root.

chapter_source() {
    local program
    program=$(find_program "$1") || exit
    [[ $program == [0-9]* ]] || wrong_usage "'$1' is a patch. Read it in its chapter's folder."
    echo "chapters/$program/main.cpp"
}

# The file that the chapter in file $1 gets for shader $2: its own, or else the course's.
shader_file() {
    local file
    for file in "${1%/*}/$2" "shaders/$2" /dev/null; do
        [[ -e $file ]] && echo "$file" && return
    done
}

# The shaders of stage $2 that the chapter in file $1 includes, one a line.
shaders_of() {
    sed -n "s|^#include <shaders/\(.*\.$2\)\.h>.*|\1|p" "$1" | sort
}

# Pairs of shaders to compare, a file a line, for the chapters in files $1 and $2. A shader is
# paired with its namesake, or else with one of its stage that the second chapter dropped.
shader_pairs() {
    local stage name dropped
    for stage in vert frag comp; do
        dropped=$(comm -23 <(shaders_of "$1" $stage) <(shaders_of "$2" $stage) | head -n 1)
        for name in $(shaders_of "$2" $stage); do
            if grep -qF "<shaders/$name.h>" "$1"; then
                shader_file "$1" "$name"
            else
                shader_file "$1" "${dropped:-none}"
                dropped=
            fi
            shader_file "$2" "$name"
        done
    done
    for name in $(find "${1%/*}" "${2%/*}" -maxdepth 1 -name '*.glsl' | sed 's|.*/||' | sort -u); do
        shader_file "$1" "$name"
        shader_file "$2" "$name"
    done
}

# Compares the files $1 and $2 with the command that follows, but for the comments at their tops.
compare_below_heads() (
    copies=$(mktemp -d)
    trap 'rm -rf "$copies"' EXIT
    mkdir -p "$copies/${1%/*}" "$copies/${2%/*}"
    cp "$1" "$copies/$1"
    # The second takes the first one's comment, so that the first keeps its line numbers.
    { awk '!/^\/\// { exit } 1' "$1" && awk 'below || !/^\/\// { below = 1; print }' "$2"; } >"$copies/$2"
    cd "$copies" || exit
    if "${@:3}" "$1" "$2"; then echo "$1 and $2 have the same code."; else (($? == 1)); fi
)

show_diff() {
    (($# == 1 || $# == 2)) || wrong_usage "diff takes one or two chapters."
    local before after old new
    before=$(chapter_source "$1")
    after=$(chapter_source "${2:-$1}")
    if (($# == 1)); then
        # The one before it, unless its first line names another.
        local number
        number=$(sed -n '1s/.*goes on from chapter \([0-9][0-9]\).*/\1/p' "$after")
        number=$((10#${number:-$((10#${after:9:2} - 1))}))
        ((number > 0)) || wrong_usage "chapter 01 is the start. Try ./run diff 02."
        before=$(chapter_source "$(printf %02d "$number")")
    fi
    local compare=(diff -u)
    if command -v git >/dev/null; then compare=(git --no-pager diff --no-index --patience); fi
    if (($# == 1)); then
        "${compare[@]}" "$before" "$after" || (($? == 1))
    else
        compare_below_heads "$before" "$after" "${compare[@]}" -w --ignore-blank-lines
    fi
    while read -r old && read -r new; do
        "${compare[@]}" "$old" "$new" || (($? == 1))
    done < <(shader_pairs "$before" "$after")
}
