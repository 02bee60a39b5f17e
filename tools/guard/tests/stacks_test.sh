#!/bin/sh
# stacks_test.sh FIF_GUARD RACING_PROGRAM BLOCKING_PROGRAM
# The trap for a write harms no program, and its stack says only what is known.
# shellcheck source-path=SCRIPTDIR source=expect.sh
. "$(dirname "$0")/expect.sh"
racing=$2
blocking=$3
if [ "$(uname -m)" != x86_64 ] || grep -q __tsan_init "$racing"; then
    echo "Not checked on this processor, or under ThreadSanitizer: the guard sets no trap."
    exit 77
fi

expect 3 "no stack for the write, since the program has code that blocks" -- "$blocking" right
grep -q "Watched 8 of 8 submits" "$work/output" || fail "the trap killed the worker"
expect 3 "was made here" -- "$racing" probing
grep -q "Watched 8 of 8 submits" "$work/output" || fail "the program's handler did not get its faults"

# The other symbols stay, and GNU's tool gives the last of them before main.
objcopy --strip-debug --strip-symbol=main "$racing" "$work/stripped"
mkdir "$work/gnu" "$work/none"
ln -s "$(command -v addr2line)" "$work/gnu"
for tools in "$PATH" "$work/gnu"; do
    expect 3 "#0 ($work/stripped+0x" -- env PATH="$tools" "$work/stripped" wrong
done
expect 3 "#0 ($racing+0x" -- env PATH="$work/none" "$racing" wrong
finish
