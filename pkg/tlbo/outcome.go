package tlbo

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
)

// solution returns the best point so far, in slices that the next call reuses.
func (r *run) solution() Solution { return r.solutionOf(r.tally) }

func (r *run) solutionOf(t *search.Tally) Solution {
	best, s := &t.Best, &r.shown
	if best.Score == search.Failed {
		return Solution{Cost: math.NaN(), Violation: math.NaN()}
	}
	if s.X == nil {
		s.X, r.shownValues = make([]float64, len(r.problem.Variables)), make([]float64, len(best.Values))
	}
	r.space.Decode(s.X, best.X)
	copy(r.shownValues, best.Values)
	r.setValues(s, r.shownValues)
	if s.Cost, s.Violation = t.Cost(), best.Score.Violation; search.IsRuledOut(best.Score) {
		s.Violation = r.space.Constraints.KnownTotal(best.Values)
	}
	s.Feasible = s.Violation == 0
	return *s
}

// setValues parts a point's values into those of its constraints and its named outputs.
func (r *run) setValues(s *Solution, values []float64) {
	if n := len(r.problem.Constraints); n > 0 {
		s.Constraints = values[:n:n]
	}
	if n := len(r.problem.Outputs); n > 0 {
		s.Outputs = values[len(values)-n:]
	}
}

// bestSoFar is solution, but for a run that has gone back and has yet to find its best point again.
func (r *run) bestSoFar() Solution {
	s := r.solution()
	if r.beforeRewind != nil && r.beforeRewind.Better(s, r.problem.Maximize) {
		return *r.beforeRewind
	}
	return s
}

func (s Solution) clone() Solution {
	s.X, s.Constraints, s.Outputs = slices.Clone(s.X), slices.Clone(s.Constraints), slices.Clone(s.Outputs)
	return s
}

func (r *run) progress() Progress {
	t := r.tally
	done := t.Progress()
	if r.TimeLimit > 0 {
		done = max(done, r.elapsed().Seconds()/r.TimeLimit.Seconds())
	}
	if r.host.OnHistory != nil {
		r.host.OnHistory(t.History())
	}
	return Progress{Best: r.bestSoFar(), Iterations: t.Iterations, Evaluations: t.Evaluations, Failures: t.Failures,
		Done: min(done, 1), Calls: r.calls()}
}

func (r *run) resultOf(t *search.Tally) Result {
	result := Result{Solution: r.solutionOf(t).clone(), Iterations: t.Iterations, Evaluations: t.Evaluations,
		Failures: t.Failures, Stop: StopReason(t.Stop), Elapsed: r.elapsed(), Calls: r.calls()}
	for _, sample := range t.History() {
		result.History = append(result.History, Sample(sample))
	}
	return result
}

// result is that of a run which has ended.
func (r *run) result() Result {
	result := r.resultOf(r.tally)
	if result.Stop == StopTimeLimit {
		r.addBeforeRewind(&result)
	}
	if m := r.measurement; m != nil && m.Calls > 0 {
		r.setValues(&result.Solution, m.Values)
		result.Cost, result.CostError = r.tally.Sign*m.Cost, m.Error
		result.Violation = r.space.Constraints.Total(m.Values)
		result.Feasible = result.Violation == 0
		result.History[len(result.History)-1] = Sample{result.Evaluations, result.Cost, result.Feasible}
	} else if r.Noisy {
		result.CostError = math.NaN()
	}
	return result
}

func (r *run) interrupted() Result {
	result := r.resultOf(r.tally)
	r.addBeforeRewind(&result)
	result.Stop = StopInterrupted
	return result
}

// addBeforeRewind completes the result of a run that went back, and has ended before it could catch up.
func (r *run) addBeforeRewind(result *Result) {
	result.Solution, result.Evaluations = r.bestSoFar().clone(), max(result.Evaluations, r.valuesBeforeRewind)
}

// allFailed returns the error of a run in which no call gave a value.
func (r *run) allFailed() error {
	t := r.tally
	if t.HasCost() || t.Failures == 0 {
		return nil
	}
	err := fmt.Errorf("%w: the objective gave NaN at all %d points that were tried", ErrAllFailed, min(t.Evaluations, t.Failures))
	if r.queue != nil {
		err = errors.Join(err, r.queue.Host.Evidence.FirstFailure())
	}
	return err
}
