package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/atomicfile"
)

// Open takes a folder for a job, and returns what it already holds of that job. It refuses a folder
// that another job is using, that holds another job or, without resume, that holds any results.
func Open(dir string, job Job, resume bool) (*Folder, *Contents, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, nil, fmt.Errorf("cannot make the result folder: %w", err)
	}
	lock, warnings, err := takeLock(dir)
	if err != nil {
		return nil, nil, err
	}
	contents, err := adopt(dir, job, resume)
	var runs *os.File
	if err == nil {
		if runs, err = prepare(dir, contents); err != nil {
			err = fmt.Errorf("%w: %w", ErrWrite, err)
		}
	}
	if err != nil {
		lock.Close()
		return nil, nil, err
	}
	contents.Warnings = append(contents.Warnings, warnings...)
	return newFolder(dir, lock, runs, contents), contents, nil
}

func adopt(dir string, job Job, resume bool) (*Contents, error) {
	stored, err := Read(dir)
	switch {
	case errors.Is(err, ErrNoJob):
		for _, name := range []string{runsFile, summaryFile, "runs.csv", "report.html", checkpointDir} {
			if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
				return nil, fmt.Errorf("%s holds %s but no %s, and would be overwritten; choose another folder",
					dir, name, jobFile)
			}
		}
		return &Contents{Job: job}, nil
	case err != nil:
		return nil, err
	case stored.wholeLines == 0 && !slices.ContainsFunc(stored.Checkpoints, hasState):
		return &Contents{Job: job}, nil // an attempt that came to nothing
	case !resume:
		return nil, fmt.Errorf("%s already holds results; add --resume to go on with them, or choose another folder", dir)
	}
	if found := difference(&stored.Job, &job); found != "" {
		return nil, fmt.Errorf("cannot resume the job in %s: %s; repeat that job, or choose another folder", dir, found)
	}
	if stored.Engine != job.Engine {
		stored.Warnings = append(stored.Warnings, fmt.Sprintf("engine %d began this job, and this is engine %d: "+
			"its %d finished runs are kept, and the others start afresh", stored.Engine, job.Engine, len(stored.Runs)))
		stored.Engine, stored.Checkpoints = job.Engine, nil
	}
	if stored.Settings.Runs != job.Settings.Runs {
		stored.Settings.Runs, stored.Command = job.Settings.Runs, job.Command
	}
	return stored, nil
}

func hasState(c Checkpoint) bool { return len(c.State) > 0 }

// prepare writes job.json, and opens runs.jsonl after its last whole line.
func prepare(dir string, c *Contents) (*os.File, error) {
	atomicfile.Sweep(dir)
	atomicfile.Sweep(filepath.Join(dir, checkpointDir))
	if len(c.Checkpoints) == 0 {
		removeCheckpoints(dir) // any that are there are of no use
	}
	if len(c.Runs) < len(c.Problems)*c.Settings.Runs {
		os.Remove(filepath.Join(dir, summaryFile)) // it may say that a smaller job is complete
	}
	if err := writeJSON(filepath.Join(dir, jobFile), c.Job); err != nil {
		return nil, err
	}
	runs, err := os.OpenFile(filepath.Join(dir, runsFile), os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, err
	}
	last := []byte{'\n'}
	if err = runs.Truncate(c.wholeLines); err == nil && c.wholeLines > 0 {
		_, err = runs.ReadAt(last, c.wholeLines-1)
	}
	if err == nil && last[0] != '\n' {
		_, err = io.WriteString(runs, "\n")
	}
	if err != nil {
		runs.Close()
		return nil, err
	}
	syncDir(dir)
	return runs, nil
}

// syncDir makes new names last through a power cut, on the file systems that can.
func syncDir(dir string) {
	if folder, err := os.Open(dir); err == nil {
		_ = folder.Sync()
		folder.Close()
	}
}

func writeJSON(path string, value any) error {
	var text bytes.Buffer
	if err := WriteJSON(&text, value); err != nil {
		return err
	}
	return atomicfile.Write(path, text.Bytes())
}

// WriteJSON writes a document as all of the program's are: indented, and with "<=" left readable.
func WriteJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	return encoder.Encode(value)
}
