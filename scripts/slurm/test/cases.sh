# shellcheck shell=bash
# The tests of the batch scripts.

: "${scripts:?}" "${program:?}" "${shape:?}"
srun_job=(sbatch --ntasks 3 "$scripts/srun.sbatch")
mpirun_job=(sbatch --ntasks 3 "$scripts/mpirun.sbatch")
quick=(--function sphere --algorithm spg --runs 2 --iterations 10)

# Slurm looks at time limits twice a minute and holds a requeued job back, so these jobs wait together.
start_long_jobs() {
	local name
	submit_slow srun-openmpi 0.2 "${srun_job[@]}"
	submit_slow srun-mpich 0.2 SLURM_MPI_TYPE=pmi2 "${srun_job[@]}"
	submit_slow mpirun-openmpi 0.2 sbatch --ntasks 3 --cpus-per-task 2 "$scripts/mpirun.sbatch"
	submit_slow mpirun-mpich 0.2 MPIRUN=mpirun.mpich "${mpirun_job[@]}"
	submit_slow paper 0.5 sbatch "$scripts/paper.sbatch"
	for name in {srun,mpirun}-{openmpi,mpich} paper; do
		await "$name" has_saved
		# The limit is now as near as the scripts' --signal asks, so Slurm itself sends the warning.
		scontrol update "JobId=$(id_of "$name")" TimeLimit=2
		release_once_requeued "$name" &>"$name/watcher.log" &
	done
	"$program" --command "python3 -S objective.py /dev/null" "${shape[@]}" --out unbroken
}

release_once_requeued() {
	await "$1" has_logged requeueing
	release "$1"
	scontrol update "JobId=$(id_of "$1")" TimeLimit=60
}

# resumed NAME SHAPE
resumed() {
	ends_as "$1" COMPLETED 1 0
	logged "$1" "attempt 1" # the log was appended to
	logged "$1" "attempt 2"
	logged "$1" "on $2"
	same_bits unbroken "$(results_of "$1")"
}

signalled_ranks() {
	submit_slow ranks 0.05 sbatch --ntasks 3 --array 7 "$scripts/srun.sbatch"
	await ranks has_saved
	scancel --signal=USR1 "$(id_of ranks)"
	await ranks has_logged "job $(id_of ranks)_7: requeueing"
	release ranks
}

array_task_resumed() {
	ends_as ranks COMPLETED 1 0
	same_bits unbroken "$(results_of ranks)_7"
}

# Pre-emption requeues a job in the same way: with TERM, and no warning.
requeued_by_slurm() {
	submit_slow preempted 0.05 "${mpirun_job[@]}"
	await preempted has_saved
	scontrol requeue "$(id_of preempted)"
	await preempted has_logged "ended by Slurm"
	release preempted
}

# warned_through_wrapper MPI uses an mpirun like Intel's: a script that neither execs nor passes signals on.
warned_through_wrapper() {
	local name=wrapped-$1
	printf '#!/bin/sh\nmpirun.%s "$@"\nexit $?\n' "$1" | install /dev/stdin "$name.sh"
	submit_slow "$name" 0.05 "MPIRUN=$PWD/$name.sh" "${mpirun_job[@]}"
	await "$name" has_saved
	warn "$name"
	await "$name" has_logged requeueing
	logged "$name" "goes on from where it is" # the ranks stopped by themselves
	release "$name"
}

# cancelled NAME JOB...
cancelled() {
	submit_slow "$1" 0.02 "${@:2}"
	await "$1" has_saved
	scancel "$(id_of "$1")"
	ends_as "$1" CANCELLED 0
	logged "$1" "ended by Slurm or scancel"
}

resubmitted() {
	release cancel-srun
	submit again sbatch --ntasks 2 "$scripts/mpirun.sbatch" "--out=../$(results_of cancel-srun)"
	ends_as again COMPLETED 0 0
	same_bits unbroken "$(results_of cancel-srun)"
}

killed_rank() {
	submit_slow killed 0.02 "${srun_job[@]}"
	await killed has_saved
	kill -KILL "$(pid_of_rank killed 1)"
	ends_as killed FAILED 0 1
	logged killed "failed (srun exited"
}

outlived_worker() {
	submit_slow outlived 0.02 SLURM_MPI_TYPE=pmi2 "${srun_job[@]}" --worker-timeout 3s
	await outlived has_saved
	kill -KILL "$(pid_of_rank outlived 1)"
	release outlived
	ends_as outlived COMPLETED 0 0
	logged outlived "but every run has finished"
	same_bits unbroken "$(results_of outlived)"
}

# `true` stands for a launcher that exits 0 though its job came to nothing.
lying_launcher() {
	"$program" "${quick[@]}" --out lying/earlier
	submit lying MPIRUN=true "${mpirun_job[@]}" --out earlier --runs 5
	ends_as lying FAILED 0 1
}

no_progress() {
	submit_slow stuck 1000 "${srun_job[@]}"
	await stuck has_logged "2 Open MPI worker ranks"
	warn stuck
	ends_as stuck FAILED 0 3
	logged stuck "no progress"
}

# The first population takes 40 s.
calls_are_progress() {
	submit_slow slow-calls 5 "${srun_job[@]}"
	await slow-calls has_called
	warn slow-calls
	await slow-calls has_logged requeueing
	scancel "$(id_of slow-calls)"
}

requeue_limit() {
	submit_slow limit 0.02 TLBO_MPI_MAX_REQUEUES=0 "${srun_job[@]}"
	await limit has_saved
	warn limit
	ends_as limit FAILED 0 3
	logged limit "TLBO_MPI_MAX_REQUEUES is 0"
}

# refused NAME MESSAGE JOB...
refused() {
	submit "$1" "${@:3}"
	ends_as "$1" FAILED 0 2
	logged "$1" "$2"
	test ! -e "$(results_of "$1")"
}

# arguments NAME JOB...
arguments() {
	# shellcheck disable=SC2016 # no shell may expand these
	local out='a $(b) * "c";' args=(--expr 'x1 < 0 ? x1 * x1 : x2 ^ 2' --constraint 'x1 + x2 >= 1' "${shape[@]}")
	submit "$@" "${args[@]}" --out "$out" --threads 2
	"$program" "${args[@]}" --out "$1/unbroken"
	ends_as "$1" COMPLETED 0 0
	logged "$1" "x 2 threads"
	same_bits "$1/unbroken" "$1/$out"
}

installed() {
	local prefix="$PWD/an install"
	install -D "$program" "$prefix/bin/tlbo-mpi"
	install -D -t "$prefix/share/tlbo-mpi/scripts/slurm" "$scripts"/{job.sh,srun.sbatch}
	submit installed sbatch --ntasks 2 "../an install/share/tlbo-mpi/scripts/slurm/srun.sbatch" "${quick[@]}"
	ends_as installed COMPLETED 0 0
}

copied() {
	cp "$scripts/srun.sbatch" copy.sbatch
	refused copy-alone "set TLBO_MPI_SCRIPTS" sbatch ../copy.sbatch
	submit copy "TLBO_MPI_SCRIPTS=$scripts" sbatch --ntasks 1 ../copy.sbatch "${quick[@]}"
	ends_as copy COMPLETED 0 0
}

# doctor NAME PLUGIN LIBRARY
doctor() {
	submit "$1" "SLURM_MPI_TYPE=$2" "${srun_job[@]}" doctor
	ends_as "$1" COMPLETED 0 0
	logged "$1" "srun --mpi=$2"
	logged "$1" "$3"
	equal "$(grep -c '^[012]  *localhost ' "$(log_of "$1")")" 3
}

run_cases() {
	check "five long jobs start and save checkpoints" start_long_jobs
	check "USR1 to the ranks of an array task requeues it" signalled_ranks
	check "a job that Slurm requeues stops" requeued_by_slurm
	check "the warning passes a shell wrapper: Open MPI" warned_through_wrapper openmpi
	check "the warning passes a shell wrapper: MPICH" warned_through_wrapper mpich
	check "scancel is final: srun" cancelled cancel-srun "${srun_job[@]}"
	check "scancel is final: mpirun, Open MPI" cancelled cancel-openmpi "${mpirun_job[@]}"
	check "scancel is final: mpirun, MPICH" cancelled cancel-mpich MPIRUN=mpirun.mpich "${mpirun_job[@]}"
	check "a cancelled job goes on in another shape" resubmitted
	check "a job that fails is not requeued" killed_rank
	check "a job that outlives a worker is complete, though srun fails" outlived_worker
	check "exit 0 and an old summary are not success" lying_launcher
	check "a job without progress is not requeued" no_progress
	check "a call within an iteration is progress" calls_are_progress
	check "requeues have a limit" requeue_limit
	check "bad input is not requeued" refused bad "sphere" "${srun_job[@]}" --function sphear
	check "srun --mpi=none is refused" refused none "3 tasks without MPI" SLURM_MPI_TYPE=none "${srun_job[@]}"
	check "a missing program is named" refused missing "cannot find absent" TLBO_MPI=absent "${srun_job[@]}"
	check "arguments pass through srun" arguments args-srun "${srun_job[@]}"
	check "arguments pass through mpirun" arguments args-mpirun "${mpirun_job[@]}"
	check "an installed script finds its program" installed
	check "a copied script finds job.sh, or says how" copied
	check "doctor under srun, Open MPI" doctor doctor-openmpi pmix "Open MPI"
	check "doctor under srun, MPICH" doctor doctor-mpich pmi2 MPICH
	run_nesting_cases
	check "requeued: srun, Open MPI" resumed srun-openmpi "2 Open MPI worker ranks x 1 thread"
	check "requeued: srun, MPICH" resumed srun-mpich "2 MPICH worker ranks x 1 thread"
	check "requeued: mpirun, Open MPI" resumed mpirun-openmpi "2 Open MPI worker ranks x 2 threads"
	check "requeued: mpirun, MPICH" resumed mpirun-mpich "2 MPICH worker ranks x 1 thread"
	check "requeued: 15 x 2" resumed paper "15 Open MPI worker ranks x 2 threads"
	check "requeued: by Slurm" resumed preempted "2 Open MPI worker ranks x 1 thread"
	check "requeued: wrapped Open MPI" resumed wrapped-openmpi "2 Open MPI worker ranks x 1 thread"
	check "requeued: wrapped MPICH" resumed wrapped-mpich "2 MPICH worker ranks x 1 thread"
	check "the array task ends with the same bits" array_task_resumed
}
