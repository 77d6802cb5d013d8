#!/usr/bin/env bash
# Fails if a public package has changed in a way that breaks a program written against a release.
# With --record NAME, stores the public packages as they stand, as the release NAME.
set -euo pipefail
cd "$(dirname "$0")/.."

apidiff=$1
module=$(go list -m)
export GOFLAGS=-tags=ci,no_d2xx

if [ "${2:-}" = --record ]; then
  mkdir -p "testdata/api/$3"
  for package in $(go list -f '{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}' ./... | grep -v /internal/); do
    GOFLAGS="$GOFLAGS -trimpath" "$apidiff" -w "testdata/api/$3/${package#"$module"/}.api" "$package"
  done
  exit
fi

status=0
for stored in testdata/api/*/*.api; do
  # apidiff exits with 0 whatever it finds.
  broken=$("$apidiff" -incompatible "$stored" "$module/$(basename "$stored" .api)")
  if [ -n "$broken" ]; then
    printf 'Incompatible with %s:\n%s\n' "$stored" "$broken" >&2
    status=1
  fi
done
exit $status
