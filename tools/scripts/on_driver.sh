#!/usr/bin/env bash
# Runs a program of this system on a driver of Debian testing, with its loader and validation.
# The hardware drivers run on Mesa's DRM shim, which executes nothing. See docs/drivers.md.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# shellcheck source=tools/scripts/packages.sh
source "$root/tools/scripts/packages.sh"
debian=${FIF_DRIVERS_ROOT:-$(absolute_path "${FIF_BUILD_DIR:-$root/build}")/debian-testing}
debian=${debian%/}
[[ $debian == /* ]] || fail "FIF_DRIVERS_ROOT must be an absolute path."
libraries=/usr/lib/$(uname -m)-linux-gnu

# name     manifest   shim       what chooses the GPU      title
drivers='
radv       radeon     amdgpu     AMDGPU_GPU_ID=navi21      RADV, RX 6800
radv-apu   radeon     amdgpu     AMDGPU_GPU_ID=renoir      RADV, Renoir
turnip     freedreno  freedreno  FD_GPU_ID=740             Turnip, Adreno 740
honeykrisp asahi      asahi      -                         Honeykrisp, M1
lavapipe   lvp        -          -                         lavapipe'

list_drivers() {
    local name title
    while read -r name _ _ _ title; do
        [[ -z $name ]] || echo "$name $title"
    done <<<"$drivers"
}

wrong_usage() {
    cat >&2 <<END
error: $1

on_driver.sh DRIVER PROGRAM [arguments]   Run a program on one of the drivers
on_driver.sh --list                       List them
on_driver.sh --versions                   Install them if need be, and name their versions
on_driver.sh --install PACKAGE...         Add packages of Debian testing, and print its root folder

The drivers are: $(list_drivers | cut -d' ' -f1 | xargs)
END
    exit 2
}

# The program sees this system's files, but testing's libraries, with ours as a fallback for those
# that testing lacks. It gets a /dev of its own, so that no real GPU is in reach.
with_testing_libraries() {
    exec bwrap --dev-bind / / --dev /dev --die-with-parent \
        --ro-bind "$libraries" "$debian/host" \
        --ro-bind "$debian$libraries" "$libraries" \
        --ro-bind "$debian/usr/share/vulkan" /usr/share/vulkan \
        --setenv LD_LIBRARY_PATH "$libraries:$debian/host" \
        --unsetenv VK_LAYER_PATH --unsetenv VK_ICD_FILENAMES "$@"
}

apt_install_in_testing() {
    local apt_get=(chroot "$debian" env DEBIAN_FRONTEND=noninteractive apt-get)
    as_root "${apt_get[@]}" update &&
        as_root "${apt_get[@]}" install --yes --no-install-recommends "$@" &&
        as_root "${apt_get[@]}" clean
}

install_testing() {
    # An interrupted run leaves this folder behind, or no release at all.
    if [[ -e $debian/debootstrap || ! -e $debian/etc/debian_version ]]; then
        as_root debootstrap --variant=minbase testing "$debian" "$1" || return
    fi
    # The same mirror, so the same settings for reaching it, such as a proxy.
    apt-config dump | sed -nE '/^Acquire::(https?::|Check-Valid-Until)/p' |
        as_root tee "$debian/etc/apt/apt.conf.d/from-host" >/dev/null
    apt_install_in_testing mesa-vulkan-drivers mesa-drm-shim vulkan-validationlayers &&
        as_root mkdir "$debian/host"
}

# Runs a command that installs into Debian testing's folder, and logs what it prints.
change_testing() {
    local code=0
    "$@" >"$debian.log" 2>&1 || code=$?
    as_root chown -hR "$(id -u):$(id -g)" "$debian" || code=$? # So that the build can be deleted.
    ((code == 0)) || fail "that did not work. It needs root's rights and the network. $debian.log ends:
$(tail -n 5 "$debian.log")"
}

set_up() {
    if [[ -d $debian/host ]] && command -v bwrap >/dev/null; then return; fi
    # All of it is about to change hands, so it must be ours alone.
    [[ -d $debian/host || -e $debian.log || -z $(ls -A "$debian" 2>/dev/null) ]] ||
        fail "$debian already holds other files. Name an empty folder in FIF_DRIVERS_ROOT."
    local mirror=
    if is_debian; then
        apt_version bash >/dev/null # A new system has no lists yet.
        # shellcheck disable=SC2016  # apt expands it.
        mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
    fi
    [[ $mirror ]] || fail "the real drivers come from a mirror of Debian, and this system uses none.
Run this on Debian, or in a privileged container of it."
    install_packages real-drivers
    [[ ! -d $debian/host ]] || return 0

    echo "Installing Debian testing's drivers into $debian: about 600 MB, in a few minutes." >&2
    mkdir -p "$debian"
    change_testing install_testing "$mirror"
}

add_packages() {
    (($# > 0)) || wrong_usage "which packages?"
    set_up
    local missing
    read -ra missing <<<"$(DPKG_ADMINDIR=$debian/var/lib/dpkg not_installed "$@")"
    ((${#missing[@]} > 0)) || return 0
    echo "Installing into $debian: ${missing[*]}" >&2
    change_testing apt_install_in_testing "${missing[@]}"
}

require_bwrap() {
    local why
    why=$(bwrap --dev-bind / / true 2>&1) ||
        fail "bubblewrap cannot run here. A container must be privileged. It says: $why"
}

run_on() {
    local manifest shim gpu
    read -r _ manifest shim gpu _ < <(awk -v name="$1" 'NF && $1 == name' <<<"$drivers") ||
        wrong_usage "there is no driver called '$1'."
    (($# > 1)) || wrong_usage "which program?"
    set_up
    require_bwrap
    local settings=("VK_DRIVER_FILES=/usr/share/vulkan/icd.d/${manifest}_icd.json")
    # With no GPU to share an image with X, presenting has to copy it on the CPU.
    [[ $shim == - ]] || settings+=("LD_PRELOAD=lib${shim}_noop_drm_shim.so" "MESA_VK_WSI_DEBUG=sw,linear")
    [[ $gpu == - ]] || settings+=("$gpu")
    with_testing_libraries env "${settings[@]}" "${@:2}"
}

version_of() {
    dpkg-query --admindir="$debian/var/lib/dpkg" --show --showformat='${Version}' "$1" |
        grep -oE '^[0-9]+\.[0-9]+\.[0-9]+'
}

case ${1:-} in
    --list) list_drivers ;;
    --install)
        add_packages "${@:2}"
        echo "$debian"
        ;;
    --versions)
        set_up
        require_bwrap
        echo "Mesa $(version_of mesa-vulkan-drivers), validation $(version_of vulkan-validationlayers)"
        ;;
    *) run_on "${1:-}" "${@:2}" ;;
esac
