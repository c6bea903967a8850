#!/usr/bin/env bash
# Builds the image, and tests it and the Compose cluster through run.sh, as a user would run them.
# Usage: [IMAGE=NAME] docker/test.sh
set -uo pipefail
readonly suite=docker
PATH+=:/usr/sbin:/sbin
# shellcheck source-path=SCRIPTDIR source=common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
# shellcheck source-path=SCRIPTDIR source=../scripts/slurm/test/checks.sh
source "$docker_dir/../scripts/slurm/test/checks.sh"

export PROJECT=tlbo-mpi-test-$$ NODES=3 RANKS_PER_NODE=1
readonly label=label=com.docker.compose.project=$PROJECT run=$docker_dir/run.sh
# The main job with more runs, which leaves seconds in which to interrupt it.
readonly long_job=(--algorithm spg --runs 120)

in_image() { docker run --rm --network none --label "${label#label=}" "$@"; }

leftovers() {
	docker ps --all --quiet --filter "$label"
	docker network ls --quiet --filter "$label"
	docker volume ls --quiet --filter "$label"
}

clean_up() {
	docker ps --all --quiet --filter "$label" | xargs -r docker rm --force
	docker network ls --quiet --filter "$label" | xargs -r docker network rm
	docker volume ls --quiet --filter "$label" | xargs -r docker volume rm
	rm -rf "$work"
} >/dev/null

was_built() {
	tail -n 40 build.log
	equal "$1" 0
}

image_is_clean() {
	local found
	found=$(in_image --user 0 --entrypoint bash "$IMAGE" -c '
		shopt -s nullglob dotglob
		echo /etc/ssh/ssh_host_* /root/.ssh* /home/*/.ssh /public-keys/* /tmp/* /usr/local/go*')
	equal "$found" ""
	found=$(docker history --no-trunc "$IMAGE" && docker image inspect --format '{{json .Config}}' "$IMAGE")
	equal "$(grep -iE 'proxy|APT_CONFIG|GOENV|://|ExposedPorts":\{' <<<"$found")" ""
}

# without_mpi NAME ARGS...
without_mpi() {
	mkdir "$1"
	in_image "$IMAGE" --json --quiet "${@:2}" >"$1/summary.json"
}

# exits_with STATUS COMMAND... keeps the command's output in the file log.
exits_with() {
	local status=0
	"${@:2}" &>log || status=$?
	cat log
	equal "$status" "$1"
}

ranks_in() { jq -c '[.problems[].runs[].rank] | unique' "$1/summary.json"; }

# start_job DIR ARGS... returns once the job in the background has saved more runs. It sets job.
start_job() {
	local before
	before=$(saved_runs "$1")
	"$run" --out "$@" &>job.log &
	job=$!
	eventually has_saved_more_or_ended "$1" "$before"
	kill -0 "$job" || { cat job.log && return 1; }
}

saved_runs() { if [[ -e $1/runs.jsonl ]]; then wc -l <"$1/runs.jsonl"; else echo 0; fi; }

has_saved_more_or_ended() { (($(saved_runs "$1") > $2)) || ! kill -0 "$job"; }

main_job() {
	exits_with 0 "$run" --out "main job"
	contains log "3 Open MPI worker ranks x 1 thread (3 hosts"
	equal "$(ranks_in "main job")" "[1,2,3]" # a rank to a container, so each container worked
	without_mpi main-reference
	same_bits main-reference "main job"
	equal "$(find "main job" ! -user "${owner%:*}")" ""
	test -s "main job/report.html"
}

# An objective that waits holds the cluster up for as long as it takes to look at it.
cluster_is_private() {
	local container containers
	cat >wait.sh <<-'EOF'
		while read -r x; do
			sleep 0.1
			echo "$x"
		done
	EOF
	start_job private --algorithm spg --command 'sh wait.sh' --bounds 0:1 --dim 1 --population 4 \
		--iterations 1 --runs 5000
	mapfile -t containers < <(containers_of "$PROJECT")
	for container in "${containers[@]}"; do
		docker exec "$container" sh -c 'id -u && cat ~/.ssh/key.pub' >"$container.seen"
		docker port "$container" >>ports
	done
	docker network ls --quiet --filter "$label" | xargs docker network inspect --format '{{.Internal}}' >internal
	kill -TERM "$job"
	exits_with 3 wait "$job"
	equal "${#containers[@]} $(<internal) $(<ports)" "4 true "
	equal "$(head -q -n 1 ./*.seen | sort -u)" "${container_user%:*}"
	equal "$(awk '/^ssh-/ { print $2 }' ./*.seen | sort -u | wc -l)" 4
	equal "$(jq .complete private/summary.json)" false
}

node_is_killed() {
	start_job long "${long_job[@]}"
	docker kill "$(containers_of "$PROJECT" node | head -n 1)"
	exits_with 1 wait "$job"
	contains job.log "--out long --resume goes on with it"
	(($(saved_runs long) < 30 * 120))
}

resume_completes() {
	NODES=2 RANKS_PER_NODE=2 exits_with 0 "$run" --out long --resume
	contains log "Resuming with"
	contains log "4 Open MPI worker ranks x 1 thread (2 hosts"
	without_mpi long-reference "${long_job[@]}"
	same_bits long-reference long
}

bad_input_is_refused() {
	NODES=none exits_with 2 "$run"
	contains log NODES
	exits_with 2 "$run" --out .
	contains log "give --out a new folder"
}

nothing_is_left() { equal "$(leftovers)" ""; }

need docker:docker.io jq:jq
find_compose || cannot_run "docker compose or docker-compose (package docker-compose)"
docker info &>/dev/null || cannot_run "a running Docker engine that this user may use"
echo "docker: testing with $("${compose[@]}" version | head -n 1)"
work=$(mktemp -d)
trap clean_up EXIT
chmod 755 "$work" # the containers' user reads it
cd "$work" || exit

if [[ -z ${IMAGE:-} ]]; then
	export IMAGE=tlbo-mpi:test
	"$docker_dir/build.sh" "$IMAGE" &>build.log
	built=$?
	((built != lacks_tools)) || cannot_run "base images or stand-ins: $(tail -n 1 build.log)"
	grep '^docker: ' build.log
	check "the image builds, in $SECONDS s" was_built "$built" || { conclude; exit; }
fi
check "the image holds no keys and no settings of this host" image_is_clean
check "the main job runs on three nodes, with the bits of a job without MPI" main_job
check "the cluster is private, not root, has fresh keys, and saves when told to stop" cluster_is_private
check "a job loses a container" node_is_killed
check "a resume on two nodes completes it, with the bits of a job without MPI" resume_completes
check "bad input is refused" bad_input_is_refused
check "no container, network or volume is left" nothing_is_left
conclude
