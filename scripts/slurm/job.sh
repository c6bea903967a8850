# shellcheck shell=bash
# The body of the batch scripts: it launches tlbo-mpi on the whole allocation, passes Slurm's warning on
# to it, and requeues the job if it stopped with work left. docs/slurm.md has the rules.

readonly ok=0 failed=1 bad_input=2 stopped=3
readonly ranks=${SLURM_NTASKS:-1} threads=${SLURM_CPUS_PER_TASK:-1}
readonly requeues=${SLURM_RESTART_COUNT:-0} max_requeues=${TLBO_MPI_MAX_REQUEUES:-100}
# One task of an array has the id of the whole array, and would requeue all of it.
job_id=$SLURM_JOB_ID
[[ -z ${SLURM_ARRAY_JOB_ID:-} ]] || job_id=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
signal='' launcher_pid=''

say() { echo "job $job_id: $*" >&2; }

finish() {
	say "$2"
	exit "$1"
}

# Prefers the program that these scripts came with, in a checkout or an install, to the one on PATH.
find_program() {
	local here sibling=''
	here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd -P)
	case $here in
	*/share/tlbo-mpi/*) sibling=${here%/share/tlbo-mpi/*}/bin/tlbo-mpi ;;
	*/scripts/slurm) sibling=${here%/scripts/slurm}/tlbo-mpi ;;
	esac
	[[ -x $sibling ]] || sibling=tlbo-mpi
	type -P "${TLBO_MPI:-$sibling}"
}

# Sets the array launcher.
choose_launcher() {
	case $1 in
	# From Slurm 22.05, srun does not inherit --cpus-per-task.
	srun) launcher=(srun --mpi="${SLURM_MPI_TYPE:-pmix}" --ntasks="$ranks" --cpus-per-task="$threads") ;;
	# Open MPI would bind a rank's threads to one core. Both MPIs read the nodes from Slurm.
	mpirun) launcher=("${MPIRUN:-mpirun}" -np "$ranks" --bind-to none) ;;
	esac
	type -P "${launcher[0]}" >/dev/null || finish $bad_input "${launcher[0]} is not on PATH; load its module"
}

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

# Prints the finished runs and the calls of the others. One or the other grows with any saved work.
progress() {
	local runs calls
	runs=$(grep -cs '}$' -- "$out/runs.jsonl")
	calls=$(head -q -n 1 -- "$out"/checkpoints/*.checkpoint 2>/dev/null |
		grep -o '"calls":[0-9]*' | awk -F : '{ sum += $2 } END { printf "%.0f", sum }')
	echo "${runs:-0} finished runs and $calls calls of others"
}

summary_version() { stat -c '%i %y' -- "$out/summary.json" 2>/dev/null; }

# A launcher may exit 0 after a rank has died, and not 0 after the job has outlived a worker. So the
# summary decides, unless it is still the version $1 that an earlier job left.
is_complete() { [[ $(summary_version) != "$1" ]] && grep -qs '^ "complete": true' -- "$out/summary.json"; }

# Prints the ids of this job's ranks on this node. They need not be the launcher's descendants.
local_ranks() {
	local process words
	for process in /proc/[0-9]*; do
		mapfile -d '' -n 4 words 2>/dev/null <"$process/cmdline" || continue
		[[ ${words[1]:-} == --out && ${words[3]:-} == --resume ]] || continue
		! grep -qszx "SLURM_JOB_ID=$SLURM_JOB_ID" "$process/environ" || echo "${process#/proc/}"
	done
}

is_script() { [[ $(head -c 2 "$(type -P "$1")" | tr -d '\0') == '#!' ]]; }

# Every launcher forwards USR1, whereas a second TERM makes some kill their ranks at once. But one that is a
# script, as Intel's mpirun is, may just die of it. The ranks here are then told directly: one is enough.
on_signal() {
	local targets=()
	[[ $signal == TERM ]] || signal=$1
	[[ -n $launcher_pid ]] || return 0
	! is_script "${launcher[0]}" || mapfile -t targets < <(local_ranks)
	kill -USR1 "${targets[@]:-$launcher_pid}" 2>/dev/null
}

# A shell runs its traps only between commands, or in wait, which they cut short.
launch() {
	local deadline
	[[ -z $signal ]] || return $stopped
	"${launcher[@]}" "$@" &
	launcher_pid=$!
	while kill -0 "$launcher_pid" 2>/dev/null; do wait "$launcher_pid"; done
	# Slurm's TERM ends such a script before its ranks have saved.
	deadline=$((SECONDS + 10))
	while [[ -n $signal && -n $(local_ranks) ]] && ((SECONDS < deadline)); do sleep 0.2; done
	wait "$launcher_pid"
}

# The ranks can be gone before scancel's TERM reaches this shell, and a requeue would undo the scancel.
is_ending() { [[ $signal == TERM ]] || ! scontrol show job "$job_id" | grep -q '^ *JobState=RUNNING '; }

requeue_if_worthwhile() {
	local status=$1 before=$2 now by_hand
	now=$(progress)
	by_hand="to go on, submit it again with --out $(printf %q "$out")"
	if is_ending; then
		finish $stopped "ended by Slurm or scancel with $now; unless Slurm requeues it, $by_hand"
	elif ((status == bad_input)); then
		finish $bad_input "bad input, so not requeued"
	elif ((status == failed)) || [[ $status != "$stopped" && -z $signal ]]; then
		finish $failed "failed (${launcher[0]} exited $status) with $now, so not requeued; $by_hand"
	elif [[ $now == "$before" ]]; then
		finish $stopped "no progress in this attempt, so not requeued; $by_hand and a longer --time"
	elif ((requeues >= max_requeues)); then
		finish $stopped "not requeued, as TLBO_MPI_MAX_REQUEUES is $max_requeues; $by_hand"
	fi
	say "requeueing with $now"
	scontrol requeue "$job_id" || finish $stopped "Slurm refused to requeue it; $by_hand"
	exit $stopped
}

# run_job srun|mpirun ARGS...
run_job() {
	local program out=tlbo-mpi-$job_id defaults before summary status
	trap 'on_signal USR1' USR1
	trap 'on_signal TERM' TERM
	[[ $max_requeues =~ ^(0|[1-9][0-9]*)$ ]] ||
		finish $bad_input "TLBO_MPI_MAX_REQUEUES is \"$max_requeues\"; it must be a count"
	program=$(find_program) ||
		finish $bad_input "cannot find ${TLBO_MPI:-tlbo-mpi}; run make build, or set TLBO_MPI to its path"
	choose_launcher "$1"
	shift
	case ${1:--} in
	-h | --help | [!-]*) exec "${launcher[@]}" "$program" "$@" ;; # not a job: doctor, say
	esac

	find_out "$@"
	[[ -n $out ]] || finish $bad_input "--out needs a folder"
	defaults=(--out "$out" --resume)
	# A lone rank does better to fill its cores with whole runs.
	((ranks == 1)) || defaults+=(--threads "$threads")
	before=$(progress) summary=$(summary_version)
	say "attempt $((requeues + 1)), with ranks x CPUs = $ranks x $threads, into $out"
	launch "$program" "${defaults[@]}" "$@" # the last of two flags counts, so the user's win
	status=$?
	if is_complete "$summary"; then
		((status == ok)) || say "${launcher[0]} exited $status, but every run has finished"
		finish $ok "complete; the results are in $out"
	fi
	requeue_if_worthwhile "$status" "$before"
}
