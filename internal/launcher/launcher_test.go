package launcher

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

// variables makes an environment from "A=1 B=2".
func variables(settings string) Environment { return NewEnvironment(strings.Fields(settings)) }

func summary(l *Launcher) string {
	if l == nil {
		return ""
	}
	return fmt.Sprintf("%s %d/%d %v", l.Name, l.Rank, l.Size, l.Families)
}

func TestDescribe(t *testing.T) {
	const step = " SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=3 SLURM_JOB_ID=7 SLURM_STEP_ID=1"
	for _, c := range [][2]string{
		{"", ""},
		{"SLURM_NTASKS=3 SLURM_PROCID=0", ""},
		{"SLURM_STEP_NUM_TASKS=1", ""},
		{"OMPI_COMM_WORLD_SIZE=2 OMPI_COMM_WORLD_RANK=1 PMIX_RANK=1" + step, "Open MPI's mpirun 1/2 [Open MPI]"},
		{"PMI_SIZE=2 PMI_RANK=1 MPI_LOCALNRANKS=2" + step, "MPICH's mpirun (Hydra) 1/2 [MPICH]"},
		{"PMI_PORT=a:1 PMI_ID=2", "MPICH's mpirun (Hydra) 2/0 [MPICH]"},
		{"PMI_SIZE=4 PMI_RANK=3" + step, "srun --mpi=pmi2 3/4 [MPICH]"},
		{"PMIX_RANK=3" + step, "srun --mpi=pmix 3/4 [Open MPI MPICH]"},
		{"PMI_SIZE=9 PMI_JOBID=7.0 PMIX_RANK=3 PMIX_NAMESPACE=slurm.pmix.7.1" + step, "srun --mpi=pmix 3/4 [Open MPI MPICH]"},
		{"PMI_SIZE=4 PMI_JOBID=7.1 PMIX_RANK=0" + step, "srun --mpi=pmi2 3/4 [MPICH]"},
		{"PMIX_RANK=0 PMIX_NAMESPACE=slurm.pmix.6.1" + step, "srun --mpi=none 3/4 []"},
		{"PMI_SIZE=4 PMI_JOBID=6.1 SLURM_HET_SIZE=2" + step, "srun --mpi=pmi2 3/4 [MPICH]"},
		{"PALS_RANKID=3" + step, "srun --mpi=cray_shasta 3/4 [MPICH]"},
		{step, "srun --mpi=none 3/4 []"},
		{"PMI_SIZE=5 PMI_RANK=2", "a PMI launcher 2/5 [MPICH]"},
		{"PMIX_RANK=2", "a PMIx launcher 2/0 [Open MPI]"},
	} {
		if got := summary(describe(variables(c[0]))); got != c[1] {
			t.Errorf("%q: got %q, want %q", c[0], got, c[1])
		}
	}
}

// fakeProc makes each process the child of the one before, with ids from 1. A process is its title, and
// after a bar the variables that it began with. One whose title is "prompt" is an interactive shell.
func fakeProc(processes []string) fstest.MapFS {
	proc := fstest.MapFS{}
	for parent, text := range processes {
		title, environment, _ := strings.Cut(text, "|")
		ignored := map[bool]string{true: "0000000000380004", false: "0000000000000006"}[title == "prompt"]
		for file, text := range map[string]string{
			"cmdline": title, "environ": strings.ReplaceAll(environment, " ", "\x00"),
			"stat":   fmt.Sprintf("%d (a) b) S %d 1 1 34816 1", parent+1, parent),
			"status": fmt.Sprintf("Name:\ta\nPPid:\t%d\nSigIgn:\t%s\n", parent, ignored),
		} {
			if title != "hidden" {
				proc[fmt.Sprintf("%d/%s", parent+1, file)] = &fstest.MapFile{Data: []byte(text)}
			}
		}
	}
	return proc
}

func TestLeftOverVariablesMakeNoRank(t *testing.T) {
	const (
		inStep, inBatch = "slurmstepd: [7.0]", "slurmstepd: [7.batch]"
		step            = "SLURM_JOB_ID=7 SLURM_TASK_PID=2 SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 SLURM_NODEID=0 PMI_SIZE=4 "
		pty             = step + "SLURM_PTY_PORT=9 "
		outer, inner    = "OMPI_COMM_WORLD_SIZE=3 PMIX_NAMESPACE=a", "OMPI_COMM_WORLD_SIZE=3 PMIX_NAMESPACE=b"
		srun, mpirun    = "srun --mpi=pmi2 0/4 [MPICH]", "Open MPI's mpirun 0/3 [Open MPI]"
	)
	for name, c := range map[string]struct {
		env       string
		ancestors []string
		want      string
	}{
		"at the prompt":            {pty, []string{inStep, "prompt"}, ""},
		"a script at the prompt":   {pty, []string{inStep, "prompt", "sh"}, ""},
		"a prompt in tmux":         {pty, []string{"init", "tmux", "prompt"}, ""},
		"mpirun at the prompt":     {pty + inner, []string{inStep, "prompt|" + pty, "mpirun"}, mpirun},
		"srun at the prompt":       {pty, []string{inStep}, srun},
		"a wrapper under --pty":    {pty, []string{inStep, "sh"}, srun},
		"a job from a step":        {step, []string{inBatch, "sh"}, ""},
		"the same, by exec":        {step, []string{inBatch}, ""},
		"the same, with hidepid":   {step + "SLURM_GTIDS=0 SLURM_STEP_TASKS_PER_NODE=2(x2)", []string{"hidden", "sh"}, ""},
		"one task a node, hidepid": {step + "SLURM_GTIDS=0 SLURM_STEP_TASKS_PER_NODE=1(x4)", []string{"hidden", "sh"}, srun},
		"a job from mpirun's rank": {"SLURM_JOB_ID=7 " + outer, []string{inBatch, "sh|" + outer}, ""},
		"mpirun in that job":       {step + inner, []string{inBatch, "sh|" + step + outer, "mpirun"}, mpirun},
		"srun in that job":         {step + outer, []string{inStep, "sh|" + step + outer}, srun},
		"mpirun through ssh":       {step + outer, []string{"sshd", "orted"}, mpirun},
	} {
		processes := append(slices.Clone(c.ancestors), "tlbo-mpi|"+c.env)
		if got := summary(detect(variables(c.env), fakeProc(processes), len(processes))); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestGrantedCores(t *testing.T) {
	root := fstest.MapFS{"spool/hosts": {Data: []byte("b.site 9 q@b UNDEFINED\na.site 2 q@a UNDEFINED\na 1 r@a UNDEFINED\n")}}
	for settings, want := range map[string]int{
		"": 0, "NCPUS=4": 4, "NCPUS=many": 0, "NCPUS=-1": 0, "PBS_NUM_PPN=6": 6, "SLURM_CPUS_ON_NODE=5": 5,
		"LSB_DJOB_NUMPROC=8": 8, "LSB_DJOB_NUMPROC=8,LSB_MCPU_HOSTS=b 5 a 3": 3, "LSB_DJOB_NUMPROC=8,LSB_MCPU_HOSTS=b": 8,
		"NSLOTS=12": 12, "NSLOTS=12,PE_HOSTFILE=/spool/hosts": 3, "NSLOTS=12,PE_HOSTFILE=/gone": 12,
	} {
		if got := GrantedCores(NewEnvironment(strings.Split(settings, ",")), root, "a.site"); got != want {
			t.Errorf("%s: got %d, want %d", settings, got, want)
		}
	}
}

func TestWithoutRank(t *testing.T) {
	entries := func(names string) []string { return strings.Fields(strings.ReplaceAll(names+" ", " ", "=1 ")) }
	kept := entries("SLURM_JOB_ID SLURM_JOB_NODELIST SLURM_TASKS_PER_NODE SLURM_TMPDIR SLURM_SUBMIT_DIR " +
		"SLURM_ARRAY_TASK_ID SLURM_CPUS_PER_TASK SLURM_CONF PMIX_MCA_gds PMIX_INSTALL_PREFIX PRTE_MCA_plm " +
		"OMPI_MCA_coll OMPI_MCA_orte_launch_agent OMPI_MCA_rmaps_base_oversubscribe OMPI_CC HYDRA_BOOTSTRAP HOME")
	batch := slices.Concat(kept, entries("SLURM_PROCID SLURM_LOCALID SLURM_CPU_BIND PMIX_DEBUG OMPI_MCA_pmix"))
	if got := WithoutRank(batch); !slices.Equal(got, batch) {
		t.Errorf("with no launcher, got %v", got)
	}
	for _, rank := range []string{
		"SLURM_STEP_ID SLURM_STEPID SLURM_STEP_NUM_TASKS SLURM_SRUN_COMM_PORT", "PMI_SIZE PMI_FD HYDI_CONTROL_FD",
		"OMPI_COMM_WORLD_SIZE OMPI_MCA_orte_hnp_uri OMPI_MCA_orte_launch", "PMIX_RANK PMIX_SERVER_URI4", "PALS_RANKID",
	} {
		if got := WithoutRank(slices.Concat(batch, entries(rank))); !slices.Equal(got, kept) {
			t.Errorf("with %s, got %v", rank, got)
		}
	}
}
