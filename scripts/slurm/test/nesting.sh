# shellcheck shell=bash
# The tests of one thing inside another: steps in an objective, commands in a step's shell, jobs from a step.

: "${program:?}" "${quick:?}"

# The ways in which an objective may start its ranks: their number, their MPI, and the launcher.
objectives=(
	"2 openmpi srun --overlap --mpi=pmix -n 2"
	"2 mpich srun --overlap --mpi=pmi2 -n 2"
	"2 openmpi mpirun.openmpi --oversubscribe --bind-to none -np 2"
	"2 mpich mpirun.mpich -launcher fork -np 2"
	"1 openmpi"
	"1 mpich"
)

# mpi_objective NAME LAUNCHER runs a job for each of the objectives, all in one allocation.
mpi_objective() {
	local name=$1 i family launcher
	mkdir "$name"
	echo '#!/bin/bash -e' >"$name/script"
	for i in "${!objectives[@]}"; do
		read -r _ family launcher <<<"${objectives[i]}"
		echo "$2 ${program@Q} --command '$launcher python3 -S $PWD/mpi_model.py $family $PWD/$name/notes-$i'" \
			"--protocol file --bounds 0:1 --dim 1 --runs 1 --threads 1 --max-evals 2 --eval-timeout 1m"
	done >>"$name/script"
	submit "$name" sbatch --ntasks 4 script
	ends_as "$name" COMPLETED 0 0
	for i in "${!objectives[@]}"; do
		equal "$(uniq -c "$name/notes-$i" | xargs)" "2 job $(id_of "$name") size ${objectives[i]%% *}"
	done
}

# The manual's shape: two evaluations at once, each a step with half of the allocation.
side_by_side() {
	submit halves sbatch --ntasks 4 --wrap "${program@Q} --protocol file --bounds 0:1 --dim 1 --runs 1 --threads 2 \
		--max-evals 4 --command 'srun --exact --mpi=pmix -n 2 python3 -S $PWD/mpi_model.py openmpi $PWD/halves/notes'"
	ends_as halves COMPLETED 0 0
	equal "$(uniq -c halves/notes | xargs)" "4 job $(id_of halves) size 2"
}

# at_prompt NAME PLUGIN types its input into the shell of srun --pty, and fails with the first line that does.
at_prompt() {
	mkdir "$1"
	{ echo "set -e; cd $1; exec >stdout" && cat && echo 'touch reached-the-end; exit'; } >"$1/typed"
	timeout 100 script --quiet --command "srun -n 4 --mpi=$2 --pty bash --norc" "$1/screen" <"$1/typed"
	test -e "$1/reached-the-end"
}

interactive_shell() {
	local name=shell-$1 job="${program@Q} ${quick[*]}"
	at_prompt "$name" "$1" <<-EOF
		${program@Q} --help >help
		$job --out first
		echo "\$($job --out second)"
		srun --overlap --mpi=pmix -n 3 $job --out pmix </dev/null 2>pmix.log
		srun --overlap --mpi=pmi2 -n 3 $job --out pmi2 </dev/null 2>pmi2.log
		mpirun.openmpi --oversubscribe -np 3 $job --out mpirun </dev/null 2>mpirun.log
		srun --overlap --mpi=none -n 3 $job </dev/null 2>none.log || echo "status \$?" >>none.log
	EOF
	cd "$name" || return
	contains help "Usage:"
	for result in second pmix pmi2 mpirun; do same_bits first "$result"; done
	contains pmix.log "2 Open MPI worker ranks"
	contains pmi2.log "2 MPICH worker ranks"
	contains mpirun.log "2 Open MPI worker ranks"
	contains none.log "3 tasks without MPI"
	contains none.log "status 2"
}

# Here the terminal goes to a rank, which a script starts without exec.
ranks_under_pty() {
	printf '#!/bin/bash\n%q "$@"\nexit $?\n' "$program" | install /dev/stdin rank.sh
	timeout 100 script --quiet --command "srun -n 3 --mpi=pmi2 --pty ./rank.sh ${quick[*]}" pty.log </dev/null
	contains pty.log "2 MPICH worker ranks"
}

# submitted_by_rank NAME LAUNCHER has rank 0 submit a job, which inherits all of that rank's variables.
submitted_by_rank() {
	local job="${program@Q} ${quick[*]}"
	mkdir "$1"
	cat >"$1/inner" <<-EOF
		#!/bin/bash -e
		$job --out alone
		srun --mpi=pmi2 -n 3 $job --out ranks
		exec $job --out last
	EOF
	cat >"$1/rank" <<-'EOF'
		[ "${OMPI_COMM_WORLD_RANK:-$SLURM_PROCID}" != 0 ] || sbatch --wait --ntasks 3 --output inner.log inner
	EOF
	submit "$1" sbatch --ntasks 2 --wrap "$2 sh rank"
	ends_as "$1" COMPLETED 0 0 || { cat "$1/inner.log" && return 1; }
	contains "$1/inner.log" "2 MPICH worker ranks"
	same_bits "$1/alone" "$1/ranks"
	same_bits "$1/alone" "$1/last"
}

tasks_without_mpi() {
	equal "$(srun -n 3 --mpi=none "$program" version | grep -c ^commit)" 1
	equal "$(srun -n 3 --mpi=none "$program" --mpi-library none "${quick[@]}" --json | jq .complete | xargs)" \
		"true true true"
}

# Under pmi2 a task can start MPI only once.
one_task_twice() { srun -n 1 --mpi=pmi2 bash -ec '"$@"; "$@"' bash "$program" "${quick[@]}"; }

run_nesting_cases() {
	local plugin
	check "an MPI objective stays in the allocation: no launcher" mpi_objective objective-alone ""
	check "an MPI objective stays in the allocation: srun, pmix" mpi_objective objective-pmix "srun --mpi=pmix -n 2"
	check "an MPI objective stays in the allocation: srun, pmi2" mpi_objective objective-pmi2 "srun --mpi=pmi2 -n 2"
	check "an MPI objective stays in the allocation: Open MPI" mpi_objective objective-openmpi "mpirun.openmpi -np 2"
	check "an MPI objective stays in the allocation: MPICH" mpi_objective objective-mpich "mpirun.mpich -np 2"
	check "MPI objectives share the allocation" side_by_side
	for plugin in none pmi2 pmix; do
		check "the shell of srun --pty is no rank: $plugin" interactive_shell "$plugin"
	done
	check "srun --pty can still start ranks" ranks_under_pty
	check "a job submitted by a task is no rank: none" submitted_by_rank from-none "srun --mpi=none"
	check "a job submitted by a task is no rank: pmix" submitted_by_rank from-pmix "srun --mpi=pmix"
	check "a job submitted by a task is no rank: mpirun" submitted_by_rank from-mpirun "mpirun.openmpi -np 2"
	check "tasks without MPI may print, or work alone" tasks_without_mpi
	check "one task runs two jobs" one_task_twice
}
