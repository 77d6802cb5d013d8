#!/usr/bin/env bash
# Runs the main job far from the checkout: from the .deb's files, from this system's
# archive, and from go install in a fresh clone. It installs nothing on the system.
set -euo pipefail
checkout=$PWD
away=$(mktemp -d)
trap 'rm -rf "$away"' EXIT

# has_notices FILE TEXT...
has_notices() {
  local file=$1 text
  shift
  for text in 'The Go Authors' 'LICENSE-SQLITE' 'Bigelow & Holmes' 'FTDI drivers may be distributed' "$@"; do
    grep -qF "$text" "$file" || { echo "$file lacks: $text" >&2; exit 1; }
  done
}
editor_notices=('glfw/LICENSE.md' 'SIL OPEN FONT LICENSE' 'EmojiOne')

dpkg-deb -x dist/lutstudio_*.deb "$away/deb"
for file in applications/lutstudio.desktop icons/hicolor/scalable/apps/lutstudio.svg ../lib/udev/rules.d/60-lutstudio.rules \
  man/man1/{lutstudio,lutctl,lutctl-convert,otpflash,otpflash-program}.1.gz bash-completion/completions/{lutctl,otpflash}; do
  [ -s "$away/deb/usr/share/$file" ] || { echo "the .deb lacks $file" >&2; exit 1; }
done
has_notices "$away/deb/usr/share/doc/lutstudio/NOTICES.txt" "${editor_notices[@]}" libusb
apt-get install --simulate -qq "$checkout"/dist/lutstudio_*.deb >/dev/null
"$away/deb/usr/bin/lutstudio" --version
scripts/main-job.sh "$away/deb/usr/bin"

mkdir "$away/archive"
tar -C "$away/archive" --strip-components 1 -xzf dist/lutstudio_*_linux_"$(go env GOARCH)"*.tar.gz
has_notices "$away/archive/NOTICES.txt"
scripts/main-job.sh "$away/archive"

# TARGETS may leave Windows out. make test-wine runs its programs.
if compgen -G 'dist/*_windows_amd64.zip' >/dev/null; then
  unzip -qj dist/*_windows_amd64.zip '*.exe' '*/NOTICES.txt' -d "$away/windows"
  ls "$away"/windows/{lutctl,otpflash,lutstudio}.exe
  has_notices "$away/windows/NOTICES.txt" "${editor_notices[@]}" 'The mingw-w64 runtime'
fi

git clone -q "$checkout" "$away/clone"
(cd "$away/clone" && GOBIN=$away/gobin go install ./cmd/...)
rm -rf "$away/clone"
"$away/gobin/lutstudio" --version
scripts/main-job.sh "$away/gobin"
echo "The main job runs from the .deb, the archive and go install."
