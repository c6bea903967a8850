package mpiwire

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/launcher"
)

func TestSrunWithoutMPIIsRefused(t *testing.T) {
	t.Setenv("SLURM_STEP_NUM_TASKS", "4")
	t.Setenv("SLURM_PROCID", "2")
	w, err := Open("")
	if w != nil || !strings.Contains(fmt.Sprint(err), "srun --mpi=pmix") || LaunchRank() != 2 {
		t.Errorf("got %v, %v on rank %d", w, err, LaunchRank())
	}
	if w, err := Open("none"); w != nil || err != nil {
		t.Errorf("with MPI off, got %v, %v", w, err)
	}
}

func TestMissingLibraryIsRefused(t *testing.T) {
	// No library has this ABI, so the search fails as on a machine without MPI.
	_, err := chooseLibrary(&launcher.Launcher{Name: "mpirun", Families: []string{"Other MPI"}}, "")
	for _, want := range []string{"mpirun needs Other MPI", "looked for libmpi", "--mpi-library"} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q lacks %q", err, want)
		}
	}
}

func TestBadStartLimitIsRefused(t *testing.T) {
	for _, text := range []string{"10", "-1s"} {
		env := launcher.NewEnvironment([]string{startLimitVariable + "=" + text})
		if _, err := startLimit(new(launcher.Launcher), env); err == nil {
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
