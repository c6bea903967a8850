package e2e

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

// keepCoresBusy computes on every core until the test ends.
func keepCoresBusy(t *testing.T) {
	var over atomic.Bool
	before := runtime.GOMAXPROCS(2 * runtime.NumCPU())
	t.Cleanup(func() {
		over.Store(true)
		runtime.GOMAXPROCS(before)
	})
	for range runtime.NumCPU() {
		go func() {
			for !over.Load() {
				continue
			}
		}()
	}
}

// MPICH 4.2 fails a job whose ranks leave without its exit handler, but only if it loses a race.
func TestEveryJobEndsCleanlyOnABusyMachine(t *testing.T) {
	const job = "--function F1 --iterations 20 --runs 2"
	jobs := 20
	if testing.Short() {
		jobs = 2
	}
	want := reference(t, job)
	keepCoresBusy(t)
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		for range jobs {
			p := succeed(t, mpi.Command(t, 3, "tlbo-mpi", words(job, "--json")...))
			if !json.Valid(p.stdout.Bytes()) {
				t.Fatalf("stdout is not one JSON document:\n%s", &p.stdout)
			}
			sameBits(t, p.summary(), want)
		}
		t.Logf("%s: all %d jobs ended cleanly", mpi.Name, jobs)
	})
}

// Open MPI 5 moves part of a line of stdout to stderr if it reads from both at once.
func TestTheLogNeverTearsTheResults(t *testing.T) {
	keepCoresBusy(t)
	for range 4 {
		job := words("--iterations 1 --population 8 --runs 4 --json --out", t.TempDir())
		if p := succeed(t, testenv.OpenMPI(t).Command(t, 2, "tlbo-mpi", job...)); !json.Valid(p.stdout.Bytes()) ||
			!strings.Contains(p.stderr.String(), "\nThe report is") {
			t.Fatalf("part of the results is in the log:\n%s", &p.stderr)
		}
	}
}

// The example leaves through os.Exit. Hydra's log shows, without a race, which ranks said goodbye.
func TestAGoProgramTakesLeaveOfMPICHsLauncher(t *testing.T) {
	mpi := testenv.MPICH(t)
	mpi.Flags = append(mpi.Flags, "-verbose")
	p := succeed(t, mpi.Command(t, 3, "go-example"))
	if n := strings.Count(p.stdout.String(), "cmd=finalize_ack"); n != 3 {
		t.Errorf("%d of 3 ranks took leave", n)
	}
}

func sharedLibrary(t *testing.T, compiler string, arguments ...string) string {
	path := filepath.Join(t.TempDir(), "objective.so")
	succeed(t, command(t, testenv.Need(t, compiler), append([]string{"-shared", "-fPIC", "-o", path}, arguments...)...))
	return path
}

// logged counts a line in all the files of a folder.
func logged(dir, line string) (count int) {
	files, _ := filepath.Glob(filepath.Join(dir, "*"))
	for _, file := range files {
		text, _ := os.ReadFile(file)
		count += bytes.Count(text, []byte(line+"\n"))
	}
	return count
}

func TestALibraryKeepsItsLogsAndRunsItsExitHandlers(t *testing.T) {
	library := sharedLibrary(t, "gfortran", "testdata/logs.c", "testdata/logs.f90")
	job := words("--bounds 0:1 --dim 1 --runs 2 --threads 1 --workers 1 --algorithm seq --population 4 --library", library+":f")
	// logs makes a job leave its files in a new folder.
	logs := func(t *testing.T) string {
		dir := t.TempDir()
		t.Setenv("LOGS", dir)
		return dir
	}
	finished := func(t *testing.T, dir string, evaluations int) {
		t.Helper()
		c, fortran, first := logged(dir, "C"), logged(dir, "Fortran"), logged(dir, "first call")
		if c != evaluations || fortran != c || logged(dir, "exit handler") != first || logged(dir, "destructor") != first {
			t.Errorf("of %d evaluations, C logged %d and Fortran %d; %d processes ran %d handlers and %d destructors",
				evaluations, c, fortran, first, logged(dir, "exit handler"), logged(dir, "destructor"))
		}
	}
	dir := logs(t)
	alone(t, append(job, "--max-evals", "20")...)
	finished(t, dir, 40)
	dir = logs(t)
	succeed(t, command(t, "tlbo-mpi", "eval", "--at", "0", "--library", library+":f"))
	finished(t, dir, 1)
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		dir := logs(t)
		succeed(t, mpi.Command(t, 3, "tlbo-mpi", append(job, "--max-evals", "20")...))
		finished(t, dir, 40)
	})

	// Exit handlers would free what a running call needs.
	t.Run("stopped in the middle of a call", func(t *testing.T) {
		dir := logs(t)
		p := start(t, command(t, "tlbo-mpi", "eval", "--at", "0", "--library", library+":endless"))
		eventually(t, "the call", func() bool { return exists(filepath.Join(dir, "stuck")) })
		_ = p.Process.Signal(syscall.SIGTERM)
		if p.expect(3); logged(dir, "C") != 1 || logged(dir, "Fortran") != 1 || logged(dir, "exit handler") != 0 {
			t.Errorf("got %d, %d and %d lines", logged(dir, "C"), logged(dir, "Fortran"), logged(dir, "exit handler"))
		}
	})
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func TestALibraryLinkedWithMPILeavesSIGHUPAlone(t *testing.T) {
	testenv.MPICH(t)
	library, dir := sharedLibrary(t, "cc", "../examples/c/atoms.c", "-Wl,--no-as-needed", "-l:libmpich.so.12"), t.TempDir()
	// UCX's own default, spelled out, so that only the return of the handlers can help.
	t.Setenv("UCX_DEBUG_SIGNO", "SIGHUP")
	p := start(t, command(t, "tlbo-mpi", words("--dim 12 --bounds=-1:1 --runs 1 --algorithm spg --iterations 1e9 "+
		"--time-limit 1m --checkpoint-every 20ms --out", dir, "--library", library+":energy")...))
	awaitCheckpoint(t, dir, 0)
	_ = p.Process.Signal(syscall.SIGHUP)
	p.expect(3)
}
