package tlbo

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
)

// Engine numbers the arithmetic. It rises when a release gives other bits for the same seed.
const Engine = 1

// MaxPopulation is the largest population that a run may have.
const MaxPopulation = search.MaxPopulation

// Settings are all that decides a run's result, besides the problem and the run's number. A zero
// field takes its default. A run stops at the first limit that it reaches.
type Settings struct {
	Algorithm      Algorithm `json:"algorithm"`      // default Adaptive
	Population     int       `json:"population"`     // default 240; Adaptive sizes its own
	Subpopulations int       `json:"subpopulations"` // default 4 for SPP, else 1
	Seed           uint64    `json:"seed"`
	// Polish ends the run with a local search from its best point, within MaxEvaluations.
	Polish bool `json:"polish"`
	// Noisy says that the same point may give another value. Nothing is cached, and the run ends by measuring
	// its best point several times, within MaxEvaluations.
	Noisy bool `json:"noisy,omitempty"`

	// Iterations defaults to 1000 for the paper's algorithms, unless MaxEvaluations is set.
	Iterations int64 `json:"iterations,omitempty"`
	// MaxEvaluations is never exceeded by Result.Evaluations. Adaptive picks one if none is given.
	MaxEvaluations int64 `json:"max_evals,omitempty"`
	// Target stops the run at a feasible cost that is at least this good.
	Target *float64 `json:"target,omitempty"`
	// Tolerance stops the run at a feasible cost this close to Problem.Optimum.
	Tolerance *float64 `json:"tolerance,omitempty"`
	// Stall stops the run after this many iterations without a better best point.
	Stall int64 `json:"stall,omitempty"`
	// TimeLimit is the one setting that makes a result depend on the machine.
	TimeLimit time.Duration `json:"time_limit_ns,omitempty"`
}

// Resolve returns the settings with their defaults for the problem filled in, or the reason why
// they cannot solve it. Resolving them again changes nothing.
func (s Settings) Resolve(p *Problem) (Settings, error) {
	if err := p.Validate(); err != nil {
		return s, err
	}
	if err := s.checkRanges(p); err != nil {
		return s, err
	}
	s.Algorithm = cmp.Or(s.Algorithm, Adaptive)
	algorithm, err := s.Algorithm.lookup()
	if err != nil {
		return s, err
	}
	sizes, free, starts := s.sizes(), 0, len(p.starts())
	for _, a := range p.axes() {
		if a.Lower < a.Upper {
			free++
		}
	}
	if algorithm.Defaults(&sizes, free); s.Population == 0 {
		s.Population = max(sizes.Population, starts)
	}
	s.Subpopulations, s.Iterations, s.MaxEvaluations = cmp.Or(sizes.Subpopulations, 1), sizes.Iterations, sizes.Evaluations
	switch {
	case s.Subpopulations > 1 && !algorithm.HasSubpopulations:
		return s, fmt.Errorf("%s has no subpopulations; choose spg or spp to have %d", s.Algorithm, s.Subpopulations)
	case s.Population < starts:
		return s, fmt.Errorf("a population of %d is too small for %d starts", s.Population, starts)
	case s.Population < 2:
		return s, errors.New("a population of 1 is too small: a learner needs a partner")
	case s.Population/2 < s.Subpopulations:
		return s, fmt.Errorf("a population of %d is too small for %d subpopulations: each needs 2 learners",
			s.Population, s.Subpopulations)
	}
	return s, nil
}

func (s *Settings) limits() search.Limits {
	return search.Limits{Iterations: s.Iterations, Evaluations: s.MaxEvaluations}
}

func (s *Settings) sizes() search.Sizes {
	return search.Sizes{Population: s.Population, Subpopulations: s.Subpopulations, Limits: s.limits()}
}

func (s *Settings) checkRanges(p *Problem) error {
	for _, count := range []struct {
		name  string
		value int64
	}{
		{"population", int64(s.Population)},
		{"number of subpopulations", int64(s.Subpopulations)},
		{"iteration limit", s.Iterations},
		{"evaluation limit", s.MaxEvaluations},
		{"stall limit", s.Stall},
	} {
		if count.value < 0 {
			return fmt.Errorf("the %s is %d; it cannot be negative", count.name, count.value)
		}
	}
	switch {
	case s.TimeLimit < 0:
		return fmt.Errorf("the time limit is %v; it cannot be negative", s.TimeLimit)
	case s.Population > MaxPopulation:
		return fmt.Errorf("the population is %d; the limit is %d", s.Population, MaxPopulation)
	case s.Target != nil && !search.Finite(*s.Target):
		return fmt.Errorf("the target is %v; it must be finite", *s.Target)
	case s.Tolerance != nil && (!search.Finite(*s.Tolerance) || *s.Tolerance < 0):
		return fmt.Errorf("the tolerance is %v; it must be finite and not negative", *s.Tolerance)
	case s.Tolerance != nil && p.Optimum == nil:
		return fmt.Errorf("a tolerance needs a known optimum, and %s has none; set a target instead",
			cmp.Or(p.Name, "the problem"))
	}
	return nil
}

// Memory estimates the bytes that one run needs under resolved settings.
func (s Settings) Memory(p *Problem) int64 {
	const copies, bookkeeping = 4, 96
	learners, coordinates := int64(s.Population), len(p.Variables)
	for _, v := range p.Variables {
		coordinates += len(v.Choices)
	}
	if algorithm, err := s.Algorithm.lookup(); err == nil {
		learners = int64(algorithm.Held(s.sizes(), coordinates))
	}
	return learners * (8*int64(copies*(coordinates+4)+len(p.Constraints)+len(p.Outputs)) + bookkeeping)
}
