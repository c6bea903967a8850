package cluster

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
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

	// Out is a folder that keeps each run as it finishes, the calls, checkpoints and the report. Only rank 0
	// needs it. Results already there are refused, unless Resume asks to go on with them, perhaps under
	// larger limits, or Overwrite to replace them.
	Out               string
	Resume, Overwrite bool
	// Record says which calls are kept in Out as they end: "on" for all, "off" for none, or "auto" for those
	// of over about a millisecond. Empty means what a resumed job had, or else "auto".
	Record string
	// Reuse lists result folders and CSV files. Their points are not called again, and runs start from the
	// good ones. Only rank 0 needs them.
	Reuse []string
	// CheckpointEvery is the most unrecorded work, in time, that a lost worker or a killed job loses. Zero means 5 s.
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
	JSON        json.RawMessage
	Text        string // the objective, for people
	CostFormula string // over its outputs, for people
	// Sent, if set, is what workers get in place of JSON. It is not stored, and so may hold whole files.
	Sent json.RawMessage
}

// A Builder makes a problem from the JSON of its definition. It may pass advice for the user to warn.
type Builder func(definition json.RawMessage, warn func(string)) (*tlbo.Problem, error)

// A Plan says what is about to run, and where.
type Plan struct {
	Settings results.Settings
	Problems int
	// Finished and Unfinished count the runs that earlier launches left.
	Finished, Unfinished int
	Reused               int // points
	Workers              int
	// MinThreads and MaxThreads are those of the workers with the fewest and the most.
	MinThreads, MaxThreads int
	Hosts                  []string
	MPI                    string   // the library; empty without worker ranks
	SIMD                   []string // the levels in use
}

// resolve checks the job, fills in its defaults, and returns it as a result folder records it.
func (j *Job) resolve() (store.Job, error) {
	if err := j.check(); err != nil {
		return store.Job{}, err
	}
	j.Runs = cmp.Or(j.Runs, 1)
	j.CheckpointEvery = cmp.Or(j.CheckpointEvery, defaultCheckpointEvery)
	j.WorkerTimeout = cmp.Or(j.WorkerTimeout, defaultWorkerTimeout)

	record := store.Job{Format: results.Format, Engine: tlbo.Engine, Version: j.Version, Command: j.Command,
		Record: j.Record}
	for _, path := range j.Reuse {
		absolute, err := filepath.Abs(path)
		if err != nil {
			return store.Job{}, err
		}
		record.Reuse = append(record.Reuse, absolute)
	}
	for i, p := range j.Problems {
		resolved, err := j.Settings.Resolve(p)
		if err != nil {
			return store.Job{}, err
		}
		problem := store.Problem{Description: results.Describe(p, resolved)}
		objective := evaluate.Declared(p.Objective)
		problem.Relations, problem.Setup = objective.Relations, objective.Setup
		if problem.Bounds = store.Bounds(p.Variables); j.Out != "" || len(j.Reuse) > 0 {
			problem.Files = store.Digests(objective.Files)
		}
		if j.Definitions != nil {
			problem.Definition, problem.Objective = j.Definitions[i].JSON, j.Definitions[i].Text
			problem.CostFormula = j.Definitions[i].CostFormula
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
	case j.Overwrite && j.Out == "":
		return errors.New("there is nothing to overwrite without a result folder; name it with --out")
	case j.Overwrite && j.Resume:
		return errors.New("--resume goes on with a job, and --overwrite replaces it; give one of them")
	case !slices.Contains([]string{"", protocol.RecordAuto, protocol.RecordOn, protocol.RecordOff}, j.Record):
		return fmt.Errorf("--record cannot be %q; choose auto, on or off", j.Record)
	case j.Record == protocol.RecordOn && j.Out == "":
		return errors.New("there is nowhere to record the evaluations; name a result folder with --out")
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
	variables := slices.Clone(p.Variables)
	for j, v := range variables {
		if !search.Finite(v.Min) || !search.Finite(v.Max) { // those of a listed variable are ignored
			variables[j].Min, variables[j].Max = 0, 0
		}
	}
	fields := map[string]any{"go": true, "variables": variables, "constraints": p.Constraints,
		"equality_tolerance": p.EqualityTolerance, "maximize": p.Maximize, "start": start}
	if len(p.Outputs) > 0 {
		fields["outputs"] = p.Outputs
	}
	if len(p.MoreStarts) > 0 {
		fields["more_starts"] = fmt.Sprint(p.MoreStarts) // they may hold NaN
	}
	text, _ := json.Marshal(fields)
	return text
}
