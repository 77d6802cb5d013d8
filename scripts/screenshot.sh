#!/bin/bash
# Makes docs/screenshot.png from the real editor under Xvfb, showing one of the examples.
set -euo pipefail
# shellcheck source=scripts/xvfb-editor.sh
. "$(dirname "$0")/xvfb-editor.sh"

width=1440 height=810

capture() { import -window "$window" -strip "$1"; }
differs() { capture "$work/now.png" && ! cmp -s "$work/now.png" "$work/shot.png"; }

# is_still holds once the window is painted, in many colours, and has stopped changing.
is_still() {
  capture "$work/shot.png" && [ "$(identify -format %k "$work/shot.png")" -gt 100 ] && sleep 2 && ! differs
}

FYNE_THEME=dark open_editor examples/waveforms/gdew042z15.toml
xdotool mousemove 1919 1079 windowmove "$window" 0 0 windowsize --sync "$window" "$width" "$height"
wait_for "the picture" is_still

# Select a phase, and leave the pointer on it to show its values.
xdotool mousemove 712 340 click 1
wait_for "the click" differs
wait_for "the picture" is_still
cp "$work/shot.png" docs/screenshot.png
