package adaptive

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

const (
	leastSpread = 0x1p-60 // in widths of the box
	oneBasin    = 0.02    // a population with less spread has chosen its basin
)

// A stage is the life of one population.
type stage struct {
	running     bool
	finishing   bool    // another stage's work
	leading     bool    // it has found the best point
	from, until float64 // as method.spent counts
	relaxation  search.Relaxation

	iterations, gainedAt int
	best, median         simd.Score // the best of each so far
	settledFor           int        // iterations in a row
}

func newStage(from, until float64) stage {
	return stage{running: true, from: from, until: until, best: search.Failed, median: search.Failed}
}

func (s *stage) done(spent float64) float64 {
	if spent >= s.until {
		return 1
	}
	return (spent - s.from) / (s.until - s.from)
}

// slack returns the violation that the stage forgives now. Each stage relaxes the equalities anew.
func (a *method) slack() float64 {
	s := &a.stage
	if s.iterations == 0 && !s.finishing {
		s.relaxation = a.NewRelaxation(a.batch.Spans)
	}
	if s.relaxation.Initial == 0 {
		return 0
	}
	done := s.done(a.spent())
	if !a.plan.part.isDE() { // CMA-ES goes at its own pace, whatever time it has
		done = max(done, float64(s.iterations)/(2*generations(a.box.Dim)))
	}
	return s.relaxation.Slack(done)
}

// review ends the stage if its time is up, or if it has nothing more to give.
func (a *method) review(o optimiser, improved bool, slack float64) {
	s, p := &a.stage, &a.plan
	best, median := o.Scores()
	s.iterations++
	s.leading = s.leading || improved
	if slack > 0 { // scores cannot be compared from one slack to the next
		s.gainedAt = s.iterations
	} else {
		s.record(best, median)
	}
	// A DE population needs longer to show a gain, and crosses plateaus by drifting.
	patience, margin, stagnation := 5, 30.0, int(generations(a.box.Dim))
	if p.part.isDE() {
		patience, margin, stagnation = 20, 1000, math.MaxInt
	}
	spread := o.Spread()
	if s.settledFor++; slack > 0 || !a.settled(best, median, spread, margin) {
		s.settledFor = 0
	}
	spent := s.settledFor >= patience || s.iterations-s.gainedAt > stagnation
	if s.running = !spent && a.spent() < s.until; s.running {
		return
	}
	if s.leading {
		if p.unfinished, p.setAside = 0, false; !spent {
			p.unfinished, p.setAside = spread, !p.part.isDE()
		}
		if p.setAside {
			a.cma, a.aside = a.aside, a.cma
		}
	}
}

func (s *stage) record(best, median simd.Score) {
	if best.Better(s.best, 0) {
		s.best, s.gainedAt = best, s.iterations
	}
	if median.Better(s.median, 0) {
		s.median, s.gainedAt = median, s.iterations
	}
}

// settled reports whether a population has shrunk to a point or a level, or lies in a basin that is behind the
// best point by margin times the range of its own costs.
func (a *method) settled(best, median simd.Score, spread, margin float64) bool {
	costRange, behind := median.Cost-best.Cost, a.stage.best.Cost-a.Tally.Best.Score.Cost
	switch {
	case spread < leastSpread || best == median:
		return true
	case median.Violation > 0:
		return spread < oneBasin && median.Violation-best.Violation < search.RoundingNoise*best.Violation
	}
	return costRange < search.RoundingNoise*math.Abs(best.Cost) || spread < oneBasin && margin*costRange < behind
}

func (s *stage) transfer(c *codec.Codec) {
	for _, flag := range []*bool{&s.running, &s.finishing, &s.leading} {
		codec.Bool(c, flag)
	}
	codec.Float(c, &s.from, &s.until, &s.relaxation.Initial,
		&s.best.Cost, &s.best.Violation, &s.median.Cost, &s.median.Violation)
	codec.Int(c, &s.iterations, &s.gainedAt, &s.settledFor)
}
