#!/usr/bin/env bash
# Cross-compiles everything with MinGW-w64, into build/windows/, and tests it under Wine.
# windows.sh [LOADER]: Wine's own vulkan-1.dll loads no layers, so the guard's tests need Khronos's.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# shellcheck source=tools/scripts/packages.sh
source "$root/tools/scripts/packages.sh"
linux=$(absolute_path "${FIF_BUILD_DIR:-$root/build}")
work=$linux/windows
sysroot=$work/dependencies

cross=(-G Ninja --toolchain "$root/cmake/windows/mingw.cmake" --log-level=WARNING -Wno-deprecated
    -DCMAKE_BUILD_TYPE=Release "-DCMAKE_FIND_ROOT_PATH=$sysroot" -DCMAKE_PREFIX_PATH=/)

# These are the same for every system. Linux's /usr/include as a whole would hide MinGW's.
copy_header_libraries() {
    mkdir -p "$sysroot"/{include,lib,share/cmake}
    cp -rL /usr/include/{CLI,glm,nlohmann,spirv,stb,vk_video,vulkan} "$sysroot/include"
    cp -rL /usr/share/cmake/{CLI11,glm,nlohmann_json} "$sysroot/share/cmake"
}

make_vulkan_import_library() {
    {
        echo EXPORTS
        sed -n 's/^VKAPI_ATTR .* VKAPI_CALL \(vk[A-Za-z0-9]*\)(.*/\1/p' /usr/include/vulkan/vulkan_core.h
    } >"$sysroot/lib/vulkan-1.def"
    (cd "$sysroot/lib" && x86_64-w64-mingw32-dlltool -d vulkan-1.def -D vulkan-1.dll -l libvulkan-1.a)
}

# From the archive that GLFW is installed from, with lists of our own: the system's stay as they are.
fetch_sources() (
    mkdir -p "$work"/sources/{cache,lists/partial}
    cd "$work/sources"
    apt-cache madison libglfw3-dev libfmt-dev |
        awk '$NF == "Packages" { sub("/", " ", $6); print "deb-src", $5, $6 }' | sort -u >sources.list
    local apt=(apt-get -qq -o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=-
        -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD/cache" -o "APT::Sandbox::User=$(id -un)")
    "${apt[@]}" update
    "${apt[@]}" source glfw3 fmtlib
)

# build_library SOURCE_PACKAGE CMAKE_FLAG...
build_library() {
    cmake "${cross[@]}" -S "$work/sources/$1"-*/ -B "$work/sources/build-$1" \
        "-DCMAKE_INSTALL_PREFIX=$sysroot" "${@:2}" >/dev/null
    cmake --build "$work/sources/build-$1"
    cmake --install "$work/sources/build-$1" >/dev/null
}

prepare_dependencies() {
    [[ ! -e $sysroot/complete ]] || return 0
    echo "Building GLFW and fmt for Windows, from their source packages." >&2
    rm -rf "$sysroot" "$work/sources"
    copy_header_libraries
    make_vulkan_import_library
    apt-cache madison libglfw3-dev | grep 'Packages$' >/dev/null || {
        echo "error: apt's package lists are empty. As root, run: apt-get update" >&2
        exit 1
    }
    fetch_sources
    build_library glfw3 -DGLFW_BUILD_{DOCS,EXAMPLES,TESTS}=OFF
    build_library fmtlib -DFMT_{DOC,TEST}=OFF
    touch "$sysroot/complete"
}

loader=${1:+$(absolute_path "$1")}
if (($# > 1)) || [[ $# == 1 && ! (-f $loader && $(head -c 2 "$loader") == MZ) ]]; then
    echo "error: windows takes the path of Khronos's vulkan-1.dll, or nothing. '$*' is not one DLL." >&2
    exit 2
fi
is_debian || fail "./run windows runs on Debian, and takes its tools and sources from its packages."
install_packages build
install_missing g++-mingw-w64-x86-64-posix wine wine64 dpkg-dev mesa-vulkan-drivers xvfb xauth \
    openbox imagemagick
"$root/run" build
prepare_dependencies

cmake "${cross[@]}" -S "$root" -B "$work/build" -DFIF_WARNINGS_AS_ERRORS=ON -DFIF_BUILD_TESTS=ON \
    -DCMAKE_CROSSCOMPILING_EMULATOR=wine >/dev/null
cmake --build "$work/build"
rm -rf "$work/installed"
cmake --install "$work/build" --prefix "$work/installed" >/dev/null

# A reader's own project, in a folder with a space in its name.
project="$work/my engine"
mkdir -p "$project"
cp -p "$root"/{tests/install/find_package/CMakeLists.txt,chapters/05_*/main.cpp,shaders/landscape.frag} "$project"
cmake "${cross[@]}" -S "$project" -B "$project/build" "-DCMAKE_FIND_ROOT_PATH=$sysroot;$work/installed" >/dev/null
cmake --build "$project/build"

WINEPREFIX=$work/wine xvfb-run --auto-servernum --server-args="-screen 0 1280x1024x24 -noreset" \
    "$root/tests/systems/wine_test.sh" "$linux/bin" "$work" "$loader"
