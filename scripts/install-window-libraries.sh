#!/bin/sh
# Installs what the editor needs to compile, or names it where apt is not at hand.
set -eu

if command -v apt-get >/dev/null; then
  exec "$(dirname "$0")/apt-install.sh" gcc libc6-dev pkg-config libgl1-mesa-dev xorg-dev
fi
if command -v "${CC:-cc}" >/dev/null || command -v gcc >/dev/null; then
  [ "$(uname)" = Linux ] || exit 0
  pkg-config --exists gl x11 xcursor xrandr xinerama xi xxf86vm 2>/dev/null && exit 0
fi
cat >&2 <<'END'
The editor needs a C compiler and, on Linux, the OpenGL and X11 headers. Install them and try again:
  Fedora   gcc mesa-libGL-devel libXcursor-devel libXrandr-devel libXinerama-devel libXi-devel libXxf86vm-devel
  Arch     base-devel mesa libxcursor libxrandr libxinerama libxi libxxf86vm
  macOS    xcode-select --install
  Windows  gcc from MSYS2 (mingw-w64)
END
exit 1
