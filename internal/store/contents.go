package store

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// Contents are a job and what has come of it so far.
type Contents struct {
	Job
	Runs        []results.Run // finished, each once
	Checkpoints []Checkpoint  // of unfinished runs
	Reused      []Call        // once the folder is open
	Warnings    []string

	dir string
	// These are the bytes of runs.jsonl and of the journal before any torn last line.
	wholeLines, journalLength int64
	// The journal has so many calls, of so many seconds in all, and the last ended then.
	recorded                  int64
	recordedSeconds, lastCall float64
	// Open has yet to write these changes.
	fresh, reopened, statesChanged bool
}

// A Checkpoint is the best of an unfinished run, and the state from which it goes on.
type Checkpoint struct {
	Run   results.Run
	State []byte
	Known *evaluate.Cache // its calls in the journal, once the folder is open
}

type runID struct{ problem, run int }

func (id runID) String() string { return fmt.Sprintf("%d-%d", id.problem+1, id.run) }

func idOf(r *results.Run) runID { return runID{r.Problem, r.Run} }

// Read returns a folder's contents. A job may be writing to it.
func Read(dir string) (*Contents, error) {
	c, err := readRuns(dir)
	if err != nil {
		return nil, err
	}
	return c, c.readJournal(false)
}

// readRuns reads all but the journal.
func readRuns(dir string) (*Contents, error) {
	job, err := ReadJob(dir)
	if err != nil {
		return nil, err
	}
	c, finished := &Contents{Job: job, dir: dir}, map[runID]bool{}
	if err := c.readLines(filepath.Join(dir, runsFile), finished); err != nil {
		return nil, err
	}
	return c, c.readCheckpoints(filepath.Join(dir, checkpointDir), finished)
}

func (c *Contents) readLines(path string, finished map[runID]bool) error {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	defer file.Close()
	lines := bufio.NewReader(file)
	for number := 1; ; number++ {
		text, readErr := lines.ReadBytes('\n')
		if readErr != nil && readErr != io.EOF {
			return readErr
		}
		run, err := decodeLine(text, &c.Job)
		if err == nil || readErr == nil {
			c.wholeLines += int64(len(text))
		}
		switch {
		case err == nil && !finished[idOf(&run)]:
			c.Runs, finished[idOf(&run)] = append(c.Runs, run), true
		case err != nil && readErr == nil && len(bytes.TrimSpace(text)) > 0:
			c.Warnings = append(c.Warnings, fmt.Sprintf("line %d of %s is ignored: %v", number, path, err))
		}
		if readErr != nil {
			return nil
		}
	}
}

func (c *Contents) readCheckpoints(dir string, finished map[runID]bool) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != checkpointExtension {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		data, err := os.ReadFile(path)
		if errors.Is(err, fs.ErrNotExist) {
			continue // its run has just finished
		}
		if err != nil {
			return err
		}
		head, state, _ := bytes.Cut(data, []byte("\n"))
		if run, err := decodeLine(head, &c.Job); err != nil {
			c.Warnings = append(c.Warnings, fmt.Sprintf("%s is ignored: %v", path, err))
		} else if !finished[idOf(&run)] {
			c.Checkpoints = append(c.Checkpoints, Checkpoint{Run: run, State: state})
		}
	}
	return nil
}

// Seconds returns the job's age when it was last heard of.
func (c *Contents) Seconds() float64 {
	seconds := c.lastCall
	for _, launch := range c.Launches {
		seconds = max(seconds, launch.Ended)
	}
	for i := range c.Runs {
		seconds = max(seconds, c.Runs[i].Ended)
	}
	for i := range c.Checkpoints {
		seconds = max(seconds, c.Checkpoints[i].Run.Ended)
	}
	return seconds
}

// Summary gathers the best solutions and the statistics: line 26 of Algorithm 10.
func (c *Contents) Summary() *results.Summary {
	finished, unfinished := make([][]results.Run, len(c.Problems)), make([][]results.Run, len(c.Problems))
	for _, run := range c.Runs {
		finished[run.Problem] = append(finished[run.Problem], run)
	}
	for _, checkpoint := range c.Checkpoints {
		if run := checkpoint.Run; len(run.X) > 0 {
			unfinished[run.Problem] = append(unfinished[run.Problem], run)
		}
	}
	s := &results.Summary{Format: results.Format, Engine: c.Engine, Version: c.Version, Command: c.Command,
		Complete: len(c.Runs) == len(c.Problems)*c.Settings.Runs, Settings: c.Settings, Seconds: c.Seconds()}
	// A launch that was killed could not say when it ended.
	s.Launches = slices.Clone(c.Launches)
	for i, end := len(s.Launches)-1, s.Seconds; i >= 0; i, end = i-1, s.Launches[i].Started {
		s.Launches[i].Ended = end
	}
	for i, p := range c.Problems {
		s.Problems = append(s.Problems, results.Summarize(p.Description, finished[i], unfinished[i]...))
	}
	return s
}
