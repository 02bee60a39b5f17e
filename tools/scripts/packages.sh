# shellcheck shell=bash
# What the project needs from the system, and how to get it. Sourced by ./run and .ci/run.

# shellcheck source=tools/scripts/system.sh
source "$(dirname "${BASH_SOURCE[0]}")/system.sh"
# shellcheck source=tools/scripts/site.sh
source "$(dirname "${BASH_SOURCE[0]}")/site.sh"

has_vulkan_driver() {
    [[ -n ${VK_DRIVER_FILES:-}${VK_ICD_FILENAMES:-} ]] ||
        compgen -G '/usr/share/vulkan/icd.d/*.json' >/dev/null ||
        compgen -G '/etc/vulkan/icd.d/*.json' >/dev/null
}

# The Debian and Ubuntu packages for one purpose. A tool that is already on PATH is left alone.
packages_for() {
    case $1 in
        build)
            command -v c++ >/dev/null || echo g++
            command -v cmake >/dev/null || echo cmake
            command -v ninja >/dev/null || echo ninja-build
            has_vulkan_driver || echo mesa-vulkan-drivers
            echo patch libvulkan-dev vulkan-validationlayers glslang-tools libglfw3-dev libglm-dev \
                libstb-dev libfmt-dev libcli11-dev nlohmann-json3-dev spirv-headers
            ;;
        test)
            echo doctest-dev mesa-vulkan-drivers vulkan-tools spirv-cross xvfb xauth openbox \
                xdotool wmctrl weston libdecor-0-plugin-1-cairo imagemagick libxcb1-dev git \
                libpugixml-dev libimgui-dev
            ;;
        real-programs)
            echo libx11-dev pkgconf mesa-utils libgl1-mesa-dri gstreamer1.0-tools \
                gstreamer1.0-plugins-base gstreamer1.0-plugins-bad mpv
            ;;
        # From Debian testing, by on_driver.sh. Without dbus-x11, GTK would bring in systemd.
        testing-programs) echo vulkan-tools gtk-4-examples dbus-x11 libsdl3-tests ;;
        real-drivers) echo debootstrap debian-archive-keyring bubblewrap mesa-vulkan-drivers ;;
        instruction-counts) command -v valgrind >/dev/null || echo valgrind ;;
        # Only where they will do: Ubuntu 22.04's Node.js is 12, and Ubuntu's Chromium is a snap.
        docs)
            if ! command -v node >/dev/null; then
                if node_is_recent "$(apt_version nodejs)"; then echo nodejs npm; fi
            elif node_is_recent "$(node --version)"; then
                command -v npm >/dev/null || echo npm
            fi
            ;;
        browser)
            [[ -z $(why_no_browser) || $(apt_version chromium) != [0-9]* ]] || echo chromium
            ;;
        lint) echo clang-format clang-tidy shellcheck ;;
    esac
}

# Those of the named packages that are not installed, once each, on one line.
not_installed() {
    (($# > 0)) || return 0
    local package installed list=
    installed=" $(dpkg-query --show --showformat='${db:Status-Status}:${Package} ' "$@" 2>/dev/null || true)"
    for package in "$@"; do
        [[ $installed == *" installed:$package "* || "$list " == *" $package "* ]] || list+=" $package"
    done
    echo "${list# }"
}

is_debian() {
    [[ $system == linux && -f /etc/debian_version ]] && command -v apt-get >/dev/null
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

apt_as_root() {
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120 "$@"
}

# The newest version of the package $1 that apt knows, if any. A new system has no lists yet.
apt_version() {
    [[ $(apt-cache madison bash) ]] || apt_as_root update >&2 || true
    apt-cache madison "$1" | awk -v name="$1" '$1 == name && $3 !~ /snap/ { print $3; exit }'
}

# Installs whichever of the named Debian packages are missing, and says so first.
install_missing() {
    local missing
    read -ra missing <<<"$(not_installed "$@")"
    ((${#missing[@]} > 0)) || return 0

    echo "Installing with apt-get: ${missing[*]}" >&2
    apt_as_root update >&2 || true # One broken source should not stop the rest.
    apt_as_root install --yes --no-install-recommends "${missing[@]}" >&2 && return
    echo "error: that did not work. As root, run: apt-get install ${missing[*]}" >&2
    exit 1
}

# missing_packages PURPOSE...: on one line.
missing_packages() {
    is_debian || return 0
    local purpose
    # shellcheck disable=SC2046  # One word for each package.
    not_installed $(for purpose in "$@"; do packages_for "$purpose"; done)
}

# install_packages PURPOSE...
install_packages() {
    # shellcheck disable=SC2046  # One word for each package.
    install_missing $(missing_packages "$@")
}

# Debian builds GLFW 3.3 twice, for X11 and for Wayland, and only one can be installed. Unpack the
# second into the folder $1, for the Wayland test. From 3.4 on, one library does both.
lacks_wayland_glfw() {
    is_debian && [[ ! -e $1/libglfw.so.3 ]] &&
        [[ $(dpkg-query --show --showformat='${Version}' libglfw3-dev 2>/dev/null) == 3.3* ]]
}

unpack_wayland_glfw() {
    lacks_wayland_glfw "$1" || return 0
    install_missing libegl1 libgl1 libwayland-cursor0 libwayland-egl1 libxkbcommon0
    echo "Unpacking libglfw3-wayland into $1" >&2
    mkdir -p "$1"
    (
        cd "$1" || exit
        apt-get -qq download libglfw3-wayland || { apt_as_root update && apt-get -qq download libglfw3-wayland; }
        dpkg-deb --extract libglfw3-wayland_*.deb .
        ln -sf usr/lib/*/libglfw.so.3 .
    ) >&2
}

# For systems on which we install nothing.
suggest_packages() {
    is_debian && return
    if [[ $system != linux ]]; then
        echo "See docs/setup.md for what to install. The Vulkan SDK needs a new terminal." >&2
        return
    fi
    cat >&2 <<'END'

Install the dependencies, then try again.
  Fedora:  dnf install gcc-c++ cmake ninja-build patch vulkan-loader-devel vulkan-validation-layers \
             mesa-vulkan-drivers glslang glfw-devel glm-devel stb-devel fmt-devel cli11-devel json-devel \
             spirv-headers-devel
  Arch:    pacman -S gcc cmake ninja patch vulkan-headers vulkan-icd-loader vulkan-validation-layers \
             vulkan-swrast glslang glfw glm stb fmt cli11 nlohmann-json spirv-headers
The tests also need doctest, pugixml, SPIRV-Cross, Dear ImGui, vkcube, Xvfb, Openbox, xdotool,
wmctrl, Weston, ImageMagick, Node.js and Chromium.
END
}
