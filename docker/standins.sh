#!/usr/bin/env bash
# Makes the images BASE and GO without an image registry: from debootstrap, the host's Go, and the
# host's settings for apt and for Go modules.
# Usage: docker/standins.sh BASE GO
set -euo pipefail
# shellcheck source-path=SCRIPTDIR source=common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

readonly suite=bookworm repository=tlbo-mpi-standin
readonly base_image=$1 go_image=$2

lacks() { die "stand-ins need $1" $lacks_tools; }

# Prints "URI SUITE" for each of the host's sources of this Debian release, the main one first.
host_sources() {
	# shellcheck disable=SC2016 # apt fills these in
	apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' 'Component: main' |
		grep -E "^https?://[^ ]+ $suite(-updates|-security)?$" | sort -u -k2,2
}

import_debian() {
	((EUID == 0)) || lacks "root for debootstrap; run this once with sudo"
	command -v debootstrap >/dev/null || lacks "the package debootstrap"
	say "bootstrapping Debian $suite"
	mkdir "$root"
	mount -t tmpfs -o mode=755 tmpfs "$root" 2>/dev/null || true # spares dpkg its waits for the disk
	"$docker_dir/../scripts/bootstrap.sh" "$suite" "$root"
	# These name the host, its name server or its mirror, or are only bulk.
	rm -rf "$root"/etc/{hostname,resolv.conf,apt/sources.list} "$root"/var/log/bootstrap.log \
		"$root"/var/{lib/apt/lists,cache/apt/archives}/* "$root"/usr/share/{info,locale,man}/*
	tar -C "$root" -c . | docker import - "$debian" >/dev/null
}

write_host_settings() {
	local name certificates=${SSL_CERT_FILE:-/etc/ssl/certs/ca-certificates.crt}
	cp "$certificates" certificates.pem
	awk '{ print "deb", $0, "main" }' <<<"$sources" >sources.list
	{
		apt-config dump | grep -iE '^Acquire::(https?::|Check-|Retries)' || true
		echo 'Acquire::https::CaInfo "/tmp/host/certificates.pem";'
		echo 'Dir::Etc::SourceList "/tmp/host/sources.list";'
	} >apt.conf
	for name in GOPROXY GONOPROXY GOSUMDB GONOSUMDB; do
		echo "$name=$(go env "$name")"
	done >go.env
	chmod a+r ./* # apt downloads as a user of its own
}

build() {
	docker build --quiet --force-rm --file "$docker_dir/standin.Dockerfile" --target "$1" --tag "$2" \
		--build-arg "DEBIAN=$debian" --build-arg "TOOLCHAIN=$toolchain" "$work/host" >/dev/null
}

command -v go >/dev/null || lacks "Go on this host"
sources=$(host_sources) || lacks "a host whose apt has a source of Debian $suite"
read -r _ _ version _ < <(go version)
readonly debian=$repository:$suite toolchain=$repository:$version
work=$(mktemp -d)
root=$work/root
trap 'umount --lazy "$root" 2>/dev/null || true; rm -rf "$work"' EXIT

have_image "$debian" || import_debian
if ! have_image "$toolchain"; then
	# Without BuildKit, each step of a build takes time for every file of its base.
	tar -C "$(go env GOROOT)" --dereference --exclude={./api,./doc,./test,./src/cmd,testdata,'*_test.go'} -c . |
		docker import - "$toolchain" >/dev/null
fi
mkdir "$work/host"
(cd "$work/host" && write_host_settings)
build base "$base_image"
build go "$go_image"
