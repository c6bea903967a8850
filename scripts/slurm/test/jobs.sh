# shellcheck shell=bash
# Submitting and watching the tests' jobs. Each has a name, which is also its folder.

: "${scripts:?}"
shape=(--algorithm spg --dim 6 --bounds=-2:2 --population 8 --runs 3 --iterations 150)

# submit NAME [VARIABLE=VALUE...] sbatch ARGS...
submit() {
	mkdir -p "$1"
	(cd "$1" && env "${@:2}" | awk '{ print $NF }' >id && [[ -s id ]])
}

# submit_slow NAME SECONDS [VARIABLE=VALUE...] sbatch ARGS... submits a job whose evaluations take
# SECONDS each, so that it cannot finish before `release NAME`.
submit_slow() {
	mkdir "$1"
	echo "$2" >"$1/brake"
	submit "$1" "${@:3}" --command "python3 -S ../objective.py brake" "${shape[@]}" --checkpoint-every 200ms
}

release() { : >"$1/brake"; }

id_of() { cat "$1/id"; }

log_of() { echo "$1"/slurm-*.out; }

# results_of NAME prints the folder that a job without --out gets.
results_of() { echo "$1/tlbo-mpi-$(id_of "$1")"; }

field() { scontrol show job "$(id_of "$1")" | sed -n "s/.* $2=\([^ ]*\).*/\1/p"; }

has_logged() { grep -qsF -- "$2" "$(log_of "$1")"; }

has_saved() { grep -qs '"iterations":[1-9]' "$1"/*/checkpoints/*.checkpoint; }

has_called() { grep -qs '"calls":[1-9]' "$1"/*/checkpoints/*.checkpoint; }

has_ended() { [[ $(field "$1" JobState) =~ ^(COMPLETED|FAILED|CANCELLED|TIMEOUT)$ ]]; }

# await NAME CONDITION [ARGS...] waits until a job meets a condition, and fails at once if it ends first.
await() {
	eventually holds_or_ended "$@"
	"$2" "$1" "${@:3}" || { cat "$(log_of "$1")" && return 1; }
}

holds_or_ended() { "$2" "$1" "${@:3}" || has_ended "$1"; }

warn() { scancel --batch --signal=USR1 "$(id_of "$1")"; }

# ends_as NAME STATE REQUEUES [STATUS]
ends_as() {
	eventually has_ended "$1" || true
	cat "$(log_of "$1")"
	equal "$(field "$1" JobState) $(field "$1" Restarts)" "$2 $3"
	[[ -z ${4:-} ]] || equal "$(field "$1" ExitCode)" "$4:0"
}

logged() { contains "$(log_of "$1")" "$2"; }

# pid_of_rank NAME RANK finds a process of a job that srun started.
pid_of_rank() {
	scontrol listpids "$(id_of "$1").0" | awk -v rank="$2" '$5 == rank { print $1; exit }'
}
