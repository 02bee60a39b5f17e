#!/bin/sh
# Usage: launcher_test.sh FIF_GUARD UNALIGNED_PROGRAM RACING_PROGRAM VALIDATION_FOLDER
# shellcheck disable=SC2016  # The inner shells expand what is in single quotes.
# shellcheck source-path=SCRIPTDIR source=expect.sh
. "$(dirname "$0")/expect.sh"
unaligned=$2
racing=$3

expect 0 "Usage: fif_guard [OPTIONS] -- PROGRAM" --help
expect 0 "vkQueueSubmit2: device_lost" --list-calls
expect 2 "PROGRAM is required"
expect 2 "PROGRAM is required" --strict --
expect 2 "not expected" --stricter -- true
expect 2 "expected a power of two" --alignment 48 -- true
expect 2 "cannot return \"suboptimal\"" --inject vkQueueSubmit:suboptimal@1 -- true
expect 1 "cannot run $work/absent" -- "$work/absent"
expect 1 "created no Vulkan instance" -- true

# Validation is above the strict device, also in a program that enables validation itself.
expect 3 "guard: [validation]" --strict -- "$unaligned"
expect 3 "guard: [validation]" --strict -- "$unaligned" --validate
# Also where the loader has put it beneath, as old ones do. This makes any loader do that.
layers=$(dirname "$guard")/../lib/frames-in-flight
FIF_GUARD_STRICT=1 VK_LAYER_PATH=$layers:$layers/validated:$4 "$unaligned" --misordered >"$work/output" 2>&1
grep -q "guard: .validation" "$work/output" || fail "validation stayed beneath the guard"
expect 0 "no findings" --strict --no-validate -- "$unaligned"
expect 0 "no findings" --alignment 64 -- "$unaligned"
expect 0 "nonCoherentAtomSize stays 64" --alignment 16 -- "$unaligned"

# Without a finding the program's own exit code comes through, and with one it does not.
expect 1 "no findings" --inject vkMapMemory:out_of_host_memory@1 \
    --inject vkCreateImage:out_of_host_memory@1 -- "$unaligned"
expect 7 "no findings" -- sh -c '"$0"; exit 7' "$unaligned"
expect 137 "ended by signal 9" -- sh -c '"$0"; kill -KILL $$' "$unaligned"
expect 3 "ended by signal 9" --strict -- sh -c '"$0"; kill -KILL $$' "$unaligned"
expect 3 "2 findings" --strict -- sh -c '"$0" & "$0"; wait' "$unaligned"

# The verdict says what was watched, also of several processes and of one that is killed.
expect 0 "guard: no findings. Watched 8 of 8 submits, 1 buffer, 512 bytes" --require-coverage -- "$racing" right
expect 0 "Watched 16 of 16 submits, 2 buffers" -- sh -c '"$0" right & "$0" right; wait' "$racing"
expect 0 "but nothing was watched" -- "$unaligned"
expect 4 "but nothing was watched" --require-coverage -- "$unaligned"
expect 4 "created no Vulkan instance" --require-coverage -- true
expect 137 "Not watched: work that was in flight when" -- "$racing" killed
expect 4 "Never injected: vkQueueSubmit:device_lost@9; extent zero" --require-coverage \
    --inject vkQueueSubmit:device_lost@9 --extent zero -- "$racing" right
expect 4 "sampled from" --require-coverage -- "$racing" right 6
expect 0 "50331648 bytes" --require-coverage --read-limit 6 -- "$racing" right 6

# A race gives the line of the write, and the program runs on as it would have.
line=$(grep -n 'The racing write' "$(dirname "$0")/racing_program.cpp" | cut -d: -f1)
expect 3 "written: between vkQueueSubmit (submit 1) and vkWaitForFences" -- "$racing" wrong
if [ "$(uname -m)" = x86_64 ] && ! grep -q __tsan_init "$racing"; then
    expect 3 "racing_program.cpp:$line" --require-coverage -- "$racing" wrong
    objcopy --strip-debug "$racing" "$work/without_lines"
    expect 3 "main ($work/without_lines+0x" -- "$work/without_lines" wrong
    expect 3 "the program's own handler" -- "$racing" faulty
else
    echo "Not checked on this processor, or under ThreadSanitizer: the stack of a finding."
fi
expect 3 "1 finding" --no-stacks -- "$racing" wrong
if grep -q "made here" "$work/output"; then fail "--no-stacks gave a stack"; fi
expect 3 "[write-in-flight]" -- sh -c '"$0" wrong 2>/dev/full' "$racing"

# A messenger gets the text in place of stderr, and may end the program.
expect 3 "1 finding" -- timeout 60 "$racing" messenger
[ "$(grep -c "changed: bytes" "$work/output")" = 1 ] || fail "the finding is not printed once"

# The strict launcher has validation check the barriers.
expect 3 "SYNC-HAZARD-WRITE" --strict -- "$racing" unordered

# Without a window, the verdict says that the script was not run.
expect 4 "Never reached: a suboptimal acquire" --stress --no-validate --require-coverage -- "$unaligned"

# Without the launcher, the layer gives the verdict, though this program never destroys anything.
VK_LAYER_PATH=$layers VK_INSTANCE_LAYERS=VK_LAYER_FIF_guard "$racing" right >"$work/output" 2>&1
grep -q "^guard: no findings. Watched 8 of 8" "$work/output" || fail "no verdict without the launcher"

# Vulkan Configurator's file.
echo "fif_guard.strict = true" >"$work/vk_layer_settings.txt"
export VK_LAYER_SETTINGS_PATH="$work"
expect 3 "guard: [validation]" -- "$unaligned"
echo "fif_guard.stritc = true" >"$work/vk_layer_settings.txt"
expect 2 "fif_guard.stritc: there is no such setting" -- "$unaligned"
unset VK_LAYER_SETTINGS_PATH

# A request to stop reaches the program.
expect 5 "stopped" -- sh -c 'trap "echo stopped; exit 5" TERM; kill $PPID
                             for _ in $(seq 600); do sleep 0.1; done'
finish
