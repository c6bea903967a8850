package mpiwire

import (
	"fmt"
	"strings"
	"testing"
)

// variables makes an environment from "A=1 B=2".
func variables(settings string) environment {
	values := map[string]string{}
	for setting := range strings.FieldsSeq(settings) {
		name, value, _ := strings.Cut(setting, "=")
		values[name] = value
	}
	return func(name string) string { return values[name] }
}

func TestDetectLauncher(t *testing.T) {
	const step = " SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=3"
	for _, c := range [][2]string{
		{"", ""},
		{"SLURM_NTASKS=3 SLURM_PROCID=0", ""},
		{"SLURM_STEP_NUM_TASKS=1", ""},
		{"OMPI_COMM_WORLD_SIZE=2 OMPI_COMM_WORLD_RANK=1 PMIX_RANK=1" + step, "Open MPI's mpirun 1/2 [Open MPI]"},
		{"PMI_SIZE=2 PMI_RANK=1 MPI_LOCALNRANKS=2" + step, "MPICH's mpirun (Hydra) 1/2 [MPICH]"},
		{"PMI_PORT=a:1 PMI_ID=2", "MPICH's mpirun (Hydra) 2/0 [MPICH]"},
		{"PMI_SIZE=4 PMI_RANK=3" + step, "srun --mpi=pmi2 3/4 [MPICH]"},
		{"PMIX_RANK=3" + step, "srun --mpi=pmix 3/4 [Open MPI MPICH]"},
		{"PALS_RANKID=3" + step, "srun --mpi=cray_shasta 3/4 [MPICH]"},
		{step, "srun --mpi=none 3/4 []"},
		{"PMI_SIZE=5 PMI_RANK=2", "a PMI launcher 2/5 [MPICH]"},
		{"PMIX_RANK=2", "a PMIx launcher 2/0 [Open MPI]"},
	} {
		got := ""
		if l := detectLauncher(variables(c[0])); l != nil {
			got = fmt.Sprintf("%s %d/%d %v", l.name, l.rank, l.size, l.abis)
		}
		if got != c[1] {
			t.Errorf("%q: got %q, want %q", c[0], got, c[1])
		}
	}
}

func TestSrunWithoutMPIIsRefused(t *testing.T) {
	t.Setenv("SLURM_STEP_NUM_TASKS", "4")
	t.Setenv("SLURM_PROCID", "2")
	w, err := Open("")
	if w != nil || !strings.Contains(fmt.Sprint(err), "srun --mpi=pmix") || LaunchRank() != 2 {
		t.Errorf("got %v, %v on rank %d", w, err, LaunchRank())
	}
}

func TestMissingLibraryIsRefused(t *testing.T) {
	// No library has this ABI, so the search fails as on a machine without MPI.
	_, err := chooseLibrary(&launcher{name: "mpirun", abis: []ABI{"Other MPI"}}, "")
	for _, want := range []string{"mpirun needs Other MPI", "looked for libmpi", "--mpi-library"} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q lacks %q", err, want)
		}
	}
}

func TestBadStartLimitIsRefused(t *testing.T) {
	for _, text := range []string{"10", "-1s"} {
		if _, err := new(launcher).startLimit(variables(startLimitVariable + "=" + text)); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestShortVersion(t *testing.T) {
	for text, want := range map[string]string{
		"Open MPI v4.1.4, package: Debian OpenMPI\x00":     "Open MPI v4.1.4",
		"MPICH Version:\t4.0.2\nMPICH Release date: Thu\n": "MPICH 4.0.2",
	} {
		if got := shortVersion([]byte(text)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
