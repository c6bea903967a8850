package store

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A scan is what reading a journal found besides its rows.
type scan struct {
	wholeLines int64 // the bytes before any torn last row
	damaged    int   // lines
}

// scanRows gives visit each row of a file that belongs to the job, until that returns false. It reuses the call.
func (j *Job) scanRows(path string, visit func(*Call) bool) (found scan, err error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return found, nil
	}
	if err != nil {
		return found, err
	}
	defer file.Close()
	var call Call
	for lines := bufio.NewReaderSize(file, 1<<16); err == nil; {
		var line []byte
		if line, err = lines.ReadBytes('\n'); err != nil && !errors.Is(err, io.EOF) {
			return found, err
		}
		row, whole := findRow(line)
		valid := row != nil && parseRow(row, &call) && j.HoldsCall(&call)
		if err == nil || valid {
			found.wholeLines += int64(len(line))
		}
		if (!valid || !whole) && err == nil && len(bytes.TrimSpace(line)) > 0 {
			found.damaged++
		}
		if valid && !visit(&call) {
			break
		}
	}
	return found, nil
}

// HoldsCall reports whether a call belongs to the job.
func (j *Job) HoldsCall(c *Call) bool {
	if c.Problem < 0 || c.Problem >= len(j.Problems) || c.Run < 1 || c.Run > j.Settings.Runs {
		return false
	}
	p := &j.Problems[c.Problem]
	return len(c.X) == len(p.Variables) && len(c.Outputs) == 1+len(p.Constraints)+len(p.Outputs) &&
		(len(c.Sides) == 0 || len(c.Sides) == 2*len(p.Constraints))
}

// Calls returns the journal's calls in the order in which they ended, or nil if there is no journal. It reads
// them from disk each time, and reuses the call.
func (c *Contents) Calls() iter.Seq[*Call] {
	path := filepath.Join(c.dir, journalFile)
	if _, err := os.Stat(path); err != nil || c.dir == "" {
		return nil
	}
	return func(yield func(*Call) bool) {
		// Read has told of whatever is wrong with the file.
		_, _ = c.scanRows(path, func(call *Call) bool { return call.Status == evaluate.Withdrawn || yield(call) })
	}
}

// Points gives visit all that the folder knows of its objectives: what its job reused, and then the
// journal's rows, withdrawals among them. It reuses the call.
func (c *Contents) Points(visit func(call *Call, reused bool)) error {
	for _, name := range []string{reusedFile, journalFile} {
		each := func(call *Call) bool {
			visit(call, name == reusedFile)
			return true
		}
		if _, err := c.scanRows(filepath.Join(c.dir, name), each); err != nil {
			return err
		}
	}
	return nil
}

// hasValue reports whether any call of the journal succeeded.
func (c *Contents) hasValue() (found bool, err error) {
	// The reused points may be all that is left of a job that this one overwrote.
	for _, name := range []string{journalFile, reusedFile} {
		_, err = c.scanRows(filepath.Join(c.dir, name), func(call *Call) bool {
			found = call.Status == evaluate.OK
			return !found
		})
		if found || err != nil {
			break
		}
	}
	return found, err
}

// readJournal brings the unfinished runs up to date with their calls. With keep, it also caches their results.
func (c *Contents) readJournal(keep bool) error {
	finished := make(map[runID]bool, len(c.Runs))
	for i := range c.Runs {
		finished[idOf(&c.Runs[i])] = true
	}
	unfinished := map[runID]*Checkpoint{}
	for i := range c.Checkpoints {
		unfinished[idOf(&c.Checkpoints[i].Run)] = &c.Checkpoints[i]
	}
	calls, path := map[runID]int64{}, filepath.Join(c.dir, journalFile)
	found, err := c.scanRows(path, func(call *Call) bool {
		id := runID{call.Problem, call.Run}
		if c.NoteCall(&call.Call); finished[id] {
			return true
		}
		u := unfinished[id]
		if u == nil {
			u = &Checkpoint{Run: results.Run{Problem: id.problem, Run: id.run, Started: call.Started, Rank: call.Rank,
				Solution: results.Solution{Cost: results.Float(math.NaN()), Violation: results.Float(math.NaN())}}}
			unfinished[id] = u
		}
		if keep && u.Known == nil {
			u.Known = &evaluate.Cache{Noisy: c.Settings.Noisy}
		}
		if keep {
			u.Known.Add(&call.Call)
		}
		if call.Status != evaluate.Withdrawn {
			calls[id]++
			u.Run.Calls = max(u.Run.Calls, calls[id])
			Advance(&u.Run, &c.Problems[id.problem].Description, &call.Call)
		}
		return true
	})
	if c.journalLength = found.wholeLines; found.damaged > 0 {
		c.Warnings = append(c.Warnings, fmt.Sprintf("%s is damaged in %d of its lines; the calls there are lost, "+
			"and are made again if a run needs them", path, found.damaged))
	}
	all := make([]Checkpoint, 0, len(unfinished))
	for _, u := range unfinished {
		all = append(all, *u)
	}
	c.Checkpoints = slices.SortedFunc(slices.Values(all), func(a, b Checkpoint) int {
		return cmp.Or(cmp.Compare(a.Run.Problem, b.Run.Problem), cmp.Compare(a.Run.Run, b.Run.Run))
	})
	return err
}

// NoteCall counts a row of the journal.
func (c *Contents) NoteCall(call *evaluate.Call) {
	if call.Status != evaluate.Withdrawn {
		c.recorded, c.recordedSeconds = c.recorded+1, c.recordedSeconds+call.Ended-call.Started
	}
	c.lastCall = max(c.lastCall, call.Ended)
}
