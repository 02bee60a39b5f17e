#!/usr/bin/env bash
# install_test.sh archive|find_package|fetch_content|own_shaders SOURCE BUILD
# Takes the course away from its checkout in one of these ways, and uses it as a reader would.
set -euo pipefail

way=$1 source=$2 build=$3
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
prefix="$scratch/any préfix"
project="$scratch/my engine"
chapter=05_dynamic_offsets
small=(--headless --frames 3 --width 160 --height 90)
unset VK_ADD_LAYER_PATH CXXFLAGS
export CMAKE_GENERATOR=Ninja

fail() {
    cat "$scratch/log" >&2
    echo "FAILED: $1" >&2
    exit 1
}

# exits_with CODE COMMAND...: the output is left in the file `log`.
exits_with() {
    local code=0
    "${@:2}" >"$scratch/log" 2>&1 || code=$?
    ((code == $1)) || fail "${*:2} exited with $code, not $1"
}

log_has() {
    grep -qF -- "$1" "$scratch/log" || fail "the output lacks '$1'"
}

# uses_guard_in FOLDER CODE COMMAND...
uses_guard_in() {
    VK_LOADER_DEBUG=layer exits_with "${@:2}"
    grep -F libVkLayer_fif_guard "$scratch/log" | grep -qF -- "$1/" || fail "no guard from $1"
}

draws_the_chapter() {
    exits_with 0 "$build/bin/$chapter" "${small[@]}" --screenshot expected.png
    exits_with 0 "$1" "${small[@]}" --screenshot drawn.png
    cmp -s expected.png drawn.png
}

check_prefix() {
    grep -rlIF -e "$source/" -e "$build/" "$prefix" >log && fail "these files name the checkout"
    readelf --dynamic "$prefix"/bin/* "$prefix"/lib/frames-in-flight/*.so >log
    grep -qF -e "$source/" -e "$build/" log && fail "a library path leads to the checkout"

    local folder
    for folder in "$source"/chapters/[0-9][0-9]_*; do
        exits_with 0 "$prefix/bin/$(basename "$folder")" --help
    done
    draws_the_chapter "$prefix/bin/$chapter" || fail "the installed chapter draws another picture"
    local mistake=("$prefix/bin/mistake_shared_ubo" "${small[@]}")
    uses_guard_in "$prefix" 3 "${mistake[@]}" --guard
    log_has "[write-in-flight]"
    uses_guard_in "$prefix" 3 "$prefix/bin/fif_guard" -- "${mistake[@]}"
    log_has "[write-in-flight]"
    uses_guard_in "$prefix" 0 "$prefix/bin/fif_guard" --strict -- "$prefix/bin/$chapter" "${small[@]}"
    log_has "256 bytes"
}

# configure_project FOLDER_TO_COPY_FROM CMAKE_FLAG
configure_project() {
    cp -r "$source/tests/install/$way" "$project"
    cp "$1/chapters/$chapter/main.cpp" "$1/shaders/landscape.frag" "$project"
    exits_with 0 cmake -S "$project" -B "$project/build" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "$2"
    grep '"command".*my_engine.dir/main.cpp' "$project/build/compile_commands.json" >log
    grep -qE ' -(W|O|fvisibility)' log && fail "our flags reached the reader's code"
    exits_with 0 cmake --install "$project/build" --prefix "$scratch/theirs"
    [[ ! -e $scratch/theirs ]] || fail "our install rules ran in the reader's project"
}

# build_project FOLDER_TO_COPY_FROM
build_project() {
    local program=$project/build/my_engine
    exits_with 0 cmake --build "$project/build" --parallel 2
    draws_the_chapter "$program" || fail "the copy draws another picture"
    uses_guard_in "$project/build" 0 "$program" "${small[@]}" --strict
    log_has "256 bytes"

    # The launcher beside it plays the window events, and has validation check between submits.
    local stress=(xvfb-run -a -s "-screen 0 640x640x24 -noreset" "$project/build/fif_guard" --stress --)
    uses_guard_in "$project/build" 0 "${stress[@]}" "$program" --frames 70 --width 160 --height 90
    log_has "no findings"
    exits_with 3 "${stress[@]}" "$build/bin/mistake_no_barrier_before_copy" --frames 20 --width 160 --height 90
    log_has SYNC-HAZARD-WRITE-AFTER-READ

    # A shader of the same name as ours wins, also when it comes after the first build.
    sed 's/gl_Position = /gl_Position = vec4(9, 0, 0, 0) + /' "$1/shaders/landscape.vert" \
        >"$project/landscape.vert"
    sed -i 's/landscape.frag/& landscape.vert/' "$project/CMakeLists.txt"
    exits_with 0 cmake --build "$project/build" --parallel 2
    if draws_the_chapter "$program"; then fail "the reader's shader was not used"; fi
}

# The real chapters/CMakeLists.txt and ./run, on a reader's copies. The library is the installed one.
check_own_shaders() {
    local copy=$project/chapters/20_mine plain=$project/chapters/21_plain
    mkdir -p "$copy" "$plain"
    cp -r "$source"/{run,tools,shaders} "$project"
    cp "$source/chapters/CMakeLists.txt" "$project/chapters"
    cp "$source/chapters/$chapter/main.cpp" "$copy"
    cp "$source/chapters/$chapter/main.cpp" "$plain"
    printf '%s\n' 'cmake_minimum_required(VERSION 3.22)' 'project(copies CXX)' \
        'find_package(frames_in_flight REQUIRED)' 'add_subdirectory(chapters)' >"$project/CMakeLists.txt"
    exits_with 0 cmake -S "$project" -B "$project/build" "-DCMAKE_PREFIX_PATH=$prefix"

    local edit file
    for edit in 'landscape.vert s/gl_Position = /&vec4(9, 0, 0, 0) + /' 'vertex.glsl s/0.48 +/0.18 +/'; do
        file=${edit%% *}
        sed "${edit#* }" "$source/shaders/$file" >"$copy/$file"
        exits_with 0 cmake --build "$project/build" --parallel 2
        if draws_the_chapter "$project/build/chapters/20_mine"; then fail "its own $file was not used"; fi
        draws_the_chapter "$project/build/chapters/21_plain" || fail "$file reached another chapter"
        exits_with 0 "$project/run" diff 21 20
        log_has "chapters/20_mine/$file"
        (($(grep -c '^[-+] ' log) == 2)) || fail "the diff is not the one changed line"
        rm "$copy/$file"
    done

    cp "$source/shaders/sky.frag" "$copy"
    exits_with 0 cmake --build "$project/build" --parallel 2
    log_has "sky shader"
    draws_the_chapter "$project/build/chapters/20_mine" || fail "a deleted shader is still used"
}

case $way in
    own_shaders)
        exits_with 0 cmake --install "$build" --prefix "$prefix"
        check_own_shaders
        ;;
    archive)
        exits_with 0 cpack --config "$build/CPackConfig.cmake" -B packed
        tar -xf packed/frames-in-flight-*.tar.gz
        mv frames-in-flight-* "$prefix"
        check_prefix
        ;;
    find_package)
        exits_with 0 cmake --install "$build" --prefix "$scratch/first"
        mv first "$prefix"
        check_prefix
        configure_project "$prefix/share/frames-in-flight" "-DCMAKE_PREFIX_PATH=$prefix"
        build_project "$prefix/share/frames-in-flight"
        ;;
    fetch_content)
        # Made from the files, not cloned: they may have changed, or have no history.
        mkdir origin
        cp -r "$source"/{CMakeLists.txt,cmake,common,shaders,textures,tools} origin
        git=(env GIT_CONFIG_GLOBAL=/dev/null git -C origin -c user.name=test -c user.email=test@localhost)
        exits_with 0 "${git[@]}" init --initial-branch=main
        exits_with 0 "${git[@]}" add .
        exits_with 0 "${git[@]}" commit --message "The course"
        configure_project "$source" "-DFIF_URL=file://$scratch/origin"
        # This compiles common and the guard all over again.
        if [[ ${FIF_FULL_TESTS:-} ]]; then build_project "$source"; fi
        ;;
    *) echo "error: there is no way called '$way'." >&2 && exit 2 ;;
esac
