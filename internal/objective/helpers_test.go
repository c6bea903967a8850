package objective

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/team"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

var bothProtocols = []string{protocolLines, protocolFile}

// A fixture is an open objective, the hints that it gave, and a folder that its script knows as $D.
type fixture struct {
	*Objective
	t        testing.TB
	dir      string
	evidence evaluate.Evidence
	epoch    time.Time
	mu       sync.Mutex
	hints    []string
}

func open(t testing.TB, spec Spec) *fixture {
	t.Helper()
	f := &fixture{t: t, epoch: time.Now()}
	var err error
	f.Objective, err = Open(spec, Problem{}, func(hint string) {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.hints = append(f.hints, hint)
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := f.Close(); err != nil {
			t.Error(err)
		}
	})
	return f
}

// shell opens a whole shell script.
func shell(t testing.TB, spec Spec, script string) *fixture {
	t.Helper()
	dir := t.TempDir()
	spec.Command = []string{"sh", "-c", "D=$0; " + script, dir}
	f := open(t, spec)
	f.dir = dir
	return f
}

// eachPoint opens a script that runs body for each point, with its numbers in $x and $rest.
func eachPoint(t testing.TB, spec Spec, body string) *fixture {
	t.Helper()
	if spec.Protocol == protocolFile {
		return shell(t, spec, `read x rest <"$1"; `+body)
	}
	return shell(t, spec, "while read x rest; do "+body+"\ndone")
}

func inBothProtocols(t *testing.T, test func(t *testing.T, spec Spec)) {
	t.Parallel()
	for _, protocol := range bothProtocols {
		t.Run(protocol, func(t *testing.T) {
			t.Parallel()
			test(t, Spec{Protocol: protocol})
		})
	}
}

func (f *fixture) program() *program { return f.source.(*program) }

func (f *fixture) batch(points ...[]float64) *tlbo.Batch {
	batch := &tlbo.Batch{Points: points}
	for range points {
		batch.Outputs = append(batch.Outputs, make([]float64, f.spec.outputs()))
	}
	return batch
}

// through returns a function that takes a batch through one queue, and calls every point each time.
func (f *fixture) through(ctx context.Context, batch *tlbo.Batch, plain bool) func() error {
	q := evaluate.NewQueue(ctx, evaluate.Config{Objective: f.Declare(), Host: evaluate.Host{Epoch: f.epoch, Evidence: &f.evidence},
		Dim: len(batch.Points[0]), Constraints: search.Constraints{Equality: make([]bool, len(batch.Outputs[0])-1)},
		Threads: 1, Team: team.New(), Noisy: true, Plain: plain})
	f.t.Cleanup(q.Close)
	source := func(i int, x []float64) { copy(x, batch.Points[i]) }
	return func() error {
		q.Begin(len(batch.Points), 1, source)
		err := q.Evaluate(1)
		for i, row := range batch.Outputs {
			copy(row, q.Outputs[i])
			batch.Retries += q.Retries[i]
		}
		return err
	}
}

func (f *fixture) Evaluate(ctx context.Context, batch *tlbo.Batch) error {
	return f.through(ctx, batch, false)()
}

func (f *fixture) FirstFailure() error { return f.evidence.FirstFailure() }

// try evaluates points of one variable.
func (f *fixture) try(ctx context.Context, xs ...float64) (costs []float64, retries int, err error) {
	var points [][]float64
	for _, x := range xs {
		points = append(points, []float64{x})
	}
	batch := f.batch(points...)
	err = f.Evaluate(ctx, batch)
	for _, out := range batch.Outputs {
		costs = append(costs, out[0])
	}
	return costs, batch.Retries, err
}

// expect compares the costs of xs, written out, and the number of retries.
func (f *fixture) expect(xs []float64, costs string, retries int) {
	f.t.Helper()
	got, gotRetries, err := f.try(f.t.Context(), xs...)
	if text := written(got); err != nil || text != costs || gotRetries != retries {
		f.t.Errorf("costs %s with %d retries and error %v; want %s with %d (first failure: %v)",
			text, gotRetries, err, costs, retries, f.FirstFailure())
	}
}

// inBackground evaluates one point, and delivers the error.
func (f *fixture) inBackground(ctx context.Context, x float64) <-chan error {
	done := make(chan error, 1)
	go func() {
		_, _, err := f.try(ctx, x)
		done <- err
	}()
	return done
}

func (f *fixture) countHints(text string) int {
	f.mu.Lock()
	defer f.mu.Unlock()
	return strings.Count(strings.Join(f.hints, "\n"), text)
}

func written(values []float64) string {
	return strings.TrimSpace(string(new(Problem).appendPoint(nil, values)))
}

func upTo(n int) []float64 {
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = float64(i + 1)
	}
	return xs
}

func wantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("the error lacks %q: %v", part, err)
		}
	}
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("never happened: %s", what)
		}
	}
}

// awaitWords returns the words of a file once it has that many.
func awaitWords(t testing.TB, path string, count int) (words []string) {
	t.Helper()
	eventually(t, "a script wrote "+path, func() bool {
		text, _ := os.ReadFile(path)
		words = strings.Fields(string(text))
		return len(words) >= count
	})
	return words
}

func awaitDeath(t testing.TB, pids ...string) {
	t.Helper()
	ps := testenv.Need(t, "ps")
	for _, pid := range pids {
		if _, err := strconv.Atoi(pid); err != nil {
			t.Fatal(err)
		}
		eventually(t, "process "+pid+" ended", func() bool {
			state, _ := exec.Command(ps, "-o", "stat=", "-p", pid).Output()
			return len(state) == 0 || state[0] == 'Z'
		})
	}
}

func writeFile(t testing.TB, dir, name, text string, mode os.FileMode) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), mode); err != nil {
		t.Fatal(err)
	}
	return path
}

func compile(t testing.TB, compiler, output string, arguments ...string) string {
	t.Helper()
	cmd := exec.Command(testenv.Need(t, compiler), append([]string{"-O2", "-o", output}, arguments...)...)
	if text, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", cmd, err, text)
	}
	return output
}

func compileLibrary(t testing.TB, compiler string, arguments ...string) string {
	t.Helper()
	return compile(t, compiler, filepath.Join(t.TempDir(), "lib.so"), append(arguments, "-shared", "-fPIC")...)
}
