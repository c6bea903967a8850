package e2e

import (
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// buildModel puts testdata/model.c on PATH as "model", and beside it as a library.
var buildModel = sync.OnceValue(func() error {
	for output, flags := range map[string]string{"model": "", "libmodel.so": "-shared -fPIC"} {
		cmd := exec.Command("cc", words("-O2 -ffp-contract=off "+flags, "-o", filepath.Join(bin, output), "testdata/model.c")...)
		if text, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%w: %s", err, text)
		}
	}
	return nil
})

// A model is testdata/model.c with a log and a result folder of its own.
type model struct {
	t                *testing.T
	log, out, outage string
	environment      []string
}

func newModel(t *testing.T, environment ...string) *model {
	t.Helper()
	testenv.Need(t, "cc")
	if err := buildModel(); err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	m := &model{t: t, log: filepath.Join(dir, "log"), out: filepath.Join(dir, "out"), outage: filepath.Join(dir, "outage")}
	m.environment = slices.Concat(environment, []string{"MODEL_LOG=" + m.log, "MODEL_OUTAGE=" + m.outage})
	return m
}

// asEachKind runs a subtest for each way to call the model, with the flags that name it.
func asEachKind(t *testing.T, test func(t *testing.T, objective string)) {
	for name, flags := range map[string]string{"lines": "--command model", "file": "--command model --protocol file",
		"library": "--library " + filepath.Join(bin, "libmodel.so") + ":cost"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, flags+" ")
		})
	}
}

func (m *model) with(cmd *exec.Cmd) *exec.Cmd {
	cmd.Env = append(cmd.Environ(), m.environment...)
	return cmd
}

func (m *model) args(flags string) []string { return words(flags, "--json", "--out", m.out) }

// start begins a job in the model's folder.
func (m *model) start(flags string) *process {
	return start(m.t, m.with(command(m.t, "tlbo-mpi", m.args(flags)...)))
}

// run makes a whole job, and returns its first run.
func (m *model) run(flags string) results.Run {
	m.t.Helper()
	return m.start(flags).expect(0).summary().Problems[0].Runs[0]
}

// logged returns the fields of each call that has ended: the point, the slot, the evaluation and the folder.
func (m *model) logged() (calls [][]string) {
	text, _ := os.ReadFile(m.log)
	for line := range strings.Lines(string(text)) {
		calls = append(calls, strings.Split(strings.TrimSuffix(line, "\n"), "|"))
	}
	return calls
}

func (m *model) awaitCalls(n int) {
	m.t.Helper()
	eventually(m.t, fmt.Sprint(n, " calls"), func() bool { return len(m.logged()) >= n })
}

// repeats returns how many calls were at a point that had been called before.
func (m *model) repeats() int {
	calls, points := m.logged(), map[string]bool{}
	for _, call := range calls {
		points[call[0]] = true
	}
	return len(calls) - len(points)
}

// recorded returns the journal's calls that succeeded, by their points as the log has them.
func (m *model) recorded() map[string]store.Call {
	m.t.Helper()
	contents, err := store.Read(m.out)
	if err != nil {
		m.t.Fatal(err)
	}
	calls := map[string]store.Call{}
	if contents.Calls() == nil {
		return calls
	}
	for call := range contents.Calls() {
		point := ""
		for _, v := range call.X {
			point += fmt.Sprintf("%.17g ", v)
		}
		if call.Status == evaluate.OK {
			calls[point] = call.Clone()
		}
	}
	return calls
}

// table returns the rows of evaluations.csv by their columns' names.
func (m *model) table() (rows []map[string]string) {
	m.t.Helper()
	text, _ := os.ReadFile(filepath.Join(m.out, "evaluations.csv"))
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(records) == 0 {
		m.t.Fatalf("evaluations.csv has %d lines: %v", len(records), err)
	}
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func write(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func (p *process) mustSay(parts ...string) *process {
	p.t.Helper()
	for _, part := range parts {
		if !strings.Contains(p.stderr.String(), part) {
			p.t.Errorf("%v does not say %q:\n%s", p.Args, part, &p.stderr)
		}
	}
	return p
}

// unbroken returns the summary of a job of the model that takes no time, and is never stopped.
func unbroken(t *testing.T, flags string) *results.Summary {
	t.Helper()
	return newModel(t).start(flags).expect(0).summary()
}
