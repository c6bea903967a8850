#!/usr/bin/env bash
# Runs one job on a Compose cluster that lasts as long as the job. With no arguments, the main job.
# Usage: [NODES=3] [RANKS_PER_NODE=N] [IMAGE=NAME] [PROJECT=NAME] docker/run.sh [ARGS OF tlbo-mpi]
set -euo pipefail
# shellcheck source-path=SCRIPTDIR source=common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

readonly bad_input=2 stopped=3
readonly nodes=${NODES:-3} project=${PROJECT:-tlbo-mpi-$$}

check_count() { [[ $2 =~ ^[1-9][0-9]*$ ]] || die "$1 is \"$2\"; it must be a count from 1" $bad_input; }

cluster() { "${compose[@]}" --project-name "$project" --file "$docker_dir/compose.yaml" "$@"; }

# Sets out to the value of the last --out, if there is one.
find_out() {
	while (($#)); do
		case $1 in
		--out=*) out=${1#*=} ;;
		--out) out=${2:-} ;;
		esac
		shift
	done
}

# Root's folder is lent to the containers' user, so it must hold nothing but a job.
check_out() {
	[[ -n $out ]] || die "--out needs a folder" $bad_input
	[[ ! -e $out || -e $out/job.json || -z $(ls -A "$out") ]] ||
		die "$out holds other things than a job; give --out a new folder" $bad_input
}

give_results_to() { ((EUID != 0)) || chown -R "$1" "$RESULTS"; }

clean_up() {
	trap '' INT TERM HUP
	cluster down --volumes --timeout 2 >/dev/null 2>&1 || say "the Compose project $project could not be removed"
	give_results_to "$owner"
	rmdir "$RESULTS" 2>/dev/null || true
}

start_cluster() {
	local output
	output=$(cluster up --detach --scale "node=$nodes" 2>&1) || die "the cluster did not start: $output"
	head=$(containers_of "$project" head)
}

# docker exec passes no signal on, so it gets a process group that Ctrl-C misses, and the trap tells the job.
run_on_head() {
	local client
	set -m
	docker exec "$head" cluster run "$nodes" "$ranks" "$@" </dev/null &
	client=$!
	set +m
	trap 'docker exec "$head" cluster stop || exit $stopped' INT TERM HUP
	while kill -0 "$client" 2>/dev/null; do wait "$client" || true; done
	wait "$client"
}

# The summary is replaced whole, so a new one has another inode.
summary_version() { ls -i "$RESULTS/summary.json" 2>/dev/null || true; }

# mpirun's status alone does not tell whether the job is complete.
run_job() {
	local status=0 before
	before=$(summary_version)
	# Each container sees all the cores and would take them. The last of two flags counts.
	run_on_head --threads 1 "$@" --out /results || status=$?
	if [[ $(summary_version) != "$before" ]] && grep -qs '^ "complete": true' "$RESULTS/summary.json"; then
		say "the results are in $out"
		return
	fi
	((status != bad_input)) || return $bad_input
	[[ ! -e $RESULTS/job.json ]] ||
		say "the job is not complete; $0 --out $(printf %q "$out") --resume goes on with it"
	return $((status == stopped ? stopped : 1))
}

check_count NODES "$nodes"
docker info >/dev/null || die "this needs a running Docker engine"
find_compose || die "this needs docker compose or docker-compose"
ranks=${RANKS_PER_NODE:-$((($(docker info --format '{{.NCPU}}') + nodes - 1) / nodes))}
check_count RANKS_PER_NODE "$ranks"
out=$docker_dir/results/$(date +%Y%m%d-%H%M%S)-$$
find_out "$@"
check_out
[[ -z $(containers_of "$project") ]] ||
	die "the Compose project $project is in use; set another PROJECT" $bad_input

if [[ -z ${IMAGE:-} ]]; then
	IMAGE=tlbo-mpi
	"$docker_dir/build.sh" "$IMAGE" >&2
fi
mkdir -p -- "$out"
RESULTS=$(CDPATH='' cd -- "$out" && pwd -P)
export IMAGE RESULTS INPUT=$PWD
trap clean_up EXIT
give_results_to "$container_user"
start_cluster
case ${1:--} in
-h | --help | [!-]*) run_on_head "$@" ;; # not a job: doctor, say
*) run_job "$@" ;;
esac
