package mpiwire

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/ebitengine/purego"

	"github.com/tlbo-mpi/tlbo-mpi/internal/clib"
	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

// finish runs a job and returns what it printed, which must include each of the phrases.
func finish(t *testing.T, cmd *exec.Cmd, status int, phrases ...string) string {
	t.Helper()
	raw, err := cmd.CombinedOutput()
	out := string(raw)
	if cmd.ProcessState.ExitCode() != status {
		t.Fatalf("got %v, want status %d; the job printed:\n%s", err, status, out)
	}
	for _, phrase := range phrases {
		if !strings.Contains(out, phrase) {
			t.Errorf("the output lacks %q:\n%s", phrase, out)
		}
	}
	return out
}

func TestOpenLoadsNothingWithoutALauncher(t *testing.T) {
	t.Setenv("SLURM_NTASKS", "3") // as in a batch script
	if w, err := Open("/no/such/library"); w != nil || err != nil {
		t.Errorf("got %v, %v", w, err)
	}
}

func TestOpenJoinsTheLaunchersWorld(t *testing.T) {
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		want := map[string]string{"openmpi": "Open MPI's mpirun, Open MPI", "mpich": "(Hydra), MPICH"}[mpi.Name]
		finish(t, job(t, mpi, 1, "describe"), 0, "rank 0 of 1", want)
		finish(t, job(t, mpi, 3, "describe"), 0, "rank 0 of 3", "rank 1 of 3", "rank 2 of 3")
	})
}

func TestHydraThroughAPort(t *testing.T) {
	mpi := testenv.MPICH(t)
	mpi.Flags = append(mpi.Flags, "-pmi-port")
	finish(t, job(t, mpi, 2, "describe"), 0, "rank 0 of 2", "rank 1 of 2")
}

func TestTraffic(t *testing.T) {
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		for scenario, ranks := range map[string]int{"exchange": 3, "unread": 2} {
			// MPICH complains in print of any message that is left over.
			if out := finish(t, job(t, mpi, ranks, scenario), 0); out != "" {
				t.Errorf("%s printed:\n%s", scenario, out)
			}
		}
	})
}

func TestRefusalsAppearOnce(t *testing.T) {
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		otherABI := map[string]ABI{"openmpi": MPICH, "mpich": OpenMPI}[mpi.Name]
		other, err := search(otherABI)
		if err != nil {
			testenv.Missing(t, string(otherABI))
		}
		libc, _ := clib.Locate(clib.Symbol(purego.RTLD_DEFAULT, "sigaction"))
		for library, cure := range map[string]string{
			other.Path:         "the mpirun that came with that " + string(otherABI),
			"/no/such/library": "correct --mpi-library",
			libc:               "is not an MPI 3 library",
		} {
			out := finish(t, job(t, mpi, 3, "describe", library), 2, cure)
			if strings.Count(out, "refused:") != 1 || strings.Contains(out, "cores") {
				t.Errorf("want one refusal and no work:\n%s", out)
			}
		}
	})
}

func TestALibraryMissingOnOneRankDoesNotHangTheJob(t *testing.T) {
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		cmd := job(t, mpi, 2, "describe", ":", "-np", "1", os.Args[0], "rank", "describe", "/no/such/library")
		cmd.Env = append(cmd.Env, startLimitVariable+"=1s")
		out, err := cmd.CombinedOutput()
		// Open MPI notices by itself if the rank leaves after the others have begun to join.
		told := strings.Contains(string(out), "has not joined") || strings.Contains(string(out), `calling "init"`)
		if err == nil || !told {
			t.Errorf("%v; the job printed:\n%s", err, out)
		}
	})
}

// MPICH passes the check of its ABI under srun's PMIx, and then makes a world of one.
func TestWorldOfOneIsRefused(t *testing.T) {
	library, err := search(MPICH)
	if err != nil {
		testenv.Missing(t, "MPICH")
	}
	cmd := exec.Command(os.Args[0], "rank", "describe", library.Path)
	cmd.Env = append(os.Environ(), "PMIX_RANK=0", "SLURM_PROCID=0", "SLURM_STEP_NUM_TASKS=3", "UCX_TLS=self,sm")
	finish(t, cmd, 2, "as rank 0 of 3", "makes it rank 0 of 1", "srun --mpi=pmi2 with MPICH",
		"I_MPI_PMI_LIBRARY", "Ubuntu 24.04")
}

func TestSignalHandlersSurvive(t *testing.T) {
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		cmd := job(t, mpi, 2, "signals")
		// A user's own settings switch off the first defence, which leaves the handlers' restoration.
		cmd.Env = append(cmd.Env, "UCX_ERROR_SIGNALS=SIGSEGV", "UCX_DEBUG_SIGNO=SIGHUP")
		stdout, err := cmd.StdoutPipe()
		if err != nil {
			t.Fatal(err)
		}
		cmd.Stderr = cmd.Stdout
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		var lines []string
		for scanner := bufio.NewScanner(stdout); scanner.Scan(); {
			if lines = append(lines, scanner.Text()); slices.Equal(lines, []string{"ready", "ready"}) {
				_ = cmd.Process.Signal(syscall.SIGUSR1)
			}
		}
		out := strings.Join(lines, "\n")
		if err := cmd.Wait(); err != nil || strings.Count(out, "got "+syscall.SIGUSR1.String()) != 2 {
			t.Errorf("%v; the job printed:\n%s", err, out)
		}
	})
}

func TestStoppedRanksHoldUpNothingButClose(t *testing.T) {
	testenv.Need(t, "ps")
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		out := finish(t, job(t, mpi, 4, "stopped"), 5, "close: MPI did not shut down within 300ms", "pid ")
		for line := range strings.Lines(out) {
			var pid int
			if _, err := fmt.Sscanf(line, "pid %d", &pid); err != nil {
				continue
			}
			for deadline := time.Now().Add(patience); isStopped(pid); time.Sleep(10 * time.Millisecond) {
				if time.Now().After(deadline) {
					_ = syscall.Kill(pid, syscall.SIGKILL)
					t.Fatal("a stopped rank outlived Abort")
				}
			}
		}
	})
}

func TestAbortEndsAJobThatRecovers(t *testing.T) {
	mpi := testenv.OpenMPI(t)
	mpi.Flags = append(mpi.Flags, "--enable-recovery")
	cmd := job(t, mpi, 4, "abort")
	out, err := cmd.CombinedOutput()
	// Open MPI 4 loses the status.
	if status := cmd.ProcessState.ExitCode(); status != 0 && status != 7 || strings.Contains(string(out), "nothing arrived") {
		t.Errorf("%v; want all ranks gone with Abort:\n%s", err, out)
	}
}

func TestAbortNeedsNoPoller(t *testing.T) {
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		// Either launcher now and then loses the notice of an abort, but Hydra's log has the request.
		request := ""
		if mpi.Name == "mpich" {
			mpi.Flags, request = append(mpi.Flags, "-verbose"), "exitcode=6"
		}
		finish(t, job(t, mpi, 2, "stuck"), 6, request)
	})
}

// With its clean-up off, Hydra lets the others outlive a rank.
func TestADeadRankHoldsUpNothingButClose(t *testing.T) {
	mpi := testenv.MPICH(t)
	mpi.Flags = append(mpi.Flags, "-disable-auto-cleanup")
	out, _ := job(t, mpi, 3, "dead").CombinedOutput()
	if !strings.Contains(string(out), "close failed: true") {
		t.Errorf("the job printed:\n%s", out)
	}
}
