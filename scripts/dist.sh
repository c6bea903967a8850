#!/bin/sh
# Builds an archive for each platform. Each unpacks to what make install lays out.
# Usage: make dist [DIST=FOLDER]
set -eu

mkdir -p "$1"
dist=$(cd "$1" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for platform in linux-amd64 linux-arm64 darwin-arm64; do
	name=tlbo-mpi-$platform
	GOOS=${platform%-*} GOARCH=${platform#*-} $GO_BUILD -o "$work/programs/" ./cmd/...
	scripts/install.sh "$work/programs" "$work/$name"
	tar -czf "$dist/$name.tar.gz" -C "$work" "$name"
	echo "$dist/$name.tar.gz"
done
