#!/bin/bash
# Runs tlbo-mpi under srun, and requeues it until it is done. SLURM_MPI_TYPE=pmi2 suits MPICH.
# Usage: sbatch [--ntasks RANKS] [--cpus-per-task THREADS] srun.sbatch [ARGS OF tlbo-mpi]
#SBATCH --job-name=tlbo-mpi
#SBATCH --ntasks=16
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# Load modules and export settings here.

# Slurm runs a copy of this file, but records the original's path, followed by the arguments.
original=$(scontrol show job "${SLURM_JOB_ID:?submit this script with sbatch}" | grep -m 1 '^ *Command=')
original=${original#*=}
while [[ ! -f $original && $original == *' '* ]]; do original=${original% *}; done
# shellcheck source-path=SCRIPTDIR source=job.sh
source "${TLBO_MPI_SCRIPTS:-$(dirname "$original")}/job.sh" || {
	echo "keep job.sh beside this script, or set TLBO_MPI_SCRIPTS to its folder" >&2
	exit 2
}
run_job srun "$@"
