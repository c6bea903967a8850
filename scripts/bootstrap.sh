#!/usr/bin/env bash
# Makes a minimal Debian in a folder, from the mirror that this host's apt uses. It needs root.
# Usage: scripts/bootstrap.sh SUITE FOLDER
set -euo pipefail

readonly suite=$1 root=$2
fail() { echo "$*" >&2 && exit 1; }

# shellcheck disable=SC2016 # apt fills these in
mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' 'Component: main' |
	grep -E '^https?://[^ ]+ (bullseye|bookworm|trixie|forky|sid|testing|(old|un)?stable)$' | sed -n '1s/ .*//p') ||
	fail "This host's apt has no Debian mirror to take $suite from."
proxy=${http_proxy:-}
eval "$(apt-config shell proxy Acquire::http::Proxy)"

# Its own mounts stay in a namespace, where removing the folder cannot reach through them.
log=$(http_proxy=$proxy unshare --mount debootstrap --variant=minbase "$suite" "$root" "$mirror" 2>&1) ||
	fail "debootstrap failed: $(tail <<<"$log")"
# As in Debian's own images: a package starts no service, and does not wait for the disk.
printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$root/usr/sbin/policy-rc.d"
echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/unsafe-io"
