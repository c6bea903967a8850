// Package reuse takes over the points of earlier jobs and of tables, so that a job need not call them again
// and can start from the good ones.
package reuse

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// A target is a problem that points are loaded for.
type target struct {
	*tlbo.Problem
	stored    *store.Problem
	index     int
	alone     bool // in its job
	objective evaluate.Objective
	axes      []search.Axis
}

// wanted returns the names of the outputs that a call of the objective gives.
func (t *target) wanted() []string {
	return evaluate.Called(&t.objective, rowNames(&t.stored.Description))
}

// rowNames returns a name for each place in a problem's rows.
func rowNames(d *results.Description) []string {
	names := []string{"cost"}
	for _, c := range d.Constraints {
		names = append(names, c.Name)
	}
	return append(names, d.Outputs...)
}

// Load reads result folders and CSV files for a job. Each point comes as a call, which is Final if its
// outputs are all known. Otherwise the point can only be a start.
func Load(paths []string, job *store.Job, problems []*tlbo.Problem, warn func(string)) (points []store.Call, err error) {
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			return nil, fmt.Errorf("--reuse takes a result folder or a CSV file: %w", err)
		}
		read, before := readTable, len(points)
		if info.IsDir() {
			read = readFolder
		}
		for i, p := range problems {
			t := &target{p, &job.Problems[i], i, len(problems) == 1, evaluate.Declared(p.Objective), axesOf(p)}
			t.objective.Named = len(p.Outputs)
			found, err := read(path, t, warn)
			if err != nil {
				return nil, fmt.Errorf("cannot reuse %s: %w", path, err)
			}
			// Where nothing worked, the objective was to blame and not the points.
			if slices.ContainsFunc(found, func(c store.Call) bool { return c.Status == evaluate.OK }) {
				points = append(points, found...)
			}
		}
		if len(points) == before {
			warn(fmt.Sprintf("%s has no point to reuse", path))
		}
	}
	return points, nil
}

func axesOf(p *tlbo.Problem) []search.Axis {
	axes := make([]search.Axis, len(p.Variables))
	for j, v := range p.Variables {
		axes[j], _ = search.NewAxis(search.Variable(v)) // validated
	}
	return axes
}

// point returns the call at x, with those of the objective's outputs that are known and NaN for the others.
func (t *target) point(x, called []float64, failed bool) store.Call {
	row := make([]float64, 1+len(t.Constraints)+len(t.Outputs))
	c := store.Call{Problem: t.index, Run: 1, Call: evaluate.Call{X: x, Outputs: row}}
	for j := range t.axes {
		if legal, err := t.axes[j].Legal(x[j]); err == nil {
			x[j] = legal
		}
	}
	switch copy(evaluate.Called(&t.objective, row), called); {
	case t.objective.Formula != nil:
		t.objective.Formula.Eval(x, row)
	case t.objective.Judge != nil && !failed:
		t.objective.Judge(x, row)
	}
	// Outputs that nothing uses may be missing, unless there are no others.
	judged := !slices.ContainsFunc(t.objective.Scored(row), math.IsNaN) && slices.ContainsFunc(called, search.Finite)
	c.Final = failed || judged || !slices.ContainsFunc(called, math.IsNaN)
	if failed {
		c.Status, row[0] = evaluate.Failed, math.NaN()
	}
	return c
}

// A Plan is what the runs of one problem take from the reused points.
type Plan struct {
	Known   evaluate.Cache
	Starts  [][]float64
	Good    []float64 // the best point, by which an outage can be told before any call has worked
	Untried int       // points without a cost that there was no room to start from
}

// NewPlan picks the starts of a problem for a first population of some size: the best points for up to half
// of it, and then those whose cost is not known.
func NewPlan(points []store.Call, index int, p *tlbo.Problem, population int) *Plan {
	type candidate struct {
		x     []float64
		score simd.Score
	}
	var ranked []candidate
	var untried [][]float64
	plan, axes, formula := &Plan{}, axesOf(p), evaluate.Declared(p.Objective).Formula != nil
	for i := range points {
		c := &points[i]
		if c.Problem != index {
			continue
		}
		if c.Final && !formula {
			plan.Known.Put(c.X, c.Outputs)
		}
		switch {
		case c.Status != evaluate.OK || !legal(axes, c.X) || c.Final && math.IsNaN(c.Outputs[0]):
		case math.IsNaN(c.Outputs[0]):
			untried = append(untried, c.X)
		default:
			ranked = append(ranked, candidate{c.X, score(p, c.Outputs)})
		}
	}
	slices.SortStableFunc(ranked, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.score.Violation, b.score.Violation), cmp.Compare(a.score.Cost, b.score.Cost))
	})
	if len(ranked) > 0 {
		plan.Good = ranked[0].x
	}
	room := population - len(p.MoreStarts) - min(len(p.Start), 1)
	for i := 0; i < len(ranked) && len(plan.Starts) < min(room, population/2); i++ {
		if !slices.ContainsFunc(plan.Starts, func(x []float64) bool { return slices.Equal(x, ranked[i].x) }) {
			plan.Starts = append(plan.Starts, ranked[i].x)
		}
	}
	fitting := min(len(untried), room-len(plan.Starts))
	plan.Starts, plan.Untried = append(plan.Starts, untried[:fitting]...), len(untried)-fitting
	return plan
}

func legal(axes []search.Axis, x []float64) bool {
	for j := range axes {
		if _, err := axes[j].Locate(x[j]); err != nil {
			return false
		}
	}
	return true
}

// score takes a constraint whose value is not known as met.
func score(p *tlbo.Problem, outputs []float64) simd.Score {
	s := simd.Score{Cost: outputs[0]}
	if p.Maximize {
		s.Cost = -s.Cost
	}
	for k, value := range outputs[1:][:len(p.Constraints)] {
		if !math.IsNaN(value) {
			s.Violation += p.Violation(k, value)
		}
	}
	return s
}
