#!/bin/sh
# Installs what make test-bridge and make lint-python need. The AVR tools are Debian's.
# Debian 12 has neither MicroPython nor ruff: unless both are on PATH, micromamba puts
# conda-forge's into bin/bridge-tools, where the Makefile looks.
set -eu
cd "$(dirname "$0")/.."

scripts/apt-install.sh gcc gcc-avr avr-libc arduino-core-avr libsimavr-dev libelf-dev

PATH=$PATH:$PWD/bin/bridge-tools/bin
if command -v micropython >/dev/null && command -v ruff >/dev/null; then
  exit 0
fi
if ! command -v micromamba >/dev/null; then
  echo "Put micropython (the unix port, 1.29) and ruff on PATH, or install micromamba to have them fetched" >&2
  exit 1
fi
# Some older builds of MicroPython have no raw REPL.
micromamba create --yes --quiet --prefix "$PWD/bin/bridge-tools" --override-channels --channel conda-forge micropython=1.29.0 ruff=0.16.9
