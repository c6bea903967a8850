package launcher

import (
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"
)

const stepTasks = "SLURM_STEP_NUM_TASKS"

// detect discounts variables that are only left over. Slurm leaves a rank's in the shell of srun --pty,
// and copies them into any job that a rank submits. The processes above this one show what happened.
func detect(env Environment, proc fs.FS, pid int) *Launcher {
	l := describe(env)
	if l == nil || !env.has("SLURM_JOB_ID") && !env.has(stepTasks) {
		return l
	}
	lineage, stepDaemon := readLineage(proc, pid)
	noRank := inBatchScript(env, stepDaemon) || inInteractiveShell(env, proc, lineage)
	switch {
	case !l.Srun && (stepDaemon == "" || !sameMpirun(env, lineage[len(lineage)-1].environment())):
		return l // an mpirun that was started inside Slurm's task
	case noRank:
		return nil
	case env.Count(stepTasks) > 0:
		return describeSrun(env)
	}
	return l
}

// namesAnotherStep reports whether a plugin's "JOB.STEP" is that of an outer step, whose variables an inner
// one inherits. The parts of a heterogeneous job share one plugin, and go by other numbers.
func namesAnotherStep(env Environment, id string) bool {
	var job, step uint32
	if _, err := fmt.Sscanf(id, "%d.%d", &job, &step); err != nil || env.has("SLURM_HET_SIZE") || !env.has("SLURM_STEP_ID") {
		return false
	}
	return int(job) != env.Count("SLURM_JOB_ID") || int(step) != env.Count("SLURM_STEP_ID")
}

// sameMpirun reports whether two environments describe the same rank of the same mpirun.
func sameMpirun(a, b Environment) bool {
	return !slices.ContainsFunc([]string{
		"OMPI_COMM_WORLD_SIZE", "PMIX_NAMESPACE", "PMIX_RANK", "PALS_APID", "PALS_RANKID",
		"HYDI_CONTROL_FD", "MPI_LOCALNRANKS", "PMI_FD", "PMI_PORT", "PMI_RANK", "PMI_SIZE",
	}, func(name string) bool { return a(name) != b(name) })
}

// inBatchScript goes by the title of Slurm's daemon, such as "slurmstepd: [7.batch]". Where that is hidden,
// a node that has one task, though the step claims to have several there, gives a batch script away.
func inBatchScript(env Environment, stepDaemon string) bool {
	if stepDaemon != "" {
		return strings.Contains(stepDaemon, ".batch]")
	}
	onFirstNode, _, _ := strings.Cut(strings.Replace(env("SLURM_STEP_TASKS_PER_NODE"), "(", ",", 1), ",")
	claimed, _ := strconv.Atoi(onFirstNode)
	return env("SLURM_NODEID") == "0" && env("SLURM_GTIDS") == "0" && claimed > 1
}

// inInteractiveShell cannot go by SLURM_PTY_PORT alone. The ranks of an srun inside such a shell inherit
// it, and srun --pty may start ranks itself.
func inInteractiveShell(env Environment, proc fs.FS, lineage []process) bool {
	if !env.has("SLURM_PTY_PORT") || env.Count("SLURM_PROCID") != 0 { // only task 0 has the terminal
		return false
	}
	task := env.Count("SLURM_TASK_PID")
	if task == 0 {
		return true // nothing speaks against it
	}
	// A command that has detached itself is no longer below the task, and a shell in tmux is not the task.
	return task != lineage[0].pid &&
		(process{proc, task}.controlsJobs() || slices.ContainsFunc(lineage[1:], process.controlsJobs))
}
