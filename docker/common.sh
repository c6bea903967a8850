# shellcheck shell=bash
# What the scripts that run on the host have in common.

docker_dir=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

# Results belong to the person who asked for them, under sudo too. The containers' user has that
# person's ids, unless they are root's.
owner=${SUDO_UID:-$(id -u)}:${SUDO_GID:-$(id -g)}
container_user=$owner
[[ $owner != 0:* ]] || container_user=1000:1000
# shellcheck disable=SC2034 # for the scripts that source this
readonly docker_dir owner container_user lacks_tools=69

say() { echo "docker: $*" >&2; }

die() {
	say "$1"
	exit "${2:-1}"
}

have_image() { docker image inspect "$1" >/dev/null 2>&1; }

# Sets the array compose to the Compose that is installed, or fails.
find_compose() {
	if docker compose version >/dev/null 2>&1; then
		compose=(docker compose)
	else
		compose=(docker-compose)
	fi
	command -v "${compose[0]}" >/dev/null
}

# containers_of PROJECT [SERVICE] lists running containers. Labels are the same in each version of
# Compose, as names are not.
containers_of() {
	docker ps --quiet --filter "label=com.docker.compose.project=$1" \
		--filter "label=com.docker.compose.service${2:+=$2}"
}
