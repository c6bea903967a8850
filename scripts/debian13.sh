#!/usr/bin/env bash
# Runs a command of this checkout in Debian 13, which has Open MPI 5, MPICH 4.2 and Slurm 24.11. The system is
# built once, in the user's cache. The command gets this host's Go, and no network but loopback.
# Usage: scripts/debian13.sh COMMAND...
set -euo pipefail
cd "$(dirname "$0")/.."
readonly suite=debian13 root=${XDG_CACHE_HOME:-$HOME/.cache}/tlbo-mpi/debian13
readonly packages=(openmpi-bin mpich libpmix-dev gcc g++ gfortran libc6-dev procps python3
	ngspice nec2c munge slurmctld slurmd slurm-client iproute2 jq)
PATH+=:/usr/sbin:/sbin
# shellcheck source-path=SCRIPTDIR source=slurm/test/checks.sh
source scripts/slurm/test/checks.sh

# share FOLDER... shows folders of the host at the same paths.
share() {
	local folder
	for folder; do
		mkdir -p "$folder" "$root$folder"
		mount --rbind "$folder" "$root$folder"
	done
}

# enter COMMAND... expects a mount namespace of its own.
enter() {
	local go_folders
	mapfile -t go_folders < <(go env GOROOT GOMODCACHE GOCACHE)
	mount --bind "$root" "$root" # so that namespaces can be made inside
	mount -t proc proc "$root/proc"
	mount -t tmpfs tmpfs "$root/tmp"
	share /dev /sys "$PWD" "${go_folders[@]}"
	mount -t tmpfs tmpfs "$root/dev/shm"
	printf '127.0.0.1 localhost %s\n' "$HOSTNAME" >"$root/etc/hosts"
	# Without cgo, the tests' programs are like those of make build.
	exec chroot "$root" env -i -C "$PWD" HOME=/root PATH="${go_folders[0]}/bin:/usr/bin:/usr/sbin" CI="${CI:-}" \
		GOMODCACHE="${go_folders[1]}" GOCACHE="${go_folders[2]}" GOFLAGS="$(go env GOFLAGS) -buildvcs=false" \
		GOPROXY=off CGO_ENABLED=0 ${http_proxy:+"http_proxy=$http_proxy"} "$@"
}

build() {
	if [[ ! -e $root/bootstrapped ]]; then
		echo "Building Debian 13 in $root"
		rm -rf --one-file-system "$root"
		scripts/bootstrap.sh trixie "$root"
		touch "$root/bootstrapped"
	fi
	apt-config dump | grep -iE '^Acquire::(https?::|Check-|Retries)' >"$root/etc/apt/apt.conf.d/host" || true
	cp --dereference --remove-destination /etc/resolv.conf "$root/etc/"
	unshare --mount scripts/debian13.sh --online scripts/packages.sh "${packages[@]}"
}

case ${1:?give a command} in
--online) enter "${@:2}" ;;
--offline)
	ip link set lo up
	ip address add 127.0.0.2/8 dev lo # getaddrinfo wants to see an address other than 127.0.0.1
	enter "${@:2}"
	;;
*)
	need debootstrap:debootstrap unshare:util-linux flock:util-linux ip:iproute2
	if ((EUID != 0)) || ! unshare --mount --net true; then cannot_run "root's right to make namespaces"; fi
	mkdir -p "${root%/*}"
	{
		flock 9 # two suites may start together
		build
	} 9>"$root.lock"
	go mod download
	exec unshare --mount --net scripts/debian13.sh --offline "$@"
	;;
esac
