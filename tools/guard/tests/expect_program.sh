# shellcheck shell=bash
# For the tests on other people's programs. It starts the test again, with a display of its own
# and no network.
if [[ -z ${FIF_ISOLATED:-} ]]; then
    FIF_ISOLATED=1 exec unshare --map-root-user --net \
        xvfb-run -a -s "-screen 0 1280x800x24 -noreset" "$0" "$@"
fi
# shellcheck source-path=SCRIPTDIR source=expect.sh
. "$(dirname "$0")/expect.sh"
unset WAYLAND_DISPLAY
export HOME=$work XDG_RUNTIME_DIR=$work DBUS_SESSION_BUS_ADDRESS=disabled:
cd "$work" || exit 1

modes=("" "--strict --no-validate")

# check NAME LEAST_SUBMITS LEAST_BYTES COMMAND...
# The command has to end as it does alone, with no finding, and with this much watched.
check() {
    local alone guarded options verdict
    "${@:4}" >output 2>&1
    alone=$?
    for options in "${modes[@]}"; do
        # shellcheck disable=SC2086  # One word for each option.
        "$guard" $options -- "${@:4}" >output 2>&1
        guarded=$?
        verdict=$(tail -n 1 output)
        echo "$1 $options: $verdict"
        if ((guarded != alone)); then
            fail "$1 exits with $alone alone, and with $guarded under the guard"
        elif ! [[ $verdict =~ ^guard:\ no\ findings.*Watched\ ([0-9]+)\ of.*\ buffers?,\ ([0-9]+)\ bytes ]] ||
            ((BASH_REMATCH[1] < $2 || BASH_REMATCH[2] < $3)); then
            fail "$1: wanted at least $2 submits and $3 bytes watched"
        fi
    done
}

# The IDs of the findings in the output, once each. An error of validation goes by its own ID.
findings() {
    sed -nE 's/^  \[validation\] ([^:]+):.*/\1/p; s/^  \[([a-z-]+)\] .*/\1/p' output | sort -u | xargs
}

# stress_until LAST_STEP NAME FINDINGS COMMAND...
stress_until() {
    local wanted steps
    wanted=$(xargs -n 1 <<<"$3" | sort | xargs)
    "$guard" --stress -- "${@:4}" >output 2>&1
    steps=$(tail -n 1 output | grep -o 'Lived through: [^.]*')
    echo "$2 --stress, until $1: $(findings | grep . || echo no findings)"
    if [[ $(findings) != "$wanted" ]]; then
        fail "$2: wanted ${wanted:-no findings}. Read the program's source to see who is right"
    elif [[ $steps != *"$1" ]]; then
        fail "$2 did not live through $1"
    fi
}

# stress NAME FINDINGS COMMAND...
# Under --stress the command has to give these findings and no other, and live to the end.
# It runs twice, because only a window manager can minimise a window.
stress() {
    stress_until "fewer images" "$@"
    openbox --startup "touch $work/managed" >/dev/null 2>&1 &
    local manager=$!
    while [[ ! -e managed ]] && kill -0 "$manager"; do sleep 0.1; done
    stress_until "a minimised window" "$@"
    kill "$manager"
    wait "$manager"
    rm -f managed
}
