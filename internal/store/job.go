// Package store keeps a job in a result folder, so that it can be resumed and reported on.
// docs/files.md describes the files.
package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const (
	jobFile     = "job.json"
	runsFile    = "runs.jsonl"
	summaryFile = "summary.json"
	lockFile    = ".lock"
	journalFile = "evaluations.journal"
	reusedFile  = "reused.journal"

	checkpointDir, checkpointExtension = "checkpoints", ".checkpoint"
	endDir, endExtension               = "ends", ".state"
)

// resultFiles are those that a new job in a folder replaces.
var resultFiles = []string{runsFile, summaryFile, journalFile, "runs.csv", "evaluations.csv", "report.html"}

// ErrNoJob means that no job was ever begun in a folder.
var ErrNoJob = errors.New("no job has been started there")

// ErrWrite marks a fault of the disk, and not of the job, in Open.
var ErrWrite = errors.New("the job cannot be saved")

// A Job is what job.json holds.
type Job struct {
	Format   int              `json:"format"`
	Engine   int              `json:"engine"`
	Version  string           `json:"version,omitempty"`
	Command  []string         `json:"command,omitempty"`
	Settings results.Settings `json:"settings"`
	Problems []Problem        `json:"problems"`
	Record   string           `json:"record,omitempty"`
	Reuse    []string         `json:"reuse,omitempty"`
	Launches []results.Launch `json:"launches,omitempty"`
}

// A Problem is a description for readers, and the definition that it was built from.
type Problem struct {
	results.Description
	Definition json.RawMessage `json:"definition"`
	// Files has the Digests of the program or library, and of the files that it names.
	Files map[string]string `json:"files,omitempty"`
	// Setup is that of evaluate.Objective.
	Setup map[string]string `json:"setup,omitempty"`
}

// Bounds returns the least and the most of each variable.
func Bounds(variables []tlbo.Variable) (bounds [][2]float64) {
	for _, v := range variables {
		if len(v.Values) > 0 {
			v.Min, v.Max = slices.Min(v.Values), slices.Max(v.Values)
		}
		if v.Choices != nil {
			v.Min, v.Max = 1, float64(len(v.Choices))
		}
		bounds = append(bounds, [2]float64{v.Min, v.Max})
	}
	return bounds
}

// ReadJob reads a folder's job.json.
func ReadJob(dir string) (Job, error) {
	path := filepath.Join(dir, jobFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return Job{}, fmt.Errorf("%s has no %s: %w", dir, jobFile, ErrNoJob)
	}
	if err != nil {
		return Job{}, err
	}
	var job Job
	switch err := json.Unmarshal(text, &job); {
	case job.Format > results.Format:
		return Job{}, fmt.Errorf("%s has format %d, and this release reads up to %d; use a newer tlbo-mpi",
			path, job.Format, results.Format)
	case err != nil:
		return Job{}, fmt.Errorf("%s is damaged: %w", path, err)
	case job.Format < 1 || job.Settings.Runs < 1 || len(job.Problems) == 0:
		return Job{}, fmt.Errorf("%s does not describe a tlbo-mpi job", path)
	}
	for i := range job.Problems {
		var definition struct{ Variables []tlbo.Variable }
		if p := &job.Problems[i]; p.Bounds == nil && json.Unmarshal(p.Definition, &definition) == nil {
			p.Bounds = Bounds(definition.Variables) // the first release did not write them
		}
	}
	return job, nil
}

// Holds reports whether a run belongs to the job.
func (j *Job) Holds(r *results.Run) bool {
	if r.Problem < 0 || r.Problem >= len(j.Problems) || r.Run < 1 || r.Run > j.Settings.Runs {
		return false
	}
	p := &j.Problems[r.Problem]
	return len(r.X)+len(r.Constraints) == 0 || len(r.X) == len(p.Variables) && len(r.Constraints) == len(p.Constraints) &&
		len(r.Outputs.Values) == len(p.Outputs)
}
