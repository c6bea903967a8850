package reuse

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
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
	for _, name := range slices.Sorted(maps.Keys(earlier.Setup)) {
		if now, found := t.stored.Setup[name]; found && now != earlier.Setup[name] {
			warn(fmt.Sprintf("a template uses %s, which was %.60s in %s and is now %.60s, so that job's results do not hold; "+
				"only its best points are taken, as starts", name, earlier.Setup[name], dir, now))
			return t.bestPoints(c, index, variables), nil
		}
	}
	if k := slices.Index(outputs, -1); k >= 0 && t.objective.Formula == nil {
		warn(fmt.Sprintf("the job in %s has no output %q, so the points that need it are called again", dir, t.wanted()[k]))
	}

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
		// A NaN that failed the earlier job's formulas may not matter to this one's.
		outputs := pick(call.Outputs, outputs)
		failed := call.Status == evaluate.Failed && (t.objective.Named == 0 || !slices.ContainsFunc(outputs, search.Finite))
		if x := t.renumber(earlier, pick(call.X, variables)); x != nil {
			points = append(points, t.point(x, outputs, failed))
		} else {
			points = append(points, store.Call{})
		}
	}
	// A check's failure says nothing of its point.
	err = c.Points(func(call *store.Call, reused bool) {
		if reused || call.Evaluation > 0 {
			add(call)
		}
	})
	for _, s := range solutions(c, index) {
		call := store.Call{Problem: index}
		call.X, call.Outputs = store.RowOf(&s)
		add(&call)
	}
	return slices.DeleteFunc(points, func(c store.Call) bool { return c.X == nil }), err
}

// bestPoints returns that of each run, without outputs.
func (t *target) bestPoints(c *store.Contents, index int, variables []int) (points []store.Call) {
	for _, s := range solutions(c, index) {
		x, _ := store.RowOf(&s)
		if x = t.renumber(&c.Problems[index], pick(x, variables)); x != nil {
			points = append(points, t.point(x, slices.Repeat([]float64{math.NaN()}, len(t.wanted())), false))
		}
	}
	return points
}

// solutions returns those of a problem's runs that have a value.
func solutions(c *store.Contents, index int) (all []results.Solution) {
	p := c.Summary().Problems[index]
	for _, r := range slices.Concat(p.Runs, p.Unfinished) {
		if len(r.X) > 0 && store.HasValue(&r.Solution) {
			all = append(all, r.Solution)
		}
	}
	return all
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
	// Of two places with one name the later counts: an output may be named cost.
	clear(places)
	for k, name := range rowNames(&earlier.Description) {
		places[name] = k + 1
	}
	for _, name := range t.wanted() {
		outputs = append(outputs, places[name]-1)
	}
	return variables, outputs, nil
}

// renumber gives the choices of an earlier problem's point their numbers in the target. It returns nil if one
// of them is no choice any more.
func (t *target) renumber(earlier *store.Problem, x []float64) []float64 {
	for j, v := range t.Variables {
		was := earlier.Choices[t.stored.Variables[j]]
		if k := int(x[j]) - 1; v.Choices != nil && k >= 0 && k < len(was) {
			if x[j] = float64(1 + slices.Index(v.Choices, was[k])); x[j] == 0 {
				return nil
			}
		}
	}
	return x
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
