package cluster

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const (
	maxRuns    = 100_000_000
	maxThreads = 4096
	maxWorkers = 1024 // in one process

	defaultCheckpointEvery = 5 * time.Second
	defaultWorkerTimeout   = 10 * time.Second
	shortestInterval       = 10 * time.Millisecond
)

// A Job is some runs of some problems. Workers take all of it from rank 0, but for Problems.
type Job struct {
	// Problems must be the same on every rank that calls Run. Their objectives are called from
	// many goroutines at once.
	Problems []*tlbo.Problem
	Settings tlbo.Settings
	Runs     int // of each problem; zero means 1

	// Threads is the most that one run uses, and Workers the most runs at once. Zero uses all the ranks,
	// and fills the cores.
	Threads, Workers int
	SIMD             string // as in tlbo.Options

	// Out is a folder that keeps each run as it finishes, checkpoints and the report. Only rank 0
	// needs it. Results already there are refused, unless Resume asks to go on with them.
	Out    string
	Resume bool
	// CheckpointEvery is the most work, in time, that a lost worker or a killed job loses. Zero means 5 s.
	CheckpointEvery time.Duration
	// WorkerTimeout is the silence after which a worker's runs go to others. Workers give up on the
	// dispatcher after six times as long. Zero means 10 s.
	WorkerTimeout time.Duration

	// Definitions, if set, has one for each problem. They are stored with the job and sent to the ranks
	// that call Serve.
	Definitions []Definition
	// Version and Command record, for the report, what made the results and how to repeat them.
	Version string
	Command []string

	// These are called on rank 0, from the goroutine that called Run.
	OnStart    func(Plan)
	OnProgress func(Progress)
	OnWarning  func(string)
	// OnStop gets the summary of a stopped job as soon as its state is saved, before the report is drawn.
	OnStop func(*results.Summary)
}

// A Definition is what a problem is built from.
type Definition struct {
	JSON json.RawMessage
	Text string // the objective, for people
}

// A Builder makes a problem from the JSON of its definition. It may pass advice for the user to warn.
type Builder func(definition json.RawMessage, warn func(string)) (*tlbo.Problem, error)

// A Plan says what is about to run, and where.
type Plan struct {
	Settings results.Settings
	Problems int
	// Finished and Unfinished count the runs that earlier launches left.
	Finished, Unfinished int
	Workers              int
	// MinThreads and MaxThreads are those of the workers with the fewest and the most.
	MinThreads, MaxThreads int
	Hosts                  []string
	MPI                    string   // the library; empty without worker ranks
	SIMD                   []string // the levels in use
}

// Progress says how far a job is.
type Progress struct {
	Finished, Runs int
	// Done counts the runs that are finished, and the finished shares of the others.
	Done float64
}

// resolve checks the job, fills in its defaults, and returns it as a result folder records it.
func (j *Job) resolve() (store.Job, error) {
	if err := j.check(); err != nil {
		return store.Job{}, err
	}
	j.Runs = cmp.Or(j.Runs, 1)
	j.CheckpointEvery = cmp.Or(j.CheckpointEvery, defaultCheckpointEvery)
	j.WorkerTimeout = cmp.Or(j.WorkerTimeout, defaultWorkerTimeout)

	record := store.Job{Format: results.Format, Engine: tlbo.Engine, Version: j.Version, Command: j.Command}
	for i, p := range j.Problems {
		resolved, err := j.Settings.Resolve(p)
		if err != nil {
			return store.Job{}, err
		}
		problem := store.Problem{Description: results.Describe(p, resolved)}
		problem.Bounds = store.Bounds(p.Variables)
		if j.Definitions != nil {
			problem.Definition, problem.Objective = j.Definitions[i].JSON, j.Definitions[i].Text
		} else {
			problem.Definition = outline(p)
		}
		record.Problems = append(record.Problems, problem)

		// The job's settings leave open whatever is sized for each problem.
		common := &record.Settings
		if i == 0 {
			*common = results.Settings{Settings: resolved, Runs: j.Runs}
		}
		if common.Population != resolved.Population {
			common.Population = 0
		}
		if common.MaxEvaluations != resolved.MaxEvaluations {
			common.MaxEvaluations = 0
		}
	}
	return record, nil
}

func (j *Job) check() error {
	for _, count := range []struct {
		name        string
		value, most int
	}{
		{"runs", j.Runs, maxRuns}, {"threads", j.Threads, maxThreads}, {"workers", j.Workers, maxWorkers},
	} {
		if count.value < 0 || count.value > count.most {
			return fmt.Errorf("the number of %s is %d; it must be from 1 to %d", count.name, count.value, count.most)
		}
	}
	for _, interval := range []time.Duration{j.CheckpointEvery, j.WorkerTimeout} {
		if interval != 0 && interval < shortestInterval {
			return fmt.Errorf("%v is too short for checkpoints or a worker's time-out; the least is %v",
				interval, shortestInterval)
		}
	}
	switch {
	case len(j.Problems) == 0:
		return errors.New("the job has no problems")
	case j.Definitions != nil && len(j.Definitions) != len(j.Problems):
		return fmt.Errorf("the job has %d definitions for %d problems", len(j.Definitions), len(j.Problems))
	case j.Resume && j.Out == "":
		return errors.New("there is nothing to resume without a result folder; name it with --out")
	}
	_, err := simd.ParseLevel(j.SIMD)
	return err
}

// outline stands in for the definition of a Go program's problem: all of it that can be compared.
func outline(p *tlbo.Problem) json.RawMessage {
	start := make([]results.Float, len(p.Start))
	for j, value := range p.Start {
		start[j] = results.Float(value)
	}
	text, _ := json.Marshal(map[string]any{"go": true, "variables": p.Variables, "constraints": p.Constraints,
		"equality_tolerance": p.EqualityTolerance, "maximize": p.Maximize, "start": start})
	return text
}
