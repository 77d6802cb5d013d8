# shellcheck shell=bash
# Sourced by the scripts that drive bin/lutstudio. It runs its caller again on a
# display of its own, with a scratch folder, $work, for a home.

# Two options are for slow machines. Without -noreset the server restarts each time that
# xdotool leaves, and turns away an editor that is connecting just then. Without -ardelay
# a key repeats if xdotool is held up before it lets go.
if [ -z "${LUTSTUDIO_XVFB:-}" ]; then
  LUTSTUDIO_XVFB=1 exec xvfb-run -a -s '-screen 0 1920x1080x24 -noreset -ardelay 60000' "$0" "$@"
fi
cd "$(dirname "$0")/.." || exit

programs=${PROGRAMS:-bin}
work=$(mktemp -d)
editor=
window=
trap '[ -z "$editor" ] || kill -KILL "$editor" 2>/dev/null || true; rm -rf "$work"' EXIT

# wait_for DESCRIPTION COMMAND...: until the command succeeds, for two minutes at most.
wait_for() {
  local what=$1 deadline=$((SECONDS + 120))
  shift
  until "$@"; do
    if ((SECONDS > deadline)) || has_ended && ! "$@"; then
      echo "$0: gave up waiting for $what. The editor said:" >&2
      cat "$work/log" >&2
      exit 1
    fi
    sleep 0.1
  done
}

has_ended() { ! kill -0 "$editor" 2>/dev/null; }
has_window() { window=$(xdotool search --onlyvisible --limit 1 --name 'LUT Studio$' 2>/dev/null); }
has_title() { [ "$(xdotool getwindowname "$window" 2>/dev/null)" = "$1 - LUT Studio" ]; }

# open_editor FILE: returns once the file is on screen and the window has the keyboard.
open_editor() {
  env -u WAYLAND_DISPLAY HOME="$work" XDG_CONFIG_HOME="$work/config" FYNE_SCALE=1 LANG=en_US.UTF-8 \
    "$programs/lutstudio" "$1" >"$work/log" 2>&1 &
  editor=$!
  wait_for "its window" has_window
  wait_for "it to open $1" has_title "$(basename "$1")"
  xdotool windowfocus --sync "$window"
}
