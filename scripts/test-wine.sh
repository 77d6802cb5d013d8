#!/usr/bin/env bash
# Runs the Windows archive under Wine: the main job, and then an edit in the editor.
set -euo pipefail
# shellcheck source=scripts/xvfb-editor.sh
. "$(dirname "$0")/xvfb-editor.sh"

# Without the overrides, Wine offers to download .NET and a browser, and adds to the desktop's menus.
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' LC_ALL=C.UTF-8
trap 'wineserver --kill || true; rm -rf "$work"' EXIT
mkdir "$WINEPREFIX" "$work/bin"
wineserver --persistent
wineboot --init
random=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
[ -e "$random" ] || x86_64-w64-mingw32-gcc -shared -o "$random" scripts/wine-random.c -ladvapi32

unzip -q dist/lutstudio_*_windows_amd64.zip -d "$work"
archive=$(echo "$work"/lutstudio_*)
for program in lutctl otpflash lutstudio; do
  printf '#!/bin/sh\nexec wine "%s" "$@"\n' "$archive/$program.exe" >"$work/bin/$program"
  chmod +x "$work/bin/$program"
done

scripts/main-job.sh "$work/bin"
PROGRAMS=$work/bin scripts/gui-smoke.sh
echo "The Windows archive runs under $(wine --version)."
