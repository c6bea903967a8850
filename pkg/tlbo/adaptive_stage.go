package tlbo

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

const (
	roundingNoise = 1e-14   // relative to a score
	leastReach    = 0x1p-60 // in widths of the box
	oneBasin      = 0.02    // a class with less reach has chosen its basin
)

// A stage is the life of one class.
type stage struct {
	running     bool
	finishing   bool    // another stage's work
	leading     bool    // it has found the best point
	from, until float64 // as adaptive.spent counts
	relaxation  relaxation

	iterations, gainedAt int
	best, median         simd.Score // the best of each so far
	settledFor           int        // iterations in a row
}

func (s *stage) done(spent float64) float64 {
	if spent >= s.until {
		return 1
	}
	return (spent - s.from) / (s.until - s.from)
}

// slack returns the violation that the stage forgives now. Each stage relaxes the equalities anew.
func (a *adaptive) slack() float64 {
	s := &a.stage
	if s.iterations == 0 && !s.finishing {
		s.relaxation = newRelaxation(a.run, a.points[:])
	}
	if s.relaxation.initial == 0 {
		return 0
	}
	done := s.done(a.spent())
	if !a.plan.part.byDifferences() { // such a class goes at its own pace, whatever time it has
		done = max(done, float64(s.iterations)/(2*generations(a.box.Dim)))
	}
	return s.relaxation.slack(done)
}

// review ends the stage if its time is up, or if it has nothing more to give.
func (a *adaptive) review(class stageClass, improved bool, slack float64) {
	s, p := &a.stage, &a.plan
	best, median := class.Scores()
	s.iterations++
	s.leading = s.leading || improved
	if slack > 0 { // scores cannot be compared from one slack to the next
		s.gainedAt = s.iterations
	} else {
		s.record(best, median)
	}
	// A class of differences needs longer to show a gain, and crosses plateaus by drifting.
	patience, margin, stagnation := 5, 30.0, int(generations(a.box.Dim))
	if p.part.byDifferences() {
		patience, margin, stagnation = 20, 1000, math.MaxInt
	}
	reach := class.Reach()
	if s.settledFor++; slack > 0 || !a.settled(best, median, reach, margin) {
		s.settledFor = 0
	}
	spent := s.settledFor >= patience || s.iterations-s.gainedAt > stagnation
	if s.running = !spent && a.spent() < s.until; s.running {
		return
	}
	if s.leading {
		if p.unfinished, p.setAside = 0, false; !spent {
			p.unfinished, p.setAside = reach, !p.part.byDifferences()
		}
		if p.setAside {
			a.drawn, a.aside = a.aside, a.drawn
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

// settled reports whether a class has shrunk to a point or a level, or lies in a basin that is behind the
// best point by margin times the spread of its own costs.
func (a *adaptive) settled(best, median simd.Score, reach, margin float64) bool {
	spread, behind := median.Cost-best.Cost, a.stage.best.Cost-a.ledger.best.score.Cost
	switch {
	case reach < leastReach || best == median:
		return true
	case median.Violation > 0:
		return reach < oneBasin && median.Violation-best.Violation < roundingNoise*best.Violation
	}
	return spread < roundingNoise*math.Abs(best.Cost) || reach < oneBasin && margin*spread < behind
}

func (s *stage) transfer(c *codec.Codec) {
	for _, flag := range []*bool{&s.running, &s.finishing, &s.leading} {
		codec.Bool(c, flag)
	}
	codec.Float(c, &s.from, &s.until, &s.relaxation.initial,
		&s.best.Cost, &s.best.Violation, &s.median.Cost, &s.median.Violation)
	codec.Int(c, &s.iterations, &s.gainedAt, &s.settledFor)
}
