#!/usr/bin/env bash
# Tests the batch scripts against a real munged, slurmctld and slurmd. They run in namespaces of their
# own: the only network is loopback, and no process outlives this script.
set -uo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
readonly suite=slurm scripts=${here%/test} program=${here%/scripts/slurm/test}/tlbo-mpi
PATH+=:/usr/sbin:/sbin
# shellcheck source-path=SCRIPTDIR
source "$here/checks.sh"

if [[ ${1:-} != --inside ]]; then
	need munged:munge slurmctld:slurmctld slurmd:slurmd sbatch:slurm-client mpirun.openmpi:openmpi-bin \
		mpirun.mpich:mpich ip:iproute2 unshare:util-linux jq:jq python3:python3 script:bsdutils
	[[ -e $(echo /usr/lib/*/libpmix.so) ]] || cannot_run "libpmix.so (package libpmix-dev)"
	[[ -x $program ]] || cannot_run "$program (make build)"
	isolated=(unshare --net --uts --ipc --pid --fork --kill-child --mount-proc)
	if ((EUID != 0)) || ! "${isolated[@]}" true; then cannot_run "root's right to make namespaces"; fi
	work=$(mktemp -d /tmp/tlbo-slurm.XXXXXX) # short, as it holds sockets
	trap 'rm -rf "$work"' EXIT
	chmod 755 "$work" # munged insists
	cd "$work" || exit
	# A bare environment, so that no setting for a real cluster applies.
	"${isolated[@]}" env -i PATH="/usr/bin:$PATH" HOME="$work" TMPDIR="$work" SLURM_CONF="$work/slurm.conf" \
		OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_btl=self,vader \
		OMPI_MCA_oob_tcp_if_include=lo UCX_TLS=self,sm MPIRUN=mpirun.openmpi "$here/run.sh" --inside
	exit
fi

# shellcheck source-path=SCRIPTDIR
source "$here/cluster.sh"
# shellcheck source-path=SCRIPTDIR
source "$here/jobs.sh"
# shellcheck source-path=SCRIPTDIR
source "$here/cases.sh"
# shellcheck source-path=SCRIPTDIR
source "$here/nesting.sh"

trap exit INT TERM # a namespace's first process ignores signals otherwise
isolate || exit
cp "$here"/{objective,mpi_model}.py .
check "the cluster starts" start_cluster || { conclude; exit; }
run_cases
conclude
