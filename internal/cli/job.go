package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/problem"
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
		return fmt.Errorf("%w%swithout --out it cannot be resumed", err, joiner(err))
	case stopped:
		return fmt.Errorf("%w%s--out %s --resume goes on from where it is", err, joiner(err), job.Out)
	case err == nil && job.Out != "":
		a.log.Infof("The report is %s", filepath.Join(job.Out, "report.html"))
	}
	return err
}

// joiner returns what goes between an error and advice.
func joiner(err error) string {
	if strings.Contains(err.Error(), "\n") {
		return "\n"
	}
	return "; "
}

func (a *app) addProblems(job *cluster.Job, specs []problem.Spec, warn func(string)) error {
	for _, spec := range specs {
		p, err := a.built.build(spec, warn)
		if err != nil {
			return err
		}
		definition, err := define(spec)
		if err != nil {
			return err
		}
		job.Problems, job.Definitions = append(job.Problems, p), append(job.Definitions, definition)
		if spec.External() && job.Out == "" && (evaluate.Keeping{Mode: spec.Program.Keep}).IsOn() {
			warn("no folder is kept without a result folder; add --out DIR")
		}
		for _, advice := range spec.Advice() {
			warn(advice)
		}
	}
	return nil
}

// define returns a spec as it is stored and, with the contents of its files, as it is sent.
func define(spec problem.Spec) (d cluster.Definition, err error) {
	if d.Text = spec.Describe(); spec.External() {
		d.CostFormula = spec.Formula
		if spec.Program.Contents != nil {
			if d.Sent, err = json.Marshal(spec); err != nil {
				return d, err
			}
			spec.Program = new(*spec.Program)
			spec.Program.Contents = nil
		}
	}
	d.JSON, err = json.Marshal(spec)
	return d, err
}
