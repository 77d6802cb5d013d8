#!/bin/bash
# Starts the real editor under Xvfb, types a frame count, saves, quits, and checks the file.
set -euo pipefail
# shellcheck source=scripts/xvfb-editor.sh
. "$(dirname "$0")/xvfb-editor.sh"

# The version needs no display, and is all that is printed, also in a container's locale.
version=$(env -u DISPLAY LC_ALL=C.UTF-8 "$programs/lutstudio" --version 2>&1)
if [[ $version != "lutstudio version "* ]]; then
  echo "$0: --version printed: $version" >&2
  exit 1
fi
"$programs/lutctl" new --panel gdew0154t8 "$work/smoke.toml"

# The second byte of the VCOM register is the frame count of state 0, phase A.
first_frames() {
  "$programs/lutctl" convert "$work/smoke.toml" "$work/smoke.json" >/dev/null 2>&1
  sed -n 's/.*"20": *"[[:xdigit:]]\{2\} \([[:xdigit:]]\{2\}\).*/\1/p' "$work/smoke.json"
}
before=$(first_frames)

# The editor opens with the keyboard on that frame count, linked across the tables.
open_editor "$work/smoke.toml"
xdotool type 153
xdotool key Return
wait_for "the modified mark" has_title '*smoke.toml'
xdotool key ctrl+s
wait_for "the save" has_title smoke.toml
xdotool key ctrl+q
wait_for "it to quit" has_ended
wait "$editor"
editor=

after=$(first_frames)
if [ "$before" = 99 ] || [ "$after" != 99 ]; then
  echo "$0: the frame count went from 0x$before to 0x$after, not to 0x99" >&2
  exit 1
fi
echo "The editor changed a frame count from 0x$before to 0x$after and saved it."
