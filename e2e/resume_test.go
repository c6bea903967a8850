package e2e

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// longJob has runs that outlast many checkpoints, and that never converge.
const longJob = "--json --function rosenbrock --dim 60 --iterations 36000 --runs 6 --checkpoint-every 20ms"

// saved returns the evaluations that a folder holds, and whether some are of an unfinished run.
func saved(dir string) (evaluations int64, midRun bool) {
	contents, err := store.Read(dir)
	if err != nil {
		return 0, false
	}
	for _, r := range contents.Runs {
		evaluations += r.Evaluations
	}
	for _, c := range contents.Checkpoints {
		evaluations, midRun = evaluations+c.Run.Evaluations, midRun || len(c.State) > 0
	}
	return evaluations, midRun
}

func awaitCheckpoint(t *testing.T, dir string, beyond int64) {
	t.Helper()
	eventually(t, "a checkpoint", func() bool {
		evaluations, midRun := saved(dir)
		return midRun && evaluations > beyond
	})
}

// ranked wraps the program so that each rank leaves its process id in a folder.
func ranked(t *testing.T, args ...string) (wrapped []string, signal func(rank int, s syscall.Signal)) {
	dir := t.TempDir()
	wrapped = append([]string{"-c", `echo $$ >"$0/${OMPI_COMM_WORLD_RANK:-$PMI_RANK}"; exec tlbo-mpi "$@"`, dir}, args...)
	return wrapped, func(rank int, s syscall.Signal) {
		text, _ := os.ReadFile(filepath.Join(dir, strconv.Itoa(rank)))
		pid, err := strconv.Atoi(strings.TrimSpace(string(text)))
		if err == nil {
			err = syscall.Kill(pid, s)
		}
		if err != nil {
			t.Errorf("rank %d: %v", rank, err)
		}
	}
}

func TestAJobKilledAtRandomMomentsEndsWithTheSameBits(t *testing.T) {
	want := reference(t, longJob)
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		dir, random := t.TempDir(), rand.New(rand.NewPCG(1, uint64(len(mpi.Name))))
		job := words(longJob, "--resume", "--out", dir)
		for _, ranks := range []int{3, 0, 5, 0, 2} {
			before, _ := saved(dir)
			wrapped, signal := ranked(t, job...)
			cmd := mpi.Command(t, ranks, "sh", wrapped...)
			if ranks == 0 {
				cmd = command(t, "tlbo-mpi", job...)
				signal = func(int, syscall.Signal) { _ = cmd.Process.Kill() }
			}
			p := start(t, cmd)
			awaitCheckpoint(t, dir, before)
			time.Sleep(time.Duration(random.IntN(30_000)) * time.Microsecond)
			signal(0, syscall.SIGKILL)
			if p.Wait() == nil {
				t.Fatal("the job ended before it was killed")
			}
		}
		p := succeed(t, mpi.Command(t, 4, "tlbo-mpi", "--json", "--resume", "--out", dir))
		if sameBits(t, p.summary(), want); strings.Contains(p.stderr.String(), "warning") {
			t.Errorf("something was damaged:\n%s", &p.stderr)
		}
	})
}

func TestTheRunOfAStoppedWorkerGoesToAnother(t *testing.T) {
	want := reference(t, longJob)
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		dir := t.TempDir()
		wrapped, signal := ranked(t, words(longJob, "--worker-timeout", "1s", "--out", dir)...)
		p := start(t, mpi.Command(t, 4, "sh", wrapped...))
		awaitCheckpoint(t, dir, 0)
		signal(2, syscall.SIGSTOP)
		if sameBits(t, p.expect(0).summary(), want); !strings.Contains(p.stderr.String(), "rank 2 has been silent") {
			t.Errorf("got %s", &p.stderr)
		}
	})
}

func TestWorkersLeaveADispatcherThatIsGone(t *testing.T) {
	dir := t.TempDir()
	wrapped, signal := ranked(t, words(longJob, "--iterations", "1e9", "--worker-timeout", "300ms", "--out", dir)...)
	p := start(t, testenv.MPICH(t).Command(t, 3, "sh", wrapped...))
	awaitCheckpoint(t, dir, 0)
	signal(0, syscall.SIGSTOP)
	if p.expect(1); !strings.Contains(p.stderr.String(), "the dispatcher no longer answers") {
		t.Errorf("got %s", &p.stderr)
	}
}

func TestSignalsSaveAndShowTheBestSoFar(t *testing.T) {
	want := reference(t, longJob)
	stopped := func(t *testing.T, p *process, dir string, before int64, s syscall.Signal) {
		t.Helper()
		awaitCheckpoint(t, dir, before)
		if err := p.Process.Signal(s); err != nil {
			t.Fatal(err)
		}
		if summary := p.expect(3).summary(); summary.Complete || summary.Problems[0].Best == nil {
			t.Errorf("after %v: %+v", s, summary)
		}
	}
	dir := t.TempDir()
	job := words(longJob, "--resume", "--out", dir)
	for _, s := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGUSR1} {
		before, _ := saved(dir)
		stopped(t, start(t, command(t, "tlbo-mpi", job...)), dir, before, s)
	}
	testenv.EachMPI(t, func(t *testing.T, mpi testenv.MPI) {
		before, _ := saved(dir)
		stopped(t, start(t, mpi.Command(t, 3, "tlbo-mpi", job...)), dir, before, syscall.SIGUSR1)
	})
	sameBits(t, alone(t, job...), want)
}

func TestAFullDiskLosesNothingThatWasSaved(t *testing.T) {
	dir := t.TempDir()
	job := words("--function F3 --runs 60 --resume --out", dir)
	// Beyond this limit a write fails, part done, just as it does on a full disk.
	limited := append([]string{"-c", `trap '' XFSZ; ulimit -f 40; exec tlbo-mpi "$@"`, "sh"}, job...)
	if p := start(t, command(t, "sh", limited...)).expect(1); !strings.Contains(p.stderr.String(), "--resume") {
		t.Errorf("got %s", &p.stderr)
	}
	before, _ := os.ReadFile(filepath.Join(dir, "runs.jsonl"))
	before = before[:bytes.LastIndexByte(before, '\n')+1]
	sameBits(t, alone(t, job...), alone(t, words("--function F3 --runs 60")...))
	if after, _ := os.ReadFile(filepath.Join(dir, "runs.jsonl")); len(before) == 0 || !bytes.HasPrefix(after, before) {
		t.Errorf("the %d bytes that were saved have changed", len(before))
	}
}

func TestAFolderOfFormat1StillResumes(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/format-1")); err != nil {
		t.Fatal(err)
	}
	stored, err := store.Read(dir)
	if err != nil || len(stored.Runs) == 0 || len(stored.Checkpoints) == 0 || len(stored.Warnings) > 0 {
		t.Fatalf("got %+v, %v", stored, err)
	}
	succeed(t, command(t, "tlbo-mpi", "report", dir))
	p := succeed(t, command(t, "tlbo-mpi", "--json", "--resume", "--out", dir))
	got := p.summary()
	if kept := got.Problems[0].Runs[0]; kept.Cost != stored.Runs[0].Cost || kept.Seconds != stored.Runs[0].Seconds {
		t.Errorf("run 1 was not kept: %+v", kept)
	}
	if stored.Engine == got.Engine {
		if strings.Contains(p.stderr.String(), "afresh") {
			t.Errorf("the checkpoint was not used: %s", &p.stderr)
		}
		want := alone(t, words("--problem testdata/format-1.toml")...)
		for _, s := range []*results.Summary{got, want} { // the stored run has no sides
			p := &s.Problems[0]
			p.Best.Sides, p.Runs[0].Sides = nil, nil
		}
		sameBits(t, got, want)
	}
}

func TestASignalEndsACommandThatIsStuck(t *testing.T) {
	fifo := filepath.Join(t.TempDir(), "problem.toml")
	if err := syscall.Mkfifo(fifo, 0o666); err != nil {
		t.Fatal(err)
	}
	p := start(t, command(t, "tlbo-mpi", "--problem", fifo))
	writer, err := os.OpenFile(fifo, os.O_WRONLY, 0) // returns once the program is reading
	if err == nil {
		defer writer.Close()
		err = p.Process.Signal(syscall.SIGINT)
	}
	if err != nil {
		t.Fatal(err)
	}
	p.expect(3)
}
