package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

func TestThePapersAlgorithmsGoOnUnderALargerLimitAsIfItHadBeenThere(t *testing.T) {
	t.Parallel()
	for _, objective := range []string{"--command model --dim 3 --bounds 0:2", "--function F11 --dim 3"} {
		for _, limits := range [][]string{{"--max-evals 10", "--max-evals 133", "--max-evals 300"}, {"--iterations 2", "--iterations 6"}} {
			m, job := newModel(t), objective+" --algorithm spp --population 24 --runs 2 "
			got := m.start(job + limits[0]).expect(0).summary()
			for _, limit := range limits[1:] {
				got = m.start("--resume " + limit).expect(0).summary()
			}
			want := unbroken(t, job+limits[len(limits)-1])
			if sameBits(t, got, want); m.repeats() > 0 || !slices.Equal(got.Command[len(got.Command)-2:], words(limits[len(limits)-1])) {
				t.Errorf("%s: %d calls were repeated, and the command is %q", job, m.repeats(), got.Command)
			}
		}
	}
}

func TestARunGoesOnFromWhereItIsWheneverItsLimitIsRaised(t *testing.T) {
	t.Parallel()
	const job = "--command model --dim 4 --bounds 0:2 --runs 1 --resume "
	for _, more := range []string{"", " --polish"} {
		finished := newModel(t)
		first := finished.run(job + "--max-evals 160" + more)
		want := finished.start(job + "--max-evals 600" + more).expect(0).summary()
		run := want.Problems[0].Runs[0]
		if run.Cost > max(first.Cost/100, min(first.Cost, 1e-20)) || int(run.Calls) != len(finished.logged()) || run.Calls > 600 || finished.repeats() > 0 {
			t.Errorf("%d calls, %d of them repeats, took %+v to %+v", len(finished.logged()), finished.repeats(), first, run)
		}
		if more != "" {
			continue // a polish that has been made stays made
		}
		killed := newModel(t, "MODEL_MS=3")
		p := killed.start(job + "--max-evals 160 --threads 1")
		killed.awaitCalls(40)
		_ = p.Process.Kill()
		_ = p.Wait()
		if sameBits(t, killed.start(job+"--max-evals 600").expect(0).summary(), want); killed.repeats() > 1 {
			t.Errorf("%d calls were repeated", killed.repeats())
		}
	}
}

func TestWhatAResumeMayChange(t *testing.T) {
	t.Parallel()
	m := newModel(t, "MODEL_MS=5")
	const job = "--command model --dim 2 --bounds 0:2 --runs 1 --max-evals 100000 "
	first := m.run(job + "--time-limit 200ms")
	second := m.run("--resume --time-limit 3s --retries 2 --eval-timeout 1m")
	stored, _ := store.ReadJob(m.out)
	if second.Evaluations <= first.Evaluations || second.Seconds < 3 || m.repeats() > 0 || !strings.Contains(string(stored.Problems[0].Definition), `"retries": 2`) {
		t.Errorf("%+v became %+v, of %s", first, second, stored.Problems[0].Definition)
	}
	for flags, want := range map[string]string{
		"--resume --max-evals 50":  "--max-evals was 100000, and is now 50",
		"--resume --time-limit 1s": `--time-limit was "3s"`,
		job + "--resume":           "--time-limit was \"3s\", and is now not set",
		"--resume --noisy":         "--noisy was not set",
		"--resume --overwrite":     "give one of them",
	} {
		m.start(flags).expect(2).mustSay(want)
	}
}

func TestFoldersOfFormat1TakeLargerLimits(t *testing.T) {
	t.Parallel()
	open := func(name string) (*model, *store.Contents) {
		m := newModel(t)
		if err := os.CopyFS(m.out, os.DirFS(filepath.Join("testdata", name))); err != nil {
			t.Fatal(err)
		}
		stored, err := store.Read(m.out)
		if err != nil || len(stored.Runs) != 1 || len(stored.Checkpoints) != 1 {
			t.Fatalf("got %+v, %v", stored, err)
		}
		return m, stored
	}
	m, stored := open("format-1")
	for _, r := range m.start("--resume --iterations 61000").expect(0).summary().Problems[0].Runs {
		if r.Iterations != 61_000 || r.Run == 1 && r.Compare(stored.Runs[0].Solution, true) > 0 {
			t.Errorf("got %+v", r)
		}
	}

	m, stored = open("format-1-program")
	const job = "--command model --dim 3 --bounds 0:2 --runs 2 --max-evals 200"
	sameBits(t, m.start(job+" --resume").expect(0).summary(), unbroken(t, job))
	if made := int64(len(m.logged())); made == 0 || made > 200-stored.Checkpoints[0].Run.Evaluations+16 {
		t.Errorf("%d calls were made after %d", made, stored.Checkpoints[0].Run.Evaluations)
	}

	// A finished run of that format has no state, so it goes on from its best point.
	m, stored = open("format-1-program")
	got := m.start("--resume --max-evals 500").expect(0).summary().Problems[0].Runs
	if made := len(m.logged()); got[0].Cost >= stored.Runs[0].Cost || got[0].Evaluations != 500 || got[1].Evaluations != 500 || made > 300+440 {
		t.Errorf("%d calls gave %+v", made, got)
	}
}

func TestAFolderWithAnyEvaluationIsReplacedOnlyOnRequest(t *testing.T) {
	t.Parallel()
	const job = "--command model --dim 2 --bounds 0:2 --runs 1 --threads 1 --algorithm spg "
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		m := newModel(t, "MODEL_MS=20")
		p := m.start(job + "--max-evals 1000")
		m.awaitCalls(3)
		_ = p.Process.Signal(signal)
		_ = p.Wait()
		notes := write(t, filepath.Join(m.out, "notes.txt"), "mine")
		m.start(job+"--max-evals 5").expect(2).mustSay("already holds results", "--overwrite")
		m.start(job + "--max-evals 5 --seed 2 --resume").expect(2).mustSay("cannot resume")
		m.run(job + "--max-evals 5 --seed 2 --overwrite")
		if _, err := os.Stat(notes); err != nil || len(m.table()) != 5 {
			t.Errorf("the new job has %d rows; %v", len(m.table()), err)
		}
	}
	// Where nothing ever worked, the mended objective needs no flag.
	m := newModel(t, "MODEL_MS=2", "MODEL_BELOW=9")
	m.start(job + "--max-evals 30").expect(1)
	m.environment[1] = "MODEL_BELOW=0"
	if run := m.run(job + "--max-evals 30"); run.Failures > 0 || len(m.table()) != 30 {
		t.Errorf("got %+v", run)
	}
}

func TestPointsReusedFromAnOverwrittenJobOutliveAKill(t *testing.T) {
	t.Parallel()
	const job = "--command model --dim 2 --bounds 0:2 --runs 1 --max-evals 60 "
	m := newModel(t, "MODEL_MS=2")
	m.run(job)
	m.environment[0] = "MODEL_MS=60000"
	p := m.start(job + "--start 0,0 --overwrite --reuse " + m.out)
	eventually(t, "the earlier job to be replaced", func() bool {
		text, _ := os.ReadFile(filepath.Join(m.out, "job.json"))
		return strings.Contains(string(text), "--start")
	})
	_ = p.Process.Kill()
	_ = p.Wait()
	m.environment[0] = "MODEL_MS=2"
	m.start(job + "--start 0,0").expect(2).mustSay("already holds results")
	m.run(job + "--start 0,0 --resume")
	if text, _ := os.ReadFile(filepath.Join(m.out, "reused.journal")); strings.Count(string(text), "\n") < 60 {
		t.Errorf("got %s", text)
	}
}

func TestAResumeNamesTheFilesThatHaveChanged(t *testing.T) {
	t.Parallel()
	m, dir := newModel(t), t.TempDir()
	program := write(t, filepath.Join(dir, "model.sh"), `while read x; do echo $x >>"$2"; sleep 0.002; echo $x; done`)
	data, own := write(t, filepath.Join(dir, "data"), "1"), write(t, filepath.Join(dir, "log"), "")
	launch := func(evaluations int) string {
		args := append(m.args(fmt.Sprint("--dim 1 --bounds 0:1 --runs 1 --resume --max-evals ", evaluations)),
			"--command", "sh model.sh --data=data "+own+" later")
		cmd := command(t, "tlbo-mpi", args...)
		cmd.Dir = dir
		return succeed(t, cmd).stderr.String()
	}
	launch(20)
	write(t, filepath.Join(dir, "later"), "a word that now names a file")
	if text := launch(40); strings.Contains(text, "warning") {
		t.Errorf("only the program's own log has changed, but:\n%s", text)
	}
	write(t, data, "2")
	write(t, program, `while read x; do echo $x; done`)
	if text := launch(60); !strings.Contains(text, program+" has changed") || !strings.Contains(text, data+" has changed") {
		t.Errorf("got %s", text)
	}
}

func TestReusedPointsAreNotCalledAndTheSearchStartsFromThem(t *testing.T) {
	t.Parallel()
	const job = "--command model --dim 3 --runs 1 --max-evals 300 "
	earlier := newModel(t, "MODEL_MS=2")
	first := earlier.run(job + "--bounds 0:1")
	for _, source := range []string{earlier.out, filepath.Join(earlier.out, "evaluations.csv")} {
		m := newModel(t)
		m.log, m.environment = earlier.log, append(m.environment, "MODEL_LOG="+earlier.log)
		before := m.repeats()
		// The same seed and box ask for the same first points.
		if run := m.run(job + "--bounds 0:1 --max-evals 8 --reuse " + source); run.Calls != 0 || run.Cost != first.Cost || m.repeats() != before {
			t.Errorf("%s: got %+v", source, run)
		}
	}
	// A bound is widened in the same folder, and then that job is resumed, and reused in its turn.
	wider := earlier.run(job + "--bounds 0:1,0:1,0:2 --overwrite --reuse " + earlier.out)
	resumed := earlier.run("--resume --max-evals 400")
	if earlier.repeats() > 0 || wider.Cost > 0.181 || resumed.Evaluations != 400 {
		t.Errorf("%d calls were repeated; got %+v and %+v", earlier.repeats(), wider, resumed)
	}
	if run := newModel(t).run(job + "--bounds 0:1 --max-evals 8 --reuse " + earlier.out); run.Calls != 0 {
		t.Errorf("the first job's points were not handed on: %+v", run)
	}
	newModel(t).start("--command model --dim 2 --bounds 0:1 --reuse " + earlier.out).expect(2).mustSay("its variables are x1, x2, x3")
}

func TestEveryStartIsInTheFirstPopulation(t *testing.T) {
	t.Parallel()
	m := newModel(t)
	table := write(t, filepath.Join(t.TempDir(), "designs.csv"), "x2;x1\r\n0,25;0,5\r\n")
	run := m.run("--command model --bounds 0:2 --runs 1 --threads 1 --max-evals 4 --start 1,2 --start 1.5,1.25 --start 0,0 --reuse " + table)
	var points []string
	for _, call := range m.logged() {
		points = append(points, call[0])
	}
	if !slices.Equal(points, []string{"1 2 ", "1.5 1.25 ", "0 0 ", "0.5 0.25 "}) || !slices.Equal(run.X, []results.Float{1.5, 1.25}) {
		t.Errorf("the calls were %q, and the best is %v", points, run.X)
	}
}
