#!/usr/bin/env bash
# Runs the main job far from the checkout: from the .deb's files, from this system's
# archive, and from go install in a fresh clone. It installs nothing on the system.
set -euo pipefail
checkout=$PWD
away=$(mktemp -d)
trap 'rm -rf "$away"' EXIT

main_job() (
  cd "$(mktemp -d -p "$away")"
  export PATH=$1:$PATH HOME=$PWD/home
  lutctl --version
  otpflash --version
  lutctl new --panel gdew042z15 wave.toml
  lutctl convert wave.toml wave.csv
  lutctl convert wave.csv edited.toml --base wave.toml
  otpflash program edited.toml --device sim:panel.otp --yes
  otpflash verify wave.toml --device sim:panel.otp
  otpflash read dump.bin --chip uc8176 --device sim:panel.otp
  lutctl convert wave.toml wave.bin
  cmp dump.bin wave.bin
)

dpkg-deb -x dist/lutstudio_*.deb "$away/deb"
for file in applications/lutstudio.desktop icons/hicolor/scalable/apps/lutstudio.svg ../lib/udev/rules.d/60-lutstudio.rules \
  man/man1/{lutstudio,lutctl,lutctl-convert,otpflash,otpflash-program}.1.gz bash-completion/completions/{lutctl,otpflash}; do
  [ -s "$away/deb/usr/share/$file" ] || { echo "the .deb lacks $file" >&2; exit 1; }
done
apt-get install --simulate -qq "$checkout"/dist/lutstudio_*.deb >/dev/null
"$away/deb/usr/bin/lutstudio" --version
main_job "$away/deb/usr/bin"

mkdir "$away/archive"
tar -C "$away/archive" --strip-components 1 -xzf dist/lutstudio_*_linux_"$(go env GOARCH)"*.tar.gz
main_job "$away/archive"

git clone -q "$checkout" "$away/clone"
(cd "$away/clone" && GOBIN=$away/gobin go install ./cmd/...)
rm -rf "$away/clone"
"$away/gobin/lutstudio" --version
main_job "$away/gobin"
echo "The main job runs from the .deb, the archive and go install."
