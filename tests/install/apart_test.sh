#!/usr/bin/env bash
# apart_test.sh guard|course SOURCE: builds the guard without the course, or the course without it.
set -euo pipefail

if [[ -z ${FIF_FULL_TESTS:-} ]]; then
    echo "Not run: it is a whole build. ./run test --full runs it."
    exit 77
fi
source=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset VK_ADD_LAYER_PATH VK_LAYER_PATH
export CMAKE_GENERATOR=Ninja

# says CODE TEXT COMMAND...
says() {
    local code=0
    "${@:3}" >log 2>&1 || code=$?
    if ((code == $1)) && grep -qF -- "$2" log; then return; fi
    cat log >&2
    echo "FAILED: ${*:3}: wanted $1 and '$2', got $code" >&2
    exit 1
}

if [[ $1 == guard ]]; then
    cp -r "$source/tools/guard" copy
    # Its tests are configured, and so must find all their files. They run in the course's build.
    says 0 "Generating done" cmake -S copy -B build -DCMAKE_BUILD_TYPE=None -DFIF_BUILD_TESTS=ON \
        -DCMAKE_DISABLE_FIND_PACKAGE_{glfw3,glm,fmt}=ON
    says 0 "Linking" cmake --build build --parallel 2 --target fif_guard
    says 0 "fif-guard-" cpack --config build/CPackConfig.cmake -B packed
    tar -xf packed/fif-guard-*.tar.gz
    rm -r copy build
    says 3 "[write-in-flight]" xvfb-run -a -s "-screen 0 640x640x24 -noreset" \
        fif-guard-*/bin/fif_guard -- vkcube --c 10
else
    mkdir copy
    cp -r "$source"/{CMakeLists.txt,LICENSE,chapters,cmake,common,shaders,textures,tools} copy
    rm -r copy/tools/guard
    says 0 "Generating done" cmake -S copy -B build -DCMAKE_BUILD_TYPE=None -DFIF_GUARD=OFF
    says 0 "Linking" cmake --build build --parallel 2 --target 05_dynamic_offsets
    chapter=(build/bin/05_dynamic_offsets --headless --frames 2 --width 64 --height 64)
    says 0 "guard off" "${chapter[@]}"
    for flag in --guard --strict; do says 1 "This build has no guard" "${chapter[@]}" $flag; done
    flags=$(sed -nE 's/^ *flag\("(--[a-z-]+)".*/\1/p; s/^ *option\("(--[a-z-]+)".*/\1=1/p' \
        "$source/tools/guard/client/fif_guard/flags.hpp")
    [[ $flags == *--inject=1* ]]
    for flag in $flags; do says 1 "This build has no guard" "${chapter[@]}" "$flag"; done
fi
