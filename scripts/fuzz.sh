#!/bin/sh
# Runs every fuzz target for the given time; go test takes only one at once.
set -eu

for package in $(go list -tags ci,no_d2xx ./...); do
  for target in $(go test -tags ci,no_d2xx -list '^Fuzz' "$package" | grep '^Fuzz' || true); do
    echo "$package $target"
    go test -tags ci,no_d2xx -run '^$' -fuzz "^$target\$" -fuzztime "$1" "$package"
  done
done
