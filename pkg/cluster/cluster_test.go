package cluster_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/cluster"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// bowl is a job on a Go function, which calls visit at every point.
func bowl(visit func()) cluster.Job {
	objective := tlbo.Func(func(x []float64) float64 {
		visit()
		return math.Abs(x[0]-1) + math.Abs(x[1]+2)
	})
	return cluster.Job{
		Problems: []*tlbo.Problem{{Name: "bowl", Variables: tlbo.Box(2, -5, 5), Objective: objective}},
		Settings: tlbo.Settings{Algorithm: tlbo.SPG, Population: 24, Iterations: 10}, Runs: 3, Workers: 1, Threads: 1,
	}
}

func run(ctx context.Context, t *testing.T, job cluster.Job) (*results.Summary, error) {
	t.Helper()
	c, err := cluster.Join("")
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close(0)
	return c.Run(ctx, job)
}

func bits(t *testing.T, job cluster.Job) string {
	t.Helper()
	summary, err := run(t.Context(), t, job)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	for _, r := range summary.Problems[0].Runs {
		fmt.Fprintln(&text, r.Run, r.Solution, r.Iterations, r.Evaluations, r.Stop)
	}
	return text.String()
}

func TestIdleWorkersEvaluateForTheLastRunWithTheSameBits(t *testing.T) {
	var inFlight, calls atomic.Int64
	var overlapped atomic.Bool
	job := bowl(func() {
		if calls.Add(1); inFlight.Add(1) > 2 {
			overlapped.Store(true)
		}
		time.Sleep(time.Millisecond)
		inFlight.Add(-1)
	})
	alone := bowl(func() {})
	alone.Runs, job.Runs, job.Workers, job.Threads = 1, 1, 4, 2
	if got, want := bits(t, job), bits(t, alone); got != want {
		t.Errorf("got %swant %s", got, want)
	}
	if !overlapped.Load() || calls.Load() != 24*21 {
		t.Errorf("other workers helped: %v; %d calls, want %d", overlapped.Load(), calls.Load(), 24*21)
	}
}

func TestAStoppedJobResumesFromItsCheckpoint(t *testing.T) {
	const perRun = 24 * 21
	ctx, cancel := context.WithCancel(t.Context())
	var calls atomic.Int64
	job := bowl(func() {
		switch calls.Add(1) {
		case perRun + 24*15: // the last of an iteration
			time.Sleep(20 * time.Millisecond)
		case perRun + 24*16:
			cancel()
		default:
			time.Sleep(20 * time.Microsecond)
		}
	})
	job.Out, job.CheckpointEvery = t.TempDir(), 10*time.Millisecond
	summary, err := run(ctx, t, job)
	if !errors.Is(err, cluster.ErrStopped) || summary.Complete || len(summary.Problems[0].Runs) != 1 {
		t.Fatalf("got %+v, %v; want one finished run", summary, err)
	}
	job.Resume = true
	if got, want := bits(t, job), bits(t, bowl(func() {})); got != want {
		t.Errorf("got %swant %s", got, want)
	}
	if repeated := calls.Load() - 3*perRun; repeated > 2*24 {
		t.Errorf("%d evaluations were repeated, more than the iteration that was cut short", repeated)
	}
}

func TestAJobStopsThoughItsObjectiveNeverReturns(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	job := bowl(func() {
		cancel()
		<-t.Context().Done()
	})
	if _, err := run(ctx, t, job); !errors.Is(err, cluster.ErrStopped) {
		t.Errorf("got %v", err)
	}
}

func TestAPanicEndsTheJobAndKeepsFinishedRuns(t *testing.T) {
	var calls atomic.Int64
	summary, err := run(t.Context(), t, bowl(func() {
		if calls.Add(1) == 600 {
			panic("out of chalk")
		}
	}))
	if err == nil || !strings.Contains(err.Error(), "run 2 of bowl: the objective panicked: out of chalk") ||
		len(summary.Problems[0].Runs) != 1 {
		t.Errorf("got %v", err)
	}
}

func TestBadJobsAreInputErrors(t *testing.T) {
	for want, spoil := range map[string]func(*cluster.Job){
		"number of runs is -1": func(j *cluster.Job) { j.Runs = -1 },
		"no problems":          func(j *cluster.Job) { j.Problems = nil },
		"nothing to resume":    func(j *cluster.Job) { j.Resume = true },
		"GB of memory": func(j *cluster.Job) {
			j.Problems[0].Variables, j.Settings.Population = tlbo.Box(100_000, 0, 1), 10_000_000
		},
	} {
		job := bowl(func() {})
		spoil(&job)
		if _, err := run(t.Context(), t, job); !errors.Is(err, cluster.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestADamagedCheckpointGivesWayToNewOnes(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "checkpoints", "1-1.checkpoint")
	launch := func(calls int64) (warnings []string) {
		ctx, cancel := context.WithCancel(t.Context())
		job := bowl(func() {
			if calls--; calls == 0 {
				cancel()
			}
			time.Sleep(200 * time.Microsecond)
		})
		job.Out, job.Resume, job.CheckpointEvery = dir, true, 10*time.Millisecond
		job.OnWarning = func(text string) { warnings = append(warnings, text) }
		if _, err := run(ctx, t, job); !errors.Is(err, cluster.ErrStopped) {
			t.Fatal(err)
		}
		return warnings
	}
	launch(400)
	state, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, append(state, 0), 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
	if first, second := launch(100), launch(100); len(first) != 1 || len(second) != 0 {
		t.Errorf("warned %q, and then %q", first, second)
	}
}

func TestAStopInTheFirstPopulationStillShowsItsBest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	calls := 0
	summary, err := run(ctx, t, bowl(func() {
		if calls++; calls == 5 {
			cancel()
		}
	}))
	if !errors.Is(err, cluster.ErrStopped) || summary.Problems[0].Best == nil {
		t.Errorf("got %+v, %v", summary, err)
	}
}

func TestAGoFunctionsCallsAreRecordedAndItsLimitCanBeRaised(t *testing.T) {
	var calls atomic.Int64
	job := bowl(func() {
		calls.Add(1)
		time.Sleep(1100 * time.Microsecond)
	})
	job.Runs, job.Workers, job.Threads, job.Out, job.Resume = 1, 3, 2, t.TempDir(), true
	bits(t, job)
	whole := bowl(func() {})
	whole.Runs, whole.Settings.Iterations, job.Settings.Iterations = 1, 12, 12
	if got, want := bits(t, job), bits(t, whole); got != want || calls.Load() > 24*25 {
		t.Errorf("%d calls gave %swant %s", calls.Load(), got, want)
	}
	table, _ := os.ReadFile(filepath.Join(job.Out, "evaluations.csv"))
	if rows := strings.Count(string(table), "\n") - 1; int64(rows) != calls.Load() {
		t.Errorf("%d rows for %d calls", rows, calls.Load())
	}
}
