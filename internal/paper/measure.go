package paper

import (
	"fmt"
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/cluster"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// A laboratory runs experiments, and remembers those that several cells need.
type laboratory struct {
	Options
	seconds map[Cell]float64
	cores   map[int]int // of each worker, by the number of workers
}

func newLaboratory(o Options) *laboratory { return &laboratory{o, map[Cell]float64{}, map[int]int{}} }

func (l *laboratory) job(c Cell) cluster.Job {
	return cluster.Job{Runs: l.Runs, Workers: c.Ranks, Threads: c.Threads, Settings: tlbo.Settings{
		Algorithm: c.Algorithm, Population: c.Population, Subpopulations: c.Threads, Iterations: c.Iterations, Seed: l.Seed,
	}}
}

// efficiency is the sequential time, over the parallel time on all its cores.
func (l *laboratory) efficiency(c *Cell) (err error) {
	if c.Skipped, err = l.obstacle(c); c.Skipped != "" || err != nil {
		return err
	}
	experiment := Cell{Function: c.Function, Population: c.Population, Iterations: c.Iterations,
		Shape: Shape{tlbo.Sequential, 1, 1}}
	sequential, err := l.time(experiment)
	if err != nil {
		return err
	}
	experiment.Shape = c.Shape
	parallel, err := l.time(experiment)
	if err == nil {
		c.Ours = new(100 * sequential / (parallel * float64(c.Ranks*c.Threads)))
	}
	return err
}

// time returns the seconds from the start of the first run to the end of the last.
func (l *laboratory) time(experiment Cell) (float64, error) {
	if seconds, known := l.seconds[experiment]; known {
		return seconds, nil
	}
	summary, err := l.Run(experiment.Function, l.job(experiment))
	if err != nil {
		return 0, err
	}
	first := math.Inf(1)
	for _, run := range summary.Problems[0].Runs {
		first = min(first, run.Started)
	}
	l.seconds[experiment] = summary.Seconds - first
	return l.seconds[experiment], nil
}

// obstacle says why a shape cannot be measured here, or returns "".
func (l *laboratory) obstacle(c *Cell) (string, error) {
	if c.Ranks > max(l.Ranks, 1) {
		return fmt.Sprintf("needs a launcher with %d ranks, the dispatcher included", c.Ranks+1), nil
	}
	if _, known := l.cores[c.Ranks]; !known {
		probe := cluster.Job{Workers: c.Ranks, Settings: tlbo.Settings{Algorithm: tlbo.SPG, Iterations: 1},
			OnStart: func(plan cluster.Plan) { l.cores[c.Ranks] = plan.MinThreads }}
		if _, err := l.Run(c.Function, probe); err != nil {
			return "", err
		}
	}
	if cores := l.cores[c.Ranks]; cores < c.Threads && !l.Oversubscribe {
		return fmt.Sprintf("needs more cores than the %d that each worker has", cores), nil
	}
	return "", nil
}

// iterations depends on the subpopulations and not on the threads, so any machine can measure it.
func (l *laboratory) iterations(c *Cell) error {
	job := l.job(*c)
	job.Workers, job.Threads, job.Settings.Tolerance = 0, 0, new(1e-3)
	summary, err := l.Run(c.Function, job)
	if err != nil {
		return err
	}
	var successes, total float64
	for _, run := range summary.Problems[0].Runs {
		if run.Stop == tlbo.StopTolerance {
			successes, total = successes+1, total+float64(run.Iterations)
		}
	}
	if c.Success = new(100 * successes / float64(l.Runs)); successes > 0 {
		c.Ours = new(total / successes)
	}
	return nil
}
