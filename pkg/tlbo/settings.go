package tlbo

import (
	"cmp"
	"errors"
	"fmt"
	"time"
)

// Engine numbers the arithmetic. It rises when a release gives other bits for the same seed.
const Engine = 1

// MaxPopulation is the largest population that a run may have.
const MaxPopulation = 10_000_000

const (
	defaultPopulation     = 240
	defaultIterations     = 1000
	defaultSubpopulations = 4
)

// An Algorithm is a way to search.
type Algorithm string

// The algorithms. All but Adaptive are exactly those of the paper.
const (
	Sequential Algorithm = "seq"      // Algorithms 1-3, on one thread
	SPG        Algorithm = "spg"      // Algorithms 4-6: subpopulations that share everything
	SPP        Algorithm = "spp"      // Algorithms 7-9: subpopulations that share only the teacher
	Adaptive   Algorithm = "adaptive" // learns its own steps, and is indifferent to origin and units
)

// Settings are all that decides a run's result, besides the problem and the run's number. A zero
// field takes its default. A run stops at the first limit that it reaches.
type Settings struct {
	Algorithm      Algorithm `json:"algorithm"`      // default Adaptive
	Population     int       `json:"population"`     // default 240; Adaptive sizes its own
	Subpopulations int       `json:"subpopulations"` // default 4 for SPP, else 1
	Seed           uint64    `json:"seed"`
	// Polish ends the run with a local search from its best point, within MaxEvaluations.
	Polish bool `json:"polish"`

	// Iterations defaults to 1000 for the paper's algorithms, unless MaxEvaluations is set.
	Iterations int64 `json:"iterations,omitempty"`
	// MaxEvaluations is never exceeded. Adaptive picks one if none is given.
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
	switch s.Algorithm {
	case Sequential, SPG, SPP:
		s.resolvePaper()
	case Adaptive:
		s.resolveAdaptive(p)
	default:
		return s, fmt.Errorf("unknown algorithm %q; choose seq, spg, spp or adaptive", s.Algorithm)
	}
	s.Subpopulations = cmp.Or(s.Subpopulations, 1)
	switch {
	case s.Subpopulations > 1 && s.Algorithm != SPG && s.Algorithm != SPP:
		return s, fmt.Errorf("%s has no subpopulations; choose spg or spp to have %d", s.Algorithm, s.Subpopulations)
	case s.Population < 2:
		return s, errors.New("a population of 1 is too small: a learner needs a partner")
	case s.Population/2 < s.Subpopulations:
		return s, fmt.Errorf("a population of %d is too small for %d subpopulations: each needs 2 learners",
			s.Population, s.Subpopulations)
	}
	return s, nil
}

func (s *Settings) resolvePaper() {
	s.Population = cmp.Or(s.Population, defaultPopulation)
	if s.Algorithm == SPP {
		s.Subpopulations = cmp.Or(s.Subpopulations, defaultSubpopulations)
	}
	if s.MaxEvaluations == 0 {
		s.Iterations = cmp.Or(s.Iterations, defaultIterations)
	}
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
	case s.Target != nil && !finite(*s.Target):
		return fmt.Errorf("the target is %v; it must be finite", *s.Target)
	case s.Tolerance != nil && (!finite(*s.Tolerance) || *s.Tolerance < 0):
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
	learners := int64(s.Population + 8*s.Subpopulations)
	if s.Algorithm == Adaptive {
		learners = 2 * int64(s.largestClass(len(p.Variables))) // it keeps classes of both kinds
	}
	return learners * (8*int64(copies*(len(p.Variables)+4)+len(p.Constraints)) + bookkeeping)
}
