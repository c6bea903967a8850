#!/bin/sh
# Runs the main job on this machine: under a launcher if there is one, else on all cores without.
# Usage: scripts/run.sh MPIRUN RANKS
set -eu

if ! command -v "$1" >/dev/null; then
	echo "There is no $1, so the job runs without MPI. Its results are the same." >&2
	exec ./tlbo-mpi
fi
# Open MPI refuses more ranks than cores, and root, unless told. Other launchers ignore these.
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
exec "$1" -np "$2" ./tlbo-mpi
