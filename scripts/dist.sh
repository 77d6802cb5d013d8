#!/usr/bin/env bash
# Builds the .deb, and an archive for each OS/ARCH, in dist/.
# Run it through make dist, which builds the editor first.
set -euo pipefail
version=$1 ldflags=$2
shift 2
umask 022

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
rm -rf dist
mkdir dist

archive() {
  local os=$1 arch=$2
  local name=lutstudio_${version}_${os}_${arch}
  mkdir "$stage/$name"
  CGO_ENABLED=0 GOOS=$os GOARCH=${arch%v7} GOARM=7 go build -ldflags "$ldflags" -o "$stage/$name/" ./cmd/lutctl ./cmd/otpflash
  if [ "$os" = windows ]; then
    # windowsgui: no console opens beside the window.
    CGO_ENABLED=1 CC=x86_64-w64-mingw32-gcc GOOS=$os GOARCH=$arch \
      go build -ldflags "$ldflags -H windowsgui" -o "$stage/$name/" ./cmd/lutstudio
  fi
  copy_manual "$stage/$name" "$stage/$name"/*
  if [ "$os" = windows ]; then
    (cd "$stage" && zip -qr - "$name") >"dist/$name.zip"
  else
    tar -C "$stage" --owner=0 --group=0 -czf "dist/$name.tar.gz" "$name"
  fi
}

# copy_manual FOLDER PROGRAM...: with the notices of what those programs contain.
copy_manual() {
  mkdir -p "$1"
  go run ./internal/notices "${@:2}" >"$1/NOTICES.txt"
  git ls-files -z README.md LICENSE docs examples ':!*.go' | xargs -0 cp --parents -t "$1"
}

deb() {
  local root=$stage/deb share=$stage/deb/usr/share arch deb_version=${version#v}
  arch=$(dpkg --print-architecture)
  [[ $deb_version == [0-9]*.* ]] || deb_version=0~git$deb_version

  # With cgo, so that otpflash can drive an FT232H.
  CGO_ENABLED=1 go build -ldflags "$ldflags" -o "$root/usr/bin/" ./cmd/lutctl ./cmd/otpflash
  install -m 755 bin/lutstudio "$root/usr/bin/"
  install -Dm 644 -t "$share/applications" packaging/lutstudio.desktop
  install -Dm 644 gui/icon.svg "$share/icons/hicolor/scalable/apps/lutstudio.svg"
  install -Dm 644 -t "$root/usr/lib/udev/rules.d" packaging/60-lutstudio.rules
  copy_manual "$share/doc/lutstudio" "$root"/usr/bin/*
  { cat LICENSE; printf '\nThe terms of what the programs contain are in NOTICES.txt, beside this file.\n'; } >"$share/doc/lutstudio/copyright"

  mkdir -p "$share"/{man/man1,bash-completion/completions,zsh/vendor-completions,fish/vendor_completions.d}
  go run ./internal/cli/manpages "$share/man/man1"
  cp packaging/lutstudio.1 "$share/man/man1/"
  gzip -9n "$share"/man/man1/*
  for program in lutctl otpflash; do
    "$root/usr/bin/$program" completion bash >"$share/bash-completion/completions/$program"
    "$root/usr/bin/$program" completion zsh >"$share/zsh/vendor-completions/_$program"
    "$root/usr/bin/$program" completion fish >"$share/fish/vendor_completions.d/$program.fish"
  done

  # dpkg-shlibdeps insists on a source package around it.
  mkdir "$stage/debian" "$root/DEBIAN"
  touch "$stage/debian/control"
  local depends
  depends=$(cd "$stage" && dpkg-shlibdeps -O deb/usr/bin/*)
  sed -e "s/@VERSION@/$deb_version/" -e "s/@ARCH@/$arch/" -e "s/@DEPENDS@/${depends#shlibs:Depends=}/" \
    -e "s/@SIZE@/$(du -sk "$root/usr" | cut -f1)/" packaging/control >"$root/DEBIAN/control"
  dpkg-deb --root-owner-group -Zgzip --build "$root" "dist/lutstudio_${deb_version}_$arch.deb"
}

deb
for target in "$@"; do
  archive "${target%/*}" "${target#*/}"
done
(cd dist && sha256sum lutstudio_* >SHA256SUMS)
ls dist
