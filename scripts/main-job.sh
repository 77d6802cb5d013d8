#!/usr/bin/env bash
# Runs the main job with the lutctl and otpflash in the given folder, far from the checkout:
# tunes a driver, burns a panel, and runs a station, all on the simulator.
set -euo pipefail
driver=$(realpath "$(dirname "$0")/../examples/driver/epd.c")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export PATH=$1:$PATH HOME=$work/home
cd "$work"
set -x

lutctl --version
otpflash --version

cp "$driver" epd.c
lutctl list epd.c
lutctl tune epd.c fast.toml --duration 400ms --chip uc8176
otpflash try fast.toml --device sim | grep 'predicted 400 ms'
lutctl patch epd.c fast.toml --write
grep 'lut_ww.*{0x60, 20, 20,' epd.c
lutctl diff fast.toml epd.c --chip uc8176

lutctl new --panel gdew042z15 wave.toml
lutctl convert wave.toml wave.csv
lutctl convert wave.csv edited.toml --base wave.toml
otpflash program edited.toml --device sim:panel.otp --yes
otpflash verify wave.toml --device sim:panel.otp
otpflash read dump.bin --chip uc8176 --device sim:panel.otp
lutctl convert wave.toml wave.bin
cmp dump.bin wave.bin

printf '%s\n' 'waveform = "wave.toml"' 'records = "line.db"' 'fixtures = ["sim", "sim"]' >job.toml
printf 'SN1\r\nSN2\r\n' | otpflash station job.toml --yes
status=0
echo SN2 | otpflash station job.toml --yes || status=$?
[ "$status" = 4 ] # it has passed already
otpflash report line.db --json | grep '"passed": 2,'
