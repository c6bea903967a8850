package store

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
)

func testCall(evaluation int) evaluate.Call {
	return evaluate.Call{Evaluation: int64(evaluation), X: []float64{0.1 * float64(evaluation)},
		Outputs: []float64{math.Inf(-1), 5e-324, math.NaN()}, Status: evaluate.Status(evaluation % 3),
		Message: "a\tb\n\"\xff", Retries: 2, Final: true, Rank: 3, Thread: 4, Started: 0.5, Ended: 1.25}
}

// record opens the folder, and adds calls of run 1.
func record(t *testing.T, dir string, evaluations ...int) {
	t.Helper()
	folder, _, err := Open(dir, testJob(), options(true))
	if err != nil {
		t.Fatal(err)
	}
	defer folder.Close()
	for _, n := range evaluations {
		folder.SaveCalls(0, 1, []evaluate.Call{testCall(n)}, func() {})
	}
	if err := folder.Flush(); err != nil {
		t.Fatal(err)
	}
}

// recorded returns the evaluations of the calls that come back with every bit.
func recorded(t *testing.T, dir string) (evaluations []int, warnings []string) {
	t.Helper()
	c, err := Read(dir)
	if err != nil {
		t.Fatal(err)
	}
	for call := range c.Calls() {
		n := int(call.Evaluation)
		if evaluations = append(evaluations, n); fmt.Sprint(call.Call) != fmt.Sprint(testCall(n)) {
			t.Fatalf("got %+v", call)
		}
	}
	return evaluations, c.Warnings
}

func TestAnyDamagedByteOfTheJournalLosesOnlyItsRow(t *testing.T) {
	dir := t.TempDir()
	record(t, dir, 3, 4, 5)
	path := filepath.Join(dir, journalFile)
	whole, _ := os.ReadFile(path)
	rows := bytes.SplitAfter(whole, []byte("\n"))
	for at := range rows[1] {
		for _, b := range []byte{0, '\n', '\t', '7'} {
			damaged := bytes.Clone(whole)
			if damaged[len(rows[0])+at] = b; bytes.Equal(damaged, whole) {
				continue
			}
			if err := os.WriteFile(path, damaged, 0o666); err != nil {
				t.Fatal(err)
			}
			if got, warnings := recorded(t, dir); fmt.Sprint(got) != "[3 5]" || len(warnings) != 1 {
				t.Fatalf("with %q at byte %d: %v, %q", b, at, got, warnings)
			}
		}
	}
}

func TestAJournalTornAnywhereGoesOnAfterItsLastRow(t *testing.T) {
	dir, first, second := t.TempDir(), appendRow(nil, 0, 1, new(testCall(3))), appendRow(nil, 0, 1, new(testCall(4)))
	record(t, dir)
	for _, n := range []int{1, 9, len(second) / 2, len(second) - 2, len(second) - 1} {
		if err := os.WriteFile(filepath.Join(dir, journalFile), append(first, second[:n]...), 0o666); err != nil {
			t.Fatal(err)
		}
		want := "[3 5]"
		if n == len(second)-1 { // it lacks only its line end
			want = "[3 4 5]"
		}
		record(t, dir, 5)
		if got, warnings := recorded(t, dir); fmt.Sprint(got) != want || len(warnings) > 0 {
			t.Errorf("torn at byte %d: %v, %q", n, got, warnings)
		}
	}
}

func FuzzRow(f *testing.F) {
	f.Add(appendRow(nil, 0, 1, new(testCall(1))))
	f.Fuzz(func(t *testing.T, line []byte) {
		var call, again Call
		findRow(line)
		if len(line) <= checksumLength || !parseRow(line, &call) {
			return
		}
		row, whole := findRow(appendRow(nil, call.Problem, call.Run, &call.Call))
		if !whole || !parseRow(row, &again) || fmt.Sprint(again.X, again.Outputs, again.Message) != fmt.Sprint(call.X, call.Outputs, call.Message) {
			t.Errorf("%+v came back as %+v", call, again)
		}
	})
}
