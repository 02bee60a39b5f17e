#!/bin/sh
# Makes each thing that the guard depends on fail. No such run may pass for a clean one.
# Usage: verdict_test.sh FIF_GUARD RACING_PROGRAM UNALIGNED_PROGRAM VALIDATION_FOLDER
# shellcheck disable=SC2016  # The inner shells expand what is in single quotes.
# shellcheck source-path=SCRIPTDIR source=expect.sh
. "$(dirname "$0")/expect.sh"
racing=$2
unaligned=$3

# With all in order, this program is right at an alignment of 64, and nothing is left out.
expect 0 "no findings" --alignment 64 -- "$unaligned"
if grep -q "Not watched" "$work/output"; then fail "a gap where there is none"; fi

# Validation is listed, but its library does not load.
mkdir "$work/layers"
sed 's/"library_path": *"[^"]*"/"library_path": "libabsent.so"/' \
    "$4/VkLayer_khronos_validation.json" >"$work/layers/VkLayer_khronos_validation.json"
export VK_LAYER_PATH="$work/layers"
expect 1 "since validation did not load" --alignment 64 -- "$unaligned"
rm "$work/layers/VkLayer_khronos_validation.json"
expect 0 "since validation is not installed" --alignment 64 -- "$unaligned"
unset VK_LAYER_PATH

# It loads, but its checks are turned off.
expect 0 "that its setting message_id_filter turns off" --alignment 64 -- \
    env VK_LAYER_MESSAGE_ID_FILTER=SYNC-HAZARD-WRITE-AFTER-WRITE "$unaligned"
echo "khronos_validation.validate_core = false" >"$work/vk_layer_settings.txt"
expect 0 "that its setting validate_core turns off" --alignment 64 -- \
    env VK_LAYER_SETTINGS_PATH="$work" "$unaligned"

# The tally cannot be written, as on a full disk, or its folder is deleted.
expect 1 "findings may have been lost" -- sh -c 'trap "" XFSZ; ulimit -f 0; "$0" wrong' "$racing"
expect 1 "findings may have been lost" -- sh -c '"$0" wrong; rm -r "$FIF_GUARD_LAUNCHER"' "$racing"
said=$(trap "" XFSZ && ulimit -f 0 && "$guard" -- "$racing" right 2>&1) && fail "it ran on a full disk"
case $said in *"cannot write to the temporary folder"*) ;; *) fail "on a full disk it said: $said" ;; esac

# The last checks are made as the program exits.
expect 137 "the end of a process that crashed" -- "$racing" killed

# The findings are repeated, for a program whose messenger swallows them.
expect 3 "  [write-in-flight] the host wrote" -- sh -c '"$0" messenger >/dev/null' "$racing"
finish
