package store

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// Options say what Open is to do with what a folder holds.
type Options struct {
	Resume, Overwrite bool
	// Given are the job's settings before their defaults were filled in.
	Given tlbo.Settings
	// Cheap reports whether a finished run could be made again at no cost worth counting.
	Cheap func(*results.Run) bool
	// Reuse, if set, returns the points that a job takes over as it begins. It may read this very folder.
	Reuse func() ([]Call, error)
}

// Open takes a folder for a job, and returns what it already holds of that job. It refuses a folder that
// another job is using. One that holds any result is refused too, unless this job resumes or overwrites it.
func Open(dir string, job Job, o Options) (*Folder, *Contents, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, nil, fmt.Errorf("cannot make the result folder: %w", err)
	}
	lock, warnings, err := takeLock(dir)
	if err != nil {
		return nil, nil, err
	}
	contents, err := adopt(dir, job, o)
	var runs *os.File
	if err == nil {
		if runs, err = contents.prepare(); err != nil {
			err = fmt.Errorf("%w: %w", ErrWrite, err)
		}
	}
	if err != nil {
		lock.Close()
		return nil, nil, err
	}
	contents.Warnings = append(contents.Warnings, warnings...)
	return newFolder(lock, runs, contents), contents, nil
}

func adopt(dir string, job Job, o Options) (*Contents, error) {
	if o.Overwrite {
		return begin(dir, job, o)
	}
	stored, err := readRuns(dir)
	if errors.Is(err, ErrNoJob) {
		for _, name := range slices.Concat(resultFiles, []string{checkpointDir}) {
			if exists(filepath.Join(dir, name)) {
				return nil, fmt.Errorf("%s holds %s but no %s, and would be overwritten; choose another folder, "+
					"or add --overwrite", dir, name, jobFile)
			}
		}
		return begin(dir, job, o)
	}
	holds := err == nil && (stored.wholeLines > 0 || slices.ContainsFunc(stored.Checkpoints, hasPoint))
	if err == nil && !holds {
		holds, err = stored.hasValue()
	}
	switch {
	case err != nil:
		return nil, err
	case !holds: // no evaluation ever gave a value, so the objective may since have been mended
		return begin(dir, job, o)
	case !o.Resume:
		return nil, fmt.Errorf("%s already holds results; add --resume to go on with them or --overwrite to replace "+
			"them, or choose another folder", dir)
	}
	return stored, stored.resume(&job, o)
}

func hasPoint(c Checkpoint) bool { return len(c.Run.X) > 0 }

func begin(dir string, job Job, o Options) (c *Contents, err error) {
	c = &Contents{Job: job, dir: dir, fresh: true}
	if o.Reuse != nil {
		c.Reused, err = o.Reuse()
	}
	return c, err
}

// resume makes the stored contents those of a job that goes on with them.
func (c *Contents) resume(job *Job, o Options) error {
	raised := c.raised(o.Given)
	if found := difference(&c.Job, job, raised, o.Given); found != "" {
		return fmt.Errorf("cannot resume the job in %s: %s; repeat that job, or start another with --reuse %[1]s "+
			"in another folder", c.dir, found)
	}
	sameEngine := c.Engine == job.Engine
	c.reopen(raised, func(r *results.Run) bool { return sameEngine && o.Cheap(r) })
	if err := c.readJournal(true); err != nil {
		return err
	}
	if !sameEngine {
		c.Warnings = append(c.Warnings, fmt.Sprintf("engine %d began this job, and this is engine %d: its %d finished "+
			"runs are kept, and the others go on from their best points", c.Engine, job.Engine, len(c.Runs)))
		for i := range c.Checkpoints {
			c.Checkpoints[i].State = c.fromBestPoint(&c.Checkpoints[i].Run)
		}
		c.Engine, c.statesChanged = job.Engine, true
	}
	was := c.Settings
	if takeLimits(&was, job.Settings, raised); was != c.Settings {
		c.keepPlans()
		c.statesChanged = true
	}
	was.Runs = job.Settings.Runs
	c.takeChanges(job, was)
	_, err := c.scanRows(filepath.Join(c.dir, reusedFile), func(call *Call) bool {
		c.Reused = append(c.Reused, call.Clone())
		return true
	})
	return err
}

// takeChanges takes over what a resumed job may change.
func (c *Contents) takeChanges(job *Job, settings results.Settings) {
	changed := settings != c.Settings
	for i := range c.Problems {
		was, now := &c.Problems[i], &job.Problems[i]
		for _, path := range was.ChangedFiles(now) {
			c.Warnings = append(c.Warnings, fmt.Sprintf("%s has changed since the job was last launched; if that "+
				"changes its results, the earlier ones no longer hold, and --overwrite starts again", path))
		}
		if settings.MaxEvaluations != c.Settings.MaxEvaluations {
			was.MaxEvaluations = settings.MaxEvaluations
		}
		changed = changed || !reflect.DeepEqual(generic(was.Definition), generic(now.Definition))
		if was.Files != nil { // a file that has come since is the objective's own
			maps.DeleteFunc(now.Files, func(path, _ string) bool { return was.Files[path] == "" })
		}
		was.Definition, was.Files, was.Bounds, was.Relations = now.Definition, now.Files, now.Bounds, now.Relations
	}
	if changed {
		c.Command = job.Command
	}
	c.Settings, c.Record = settings, cmp.Or(job.Record, c.Record)
}
