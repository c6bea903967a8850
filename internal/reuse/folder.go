package reuse

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// readFolder returns the points of an earlier job's problem: its calls, and the best point of each run, which
// is all that a job without a journal has.
func readFolder(dir string, t *target, warn func(string)) (points []store.Call, err error) {
	c, err := store.Read(dir)
	if err != nil {
		return nil, err
	}
	for _, warning := range c.Warnings {
		warn(warning)
	}
	index := slices.IndexFunc(c.Problems, func(p store.Problem) bool { return p.Name == t.Name })
	if t.alone && len(c.Problems) == 1 {
		index = 0
	}
	if index < 0 {
		return nil, nil
	}
	earlier := &c.Problems[index]
	variables, outputs, err := t.match(earlier)
	if err != nil {
		return nil, err
	}
	t.compareObjectives(dir, earlier, warn)

	failures := map[string]int{} // their places among the points
	add := func(call *store.Call) {
		if call.Problem != index || call.Status == evaluate.Timeout {
			return // more time may be all that it needs
		}
		if call.Status != evaluate.OK || len(failures) > 0 {
			// A later row at a point has the last word on a failure there.
			name := fmt.Sprint(call.X)
			if at, found := failures[name]; found {
				points[at].X = nil
			}
			if call.Status == evaluate.Withdrawn || call.Status == evaluate.Failed && !call.Final {
				return
			} else if call.Status == evaluate.Failed {
				failures[name] = len(points)
			}
		}
		points = append(points, t.point(pick(call.X, variables), pick(call.Outputs, outputs), call.Status == evaluate.Failed))
	}
	// A check's failure says nothing of its point.
	err = c.Points(func(call *store.Call, reused bool) {
		if reused || call.Evaluation > 0 {
			add(call)
		}
	})
	best := c.Summary().Problems[index]
	for _, r := range slices.Concat(best.Runs, best.Unfinished) {
		if len(r.X) > 0 && !math.IsNaN(float64(r.Cost)) {
			add(&store.Call{Problem: index, Call: evaluate.Call{X: floats(r.X), Outputs: floats(append([]results.Float{r.Cost}, r.Constraints...))}})
		}
	}
	return slices.DeleteFunc(points, func(c store.Call) bool { return c.X == nil }), err
}

// match returns the places in an earlier problem of the target's variables and called outputs, by their names.
// An output that it lacks has -1.
func (t *target) match(earlier *store.Problem) (variables, outputs []int, err error) {
	places := map[string]int{}
	for j, name := range earlier.Variables {
		places[name] = j
	}
	for _, name := range t.stored.Variables {
		if j, found := places[name]; found {
			variables = append(variables, j)
		}
	}
	if len(variables) != len(t.Variables) || len(variables) != len(earlier.Variables) {
		return nil, nil, fmt.Errorf("its variables are %.200s, and this problem's are %.200s",
			strings.Join(earlier.Variables, ", "), strings.Join(t.stored.Variables, ", "))
	}
	outputs = []int{0}
	for _, wanted := range t.stored.Constraints[:t.called()-1] {
		k := slices.IndexFunc(earlier.Constraints, func(c tlbo.Constraint) bool { return c.Name == wanted.Name })
		if k >= 0 {
			k++
		}
		outputs = append(outputs, k)
	}
	return variables, outputs, nil
}

func (t *target) compareObjectives(dir string, earlier *store.Problem, warn func(string)) {
	const consequence = "; its values are reused as they are, so leave out --reuse if they no longer hold"
	switch changed := earlier.ChangedFiles(t.stored); {
	case t.objective.Formula != nil: // its values are worked out afresh
	case earlier.Objective != t.stored.Objective:
		warn(fmt.Sprintf("the objective of %s was %.200q%s", dir, earlier.Objective, consequence))
	case len(changed) > 0:
		warn(fmt.Sprintf("%s has changed since the job in %s%s", changed[0], dir, consequence))
	}
}

func pick(values []float64, places []int) []float64 {
	picked := make([]float64, len(places))
	for i, at := range places {
		if picked[i] = math.NaN(); at >= 0 {
			picked[i] = values[at]
		}
	}
	return picked
}

func floats(values []results.Float) (converted []float64) {
	for _, v := range values {
		converted = append(converted, float64(v))
	}
	return converted
}
