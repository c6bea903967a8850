#!/usr/bin/env bash
# Builds the image, on stand-ins if the usual bases cannot be pulled.
# Usage: [BASE_IMAGE=...] [GO_IMAGE=...] [STANDINS=1] docker/build.sh [TAG]
set -euo pipefail
# shellcheck source-path=SCRIPTDIR source=common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

default_of() { sed -n "s/^ARG $1=//p" "$docker_dir/Dockerfile"; }

obtain() { have_image "$1" || docker pull --quiet "$1"; }

base_image=${BASE_IMAGE:-$(default_of BASE_IMAGE)}
go_image=${GO_IMAGE:-$(default_of GO_IMAGE)}
network=default
if [[ ${STANDINS:-} == 1 ]] || ! { obtain "$base_image" && obtain "$go_image"; }; then
	[[ -z ${BASE_IMAGE:-}${GO_IMAGE:-} ]] ||
		die "$base_image and $go_image are not both to be had; unset BASE_IMAGE and GO_IMAGE for stand-ins"
	say "using stand-ins for $base_image and $go_image"
	base_image=tlbo-mpi-standin:base go_image=tlbo-mpi-standin:go
	"$docker_dir/standins.sh" "$base_image" "$go_image"
	network=host # the host's settings may name a proxy that only the host can reach
fi

# Docker keeps the proxy variables out of the image and its history.
docker build --force-rm --network "$network" --file "$docker_dir/Dockerfile" --tag "${1:-tlbo-mpi}" \
	--build-arg "BASE_IMAGE=$base_image" --build-arg "GO_IMAGE=$go_image" \
	--build-arg "USER_IDS=$container_user" \
	--build-arg "COMMIT=$(git -C "$docker_dir" rev-parse --short=12 HEAD 2>/dev/null)" \
	--build-arg http_proxy --build-arg https_proxy --build-arg no_proxy \
	--build-arg HTTP_PROXY --build-arg HTTPS_PROXY --build-arg NO_PROXY \
	"$docker_dir/.."
