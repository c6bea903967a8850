package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"github.com/tlbo-mpi/tlbo-mpi/internal/problem"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/cluster"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const autoAlgorithm = "auto"

func (a *app) runJob(ctx context.Context, flags *jobFlags) error {
	if err := a.beginLog(flags.log); err != nil {
		return err
	}
	if a.role == Dispatcher && a.cluster.Size() < 2 {
		return errors.New("a dispatcher needs workers: " + workerUsage)
	}
	job, display := &flags.job, newDisplay(a.log)
	specs, err := flags.problems()
	if err == nil {
		err = a.addProblems(job, specs, display.warn)
	}
	if err != nil {
		return err
	}
	if job.Settings.Algorithm == autoAlgorithm {
		if job.Settings.Algorithm = tlbo.Adaptive; specs[0].Builtin() {
			job.Settings.Algorithm = tlbo.SPG
		}
	}
	if a.cluster.Size() > 1 && job.Workers > 0 {
		job.Workers = 0
		a.log.Warn("--workers is ignored: under MPI, every rank but 0 is a worker")
	}
	job.Version, job.OnProgress, job.OnWarning = version(), display.progress, display.warn
	job.OnStart = func(plan cluster.Plan) { display.start(plan, job.Problems) }

	var shown bool
	var printErr error
	show := func(summary *results.Summary) {
		if display.finish(); !shown {
			shown, printErr = true, a.printSummary(summary, flags.json)
		}
	}
	job.OnStop, a.running = show, true
	a.saving.Store(true)
	summary, err := a.cluster.Run(ctx, *job)
	if display.finish(); summary != nil && (err == nil || finishedRuns(summary) > 0) {
		show(summary)
	}
	switch stopped := errors.Is(err, cluster.ErrStopped); {
	case printErr != nil:
		return printErr
	case stopped && job.Out == "":
		return fmt.Errorf("%w; without --out it cannot be resumed", err)
	case stopped:
		return fmt.Errorf("%w; --out %s --resume goes on from its last checkpoints", err, job.Out)
	case err == nil && job.Out != "":
		a.log.Infof("The report is %s", filepath.Join(job.Out, "report.html"))
	}
	return err
}

func (a *app) addProblems(job *cluster.Job, specs []problem.Spec, warn func(string)) error {
	for _, spec := range specs {
		p, err := a.built.build(spec, warn)
		if err != nil {
			return err
		}
		definition, err := json.Marshal(spec)
		if err != nil {
			return err
		}
		job.Problems = append(job.Problems, p)
		job.Definitions = append(job.Definitions, cluster.Definition{JSON: definition, Text: spec.Describe()})
	}
	return nil
}

// problems returns what the flags name, or else what the folder to resume holds. Settings that the
// command line leaves open are filled in from the same place.
func (j *jobFlags) problems() ([]problem.Spec, error) {
	problemFlags := given(j.problem.groups...)
	if j.job.Resume && j.job.Out != "" && len(problemFlags) == 0 {
		if stored, err := store.ReadJob(j.job.Out); !errors.Is(err, store.ErrNoJob) {
			if err != nil {
				return nil, err
			}
			return j.adopt(stored)
		}
	}
	j.job.Command = appendFlags([]string{"tlbo-mpi"}, slices.Concat(problemFlags, given(j.solver...)))
	specs, solver, err := j.problem.load(j.job.Settings.Seed)
	if err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(solver)) {
		if flag := j.solverFlag(name); !flag.Changed {
			if err := flag.Value.Set(solver[name]); err != nil {
				return nil, fmt.Errorf("%s: %s in [solver] cannot be %q: %w", j.problem.File, name, solver[name], err)
			}
		}
	}
	return specs, nil
}

func (j *jobFlags) solverFlag(name string) *pflag.Flag {
	return cmp.Or(j.solver[0].Lookup(name), j.solver[1].Lookup(name))
}

// adopt takes a stored job's problems and settings. Flags that were given stay, so that the store can
// refuse a change by name.
func (j *jobFlags) adopt(stored store.Job) (specs []problem.Spec, err error) {
	for _, p := range stored.Problems {
		spec, err := parseSpec(p.Definition)
		if err != nil {
			return nil, fmt.Errorf("cannot resume the job in %s: %w", j.job.Out, err)
		}
		specs = append(specs, spec)
	}
	values := map[*pflag.Flag]string{}
	for _, flag := range given(j.solver...) {
		values[flag] = flag.Value.String()
	}
	j.job.Settings, j.job.Runs, j.job.Command = stored.Settings.Settings, stored.Settings.Runs, stored.Command
	for flag, value := range values {
		err = errors.Join(err, flag.Value.Set(value))
	}
	if j.job.Runs != stored.Settings.Runs {
		command := slices.Clone(stored.Command)
		if at := slices.Index(command, "--runs"); at >= 0 && at+1 < len(command) {
			command = slices.Delete(command, at, at+2)
		}
		j.job.Command = appendFlags(command, []*pflag.Flag{j.solverFlag("runs")})
	}
	return specs, err
}

// appendFlags spells flags out as arguments.
func appendFlags(args []string, flags []*pflag.Flag) []string {
	for _, flag := range flags {
		name, values := "--"+flag.Name, []string{flag.Value.String()}
		if repeated, ok := flag.Value.(pflag.SliceValue); ok {
			values = repeated.GetSlice()
		}
		for _, value := range values {
			switch {
			case flag.NoOptDefVal == "":
				args = append(args, name, value)
			case value == flag.NoOptDefVal:
				args = append(args, name)
			default:
				args = append(args, name+"="+value)
			}
		}
	}
	return args
}
