package store

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/checkpoint"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func testJob() Job {
	return Job{Format: results.Format, Engine: tlbo.Engine,
		Settings: results.Settings{Settings: tlbo.Settings{Algorithm: tlbo.SPG, Seed: math.MaxUint64}, Runs: 3},
		Problems: []Problem{{Description: results.Description{Name: "p", Variables: []string{"x1"}, Constraints: make([]tlbo.Constraint, 2)},
			Definition: []byte(`{"formula":"x1 <= 2","variables":[{"min":0,"max":1}]}`)}}}
}

func testRun(number int) results.Run {
	inf := math.Inf(1)
	return results.Run{Run: number, Evaluations: 9, Stop: tlbo.StopStall, Ended: float64(number),
		Solution: results.Solution{Cost: results.Float(-inf), X: []results.Float{0.1},
			Constraints: []results.Float{results.Float(inf), results.Float(math.NaN())}, Violation: 5e-324},
		History: []tlbo.Sample{{Evaluations: 1, Cost: inf}, {Evaluations: 9, Cost: -2, Feasible: true}}}
}

func options(resume bool) Options {
	return Options{Resume: resume, Cheap: func(*results.Run) bool { return false }}
}

// launch opens the folder, saves some runs and a checkpoint of run 3, and returns what it found there.
func launch(t *testing.T, dir string, job Job, runs ...int) *Contents {
	t.Helper()
	folder, contents, err := Open(dir, job, options(true))
	if err != nil {
		t.Fatal(err)
	}
	defer folder.Close()
	folder.SaveCheckpoint(Checkpoint{Run: testRun(3), State: []byte("state\nof run 3")})
	for _, number := range runs {
		folder.SaveRun(testRun(number), nil)
	}
	if err := folder.Flush(); err != nil {
		t.Fatal(err)
	}
	return contents
}

func TestRunsAndCheckpointsComeBackWithEveryBit(t *testing.T) {
	dir := t.TempDir()
	launch(t, dir, testJob(), 2)
	got := launch(t, dir, testJob(), 3)
	if fmt.Sprint(got.Runs, got.Checkpoints) != fmt.Sprint([]results.Run{testRun(2)},
		[]Checkpoint{{Run: testRun(3), State: []byte("state\nof run 3")}}) {
		t.Errorf("got %+v and %+v", got.Runs, got.Checkpoints)
	}
	if left, _ := os.ReadDir(filepath.Join(dir, checkpointDir)); len(left) > 0 {
		t.Errorf("a finished run leaves %v", left)
	}
}

func TestALastLineTornAnywhereLosesOnlyItself(t *testing.T) {
	dir := t.TempDir()
	launch(t, dir, testJob())
	first, second := encodeLine(testRun(1)), encodeLine(testRun(2))
	for _, n := range []int{0, 1, len(second) / 2, len(second) - 2, len(second) - 1} {
		if err := os.WriteFile(filepath.Join(dir, runsFile), append(first, second[:n]...), 0o666); err != nil {
			t.Fatal(err)
		}
		want := 2
		if n == len(second)-1 { // it lacks only its line end
			want = 3
		}
		launch(t, dir, testJob(), 3)
		if c, err := Read(dir); err != nil || len(c.Runs) != want || len(c.Warnings) > 0 {
			t.Errorf("torn at byte %d: got %+v, %v", n, c, err)
		}
	}
}

func TestADamagedLineIsNamedAndTheOthersAreKept(t *testing.T) {
	dir := t.TempDir()
	launch(t, dir, testJob())
	text := fmt.Appendf(nil, "%s\x00\x00\n%s%[1]s%[3]s", encodeLine(testRun(1)), encodeLine(testRun(2)), encodeLine(testRun(9)))
	if err := os.WriteFile(filepath.Join(dir, runsFile), text, 0o666); err != nil {
		t.Fatal(err)
	}
	if c := launch(t, dir, testJob()); len(c.Runs) != 2 || len(c.Warnings) != 2 || !strings.HasPrefix(c.Warnings[0], "line 2 ") {
		t.Errorf("got %d runs and %q", len(c.Runs), c.Warnings)
	}
}

func TestAChangeIsRefusedByName(t *testing.T) {
	dir := t.TempDir()
	launch(t, dir, testJob(), 1)
	for want, change := range map[string]func(*Job){
		"--seed was 18446744073709551615, and is now 18446744073709551614": func(j *Job) { j.Settings.Seed-- },
		"--max-evals was not set, and is now 5":                            func(j *Job) { j.Settings.MaxEvaluations = 5 },
		`--time-limit was not set, and is now "1m0s"`:                      func(j *Job) { j.Settings.TimeLimit = time.Minute },
		"--runs was 3, and is now 2":                                       func(j *Job) { j.Settings.Runs = 2 },
		"its problem is p, not q":                                          func(j *Job) { j.Problems[0].Name = "q" },
		"in p, variables[1].max was 1, and is now 2": func(j *Job) {
			j.Problems[0].Definition = []byte(`{"formula":"x1 <= 2","variables":[{"min":0,"max":2}]}`)
		},
	} {
		job := testJob()
		change(&job)
		if _, _, err := Open(dir, job, options(true)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnotherEngineKeepsFinishedRunsAndGoesOnFromTheBestPointsOfOthers(t *testing.T) {
	dir, job := t.TempDir(), testJob()
	launch(t, dir, job, 1)
	job.Engine++
	c := launch(t, dir, job)
	if len(c.Runs) != 1 || len(c.Checkpoints) != 1 || len(c.Warnings) != 1 {
		t.Fatalf("got %+v", c)
	}
	if state, err := checkpoint.Decode(c.Checkpoints[0].State); err != nil || state.Earlier.Evaluations != 9 || state.Earlier.X[0] != 0.1 {
		t.Errorf("got %+v, %v", state, err)
	}
}

func TestFoldersThatMustBeLeftAlone(t *testing.T) {
	refused := func(dir string, resume bool, want string) {
		t.Helper()
		if _, _, err := Open(dir, testJob(), options(resume)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	dir := t.TempDir()
	folder, _, err := Open(dir, testJob(), options(false))
	if err != nil {
		t.Fatal(err)
	}
	refused(dir, true, "another job is using")
	folder.Close()
	launch(t, dir, testJob(), 1)
	refused(dir, false, "already holds results")

	if err := os.WriteFile(filepath.Join(dir, jobFile), []byte(`{"format": 99, "settings": 1}`), 0o666); err != nil {
		t.Fatal(err)
	}
	refused(dir, true, "use a newer tlbo-mpi")
	os.Remove(filepath.Join(dir, jobFile))
	refused(dir, true, "would be overwritten")
}

func TestMoreRunsTakeAwayASummaryThatSaysComplete(t *testing.T) {
	dir, job := t.TempDir(), testJob()
	launch(t, dir, job, 1, 2, 3)
	path := filepath.Join(dir, summaryFile)
	if err := writeJSON(path, launch(t, dir, job).Summary()); err != nil {
		t.Fatal(err)
	}
	job.Settings.Runs++
	launch(t, dir, job)
	if _, err := os.Stat(path); err == nil {
		t.Error("it is still there")
	}
}
