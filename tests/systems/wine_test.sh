#!/usr/bin/env bash
# wine_test.sh LINUX_BIN WINDOWS_FOLDER [LOADER]
# Runs the Windows build under Wine, and compares its pixels with the Linux build's.
# `./run windows` builds both, and provides a display and a WINEPREFIX.
set -euo pipefail

source=$(cd "$(dirname "$0")/../.." && pwd)
linux=$1 built=$2/build installed=$2/installed readers="$2/my engine/build/my_engine.exe" loader=${3:-}
windows=$installed/bin
scratch=$(mktemp -d)
trap 'wineserver --kill || true; rm -rf "$scratch" "$built/bin/vulkan-1.dll"' EXIT
cd "$scratch"
export LC_ALL=C.UTF-8 WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe="
flags=(--frames 20 --width 640 --height 360)
passed=0 failed=0 skipped=0

# check NAME COMMAND...
check() {
    rm -f ./*.png
    remark=
    if "${@:2}" >log 2>&1; then
        echo "ok      $1$remark"
        ((++passed))
    else
        echo "FAILED  $1$remark"
        cat log
        ((++failed))
    fi
}

skip() {
    echo "NOT RUN $1"
    ((++skipped))
}

run_exe() {
    timeout 120 wine "$@"
}

# Exits with 0 if the two pictures are alike, 1 if they differ, and 2 if one cannot be read.
alike() {
    local apart
    apart=$(compare -metric AE "$1" "$2" null: 2>&1) || (($? == 1)) || return 2
    apart=$(printf %.0f "${apart%% *}") || return 2
    remark=" ($apart pixels differ)"
    ((apart == 0))
}

# same_picture PROGRAM FLAG...
same_picture() {
    "$linux/$1" "${flags[@]}" "${@:2}" --no-validate --screenshot linux.png &&
        run_exe "$windows/$1.exe" "${flags[@]}" "${@:2}" --screenshot windows.png &&
        alike linux.png windows.png
}

one_frame_later_differs() {
    "$linux/$1" "${flags[@]}" --headless --frames 21 --no-validate --screenshot linux.png &&
        run_exe "$windows/$1.exe" "${flags[@]}" --headless --screenshot windows.png || return
    alike linux.png windows.png
    (($? == 1))
}

# No legacy code page holds all of these letters.
takes_any_path() {
    local folder="Zoë 東京 Ж" file
    rm -rf "$folder" && mkdir "$folder" && convert rose: "$folder/róża 花.png" || return
    local own=("${flags[@]}" --headless --texture "$folder/róża 花.png")
    echo old >"$folder/zrzut 画.png"
    "$linux/05_dynamic_offsets" "${own[@]}" --no-validate --screenshot linux.png &&
        run_exe "$1" "${own[@]}" --screenshot "$folder/zrzut 画.png" --capture "$folder/кадры 1" \
            --report "$folder/отчёт 1.json" --trace "$folder/след 1.json" || return
    for file in "кадры 1/frame_0019.png" "отчёт 1.json" "след 1.json"; do
        [[ -s $folder/$file ]] || return
    done
    alike linux.png "$folder/zrzut 画.png"
}

# exits_with CODE TEXT EXECUTABLE FLAG...
exits_with() {
    run_exe "${@:3}" >output 2>&1
    local code=$?
    cat output
    echo "It exited with $code."
    ((code == $1)) && grep -qF -- "$2" output
}

guard_is_self_contained() {
    x86_64-w64-mingw32-objdump -p "$installed"/lib/frames-in-flight/*.dll >table || return
    grep -q ' fif_guard_negotiate$' table && ! grep 'DLL Name: lib' table
}

# A stand-in for Git's Bash, where run.cmd should look for it, prints its arguments.
run_cmd_starts_bash() {
    mkdir -p "my git/bin" "my course"
    cp "$source/run.cmd" "my course"
    x86_64-w64-mingw32-gcc-posix -x c -o "my git/bin/bash.exe" - <<<'#include <stdio.h>
        int main(int n, char** words) { while (*++words) printf("<%s>", *words); return 3; }' || return
    printf '%s\r\n' '@"my course\run.cmd" guard --cpu-load 2,14 -- "my game" a:b@3 --x=y' >typed.cmd
    local command=(cmd /c typed.cmd)
    exits_with 1 "needs Git for Windows" "${command[@]}" || return
    mkdir -p path "my git/mingw64/libexec/git-core"
    printf '@echo %s\r\n' "Z:$PWD/my git/mingw64/libexec/git-core" >path/git.cmd
    WINEPATH="Z:$PWD/path" exits_with 3 \
        "/my course/run><guard><--cpu-load><2,14><--><my game><a:b@3><--x=y>" "${command[@]}"
}

# Wine runs everything as administrator. The error ends with a command, which must be the cure.
advice_helps() {
    exits_with 1 "runs as administrator" "$@" || return
    grep '^reg add' output >advice.cmd && run_exe cmd /c advice.cmd && exits_with 3 "[write-in-flight]" "$@"
}

# The tests that a reader on Windows gets. Those that need validation are skipped.
passes_own_tests() {
    ctest --test-dir "$built" --output-on-failure --no-tests=error >output
    local code=$?
    cat output
    remark=" ($(grep -c ' Passed ' output) passed; $(grep -c '\*Skipped' output) need validation, which Wine lacks)"
    return $code
}

stack_has_the_write() {
    local line
    line=$(grep -n 'uniform_buffer.write(' "$built/chapters/mistake_write_before_wait.cpp" | cut -d: -f1)
    exits_with 3 "mistake_write_before_wait.cpp:$line" "${early_write[@]}"
}

# window_events TITLE: from Wine's trace, each new size of that window, each request that another
# thread posts to it, and each run of presents.
window_events() {
    local line
    grep -E "thunk.*_vkQueuePresentKHR|L\"$1.* (WM_SIZE|WM_WINE_SETWINDOWPOS) sent" trace |
        while read -r line; do
            case $line in
                *vkQueuePresentKHR*) echo presents ;;
                *WM_WINE_SETWINDOWPOS*) echo request ;;
                *wp=00000001*) echo minimised ;;
                *) echo "$((16#${line: -4}))x$((16#${line: -8:4}))" ;;
            esac
        done | uniq | paste -sd ' '
}

# lives_through_stress TITLE EXECUTABLE FLAG..., whose window starts at 960 by 540.
# A step begins in an acquire. A present between the request and the new size shows that the
# window procedure did not run inside that acquire.
lives_through_stress() {
    rm -f trace # Wine's own processes may still write to the last one.
    WINEDEBUG=-all,+message,+vulkan run_exe bin/fif_guard.exe --stress --no-validate -- \
        "${@:2}" --frames 70 >trace 2>&1
    local code=$? events
    events=$(window_events "$1")
    grep 'guard: ' trace
    echo "It exited with $code, after: $events"
    local larger="request presents 1200x675 presents" smaller="request presents 720x405 presents"
    ((code == 0)) && [[ $events == *"960x540 presents $larger $smaller minimised "*"720x405 presents" ]] &&
        grep -q "Lived through: .*a larger window; a smaller window;.* a minimised window" trace
}

# check_stress CONDITION
check_stress() {
    check "--stress resizes and minimises chapter 05, $1" \
        lives_through_stress 05_dynamic bin/05_dynamic_offsets --width 960 --height 540
    check "--stress resizes and minimises chapter 13, $1" \
        lives_through_stress "On your own" bin/13_on_your_own
}

# Openbox runs the command in HOME, and ends when the display closes.
start_openbox() {
    HOME=$PWD openbox --sm-disable --startup "touch openbox_is_ready" >/dev/null 2>&1 &
    timeout 30 sh -c 'until [ -e openbox_is_ready ]; do sleep 0.1; done'
}

check_guard() {
    cp "$loader" "$built/bin/vulkan-1.dll"
    WINEDLLOVERRIDES+=";vulkan-1=n"
    run_exe reg delete 'HKLM\Software\Khronos\Vulkan\ExplicitLayers' /f >/dev/null 2>&1 || true
    ln -s "$built/bin" bin
    local small=(--headless --frames 20 --width 160 --height 90) launcher=$built/bin/fif_guard.exe
    early_write=("$built/bin/mistake_write_before_wait.exe" --guard "${small[@]}")

    check "as administrator, the launcher says why it has no guard" \
        exits_with 1 "reg add" "$launcher" -- bin/05_dynamic_offsets "${small[@]}"
    check "so does a chapter, and its advice helps" advice_helps "${early_write[@]}"
    check "each chapter and solution is clean, and each mistake is caught" passes_own_tests
    check "the launcher passes a chapter" exits_with 0 "guard: no findings. Watched" \
        "$launcher" --require-coverage -- bin/05_dynamic_offsets "${small[@]}"
    check "the launcher says that early reads go unchecked" exits_with 4 "Not watched: early reads" \
        "$launcher" --strict --no-validate --require-coverage -- bin/mistake_read_before_wait "${small[@]}"
    check "it says so of chapter 12 too, which passes" exits_with 0 "Not watched: early reads" \
        "$launcher" --stress --no-validate -- bin/12_readback --frames 70 --width 160 --height 90
    check "the launcher catches a race" \
        exits_with 3 "[write-in-flight]" "$launcher" -- bin/mistake_shared_ubo "${small[@]}"
    check "the launcher passes on its settings" exits_with 3 "[pool-exhausted]" \
        "$launcher" --strict -- bin/mistake_pool_too_small "${small[@]}"
    if exits_with 3 "the debug registers do not work" "${early_write[@]}" >/dev/null; then
        skip "the stack of a finding: the guard says that this machine's debug registers do not work"
    else
        check "the stack of a finding has the line of the write" stack_has_the_write
    fi
    check_stress "with no window manager"
    check "Openbox starts" start_openbox
    check_stress "under Openbox"
}

wineboot --init >/dev/null 2>&1
wineserver --persistent 2>/dev/null || true
for executable in "$windows"/[0-9][0-9]_*.exe; do
    chapter=$(basename "$executable" .exe)
    if [[ -f $source/chapters/$chapter/CMakeLists.txt ]]; then # It has no common, and so no pictures.
        check "$chapter in a window" run_exe "$executable" --frames 20
        continue
    fi
    check "$chapter off screen" same_picture "$chapter" --headless
    check "$chapter in a window" same_picture "$chapter"
done
check "the comparison tells one frame from the next: landscape" one_frame_later_differs 05_dynamic_offsets
check "the comparison tells one frame from the next: lattice" one_frame_later_differs 06_many_objects
check "paths with spaces and non-ASCII letters" takes_any_path "$windows/05_dynamic_offsets.exe"
check "the same in a reader's own executable" takes_any_path "$readers"
check "a missing texture is named" exits_with 1 "brak ż.png" "$readers" --headless --texture "brak ż.png"
check "wrong usage exits with 2" exits_with 2 "--frames takes" "$readers" --frames none
check "fif_cracks runs the chapters beside it" exits_with 0 Racing "$windows/fif_cracks.exe"
check "the guard's launcher starts" exits_with 0 vkQueueSubmit2 "$windows/fif_guard.exe" --list-calls
check "the guard's library needs no MinGW DLL" guard_is_self_contained
check "run.cmd starts Git's Bash" run_cmd_starts_bash
if [[ $loader ]]; then
    check_guard
else
    skip "the guard: give ./run windows the path of Khronos's vulkan-1.dll"
fi

echo "$passed passed, $failed failed, $skipped skipped"
((failed == 0))
