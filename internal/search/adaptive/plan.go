package adaptive

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// A part of a round has stages of one kind.
type part int

// The parts of a round, in order.
const (
	smallCMA    part = iota // the fastest way down one basin
	smallDE                 // differential evolution, for variables that act apart
	largeCMA                // sees the trend beneath many basins
	largeDE                 // keeps several basins in play
	nearBestCMA             // restarts around the best point
	parts
)

func (p part) isDE() bool { return p == smallDE || p == largeDE }

// shares divide what smallCMA leaves of a round. What a part does not use goes to those after it.
var shares = [parts]float64{smallDE: 7, largeCMA: 23, largeDE: 47, nearBestCMA: 23}

// learnersPerRoot sizes a DE population by the square root of its evaluations.
var learnersPerRoot = [parts]float64{smallDE: 0.3, largeDE: 0.45}

// restartSpreads are taken in turn, since the distance between basins is unknown.
var restartSpreads = [...]float64{0.1, 0.05, 0.2, 0.01}

const (
	wholeBox   = 0.3  // the spread of a population that knows nothing yet
	nearStart  = 0.1  // and of the first one, if the user's start beats the random points
	nearBest   = 0.01 // the most that it is when finishing another population's work
	worthwhile = 0.4  // the share of a part that must be left to begin another stage in it
	restarts   = 2.5  // the stages that their part is sized for
)

// A plan shares out the budget. A large one is spent in rounds that double, so that a run which is stopped
// early has still been through every part. Times are those of method.spent.
type plan struct {
	round, roundEnd   float64 // the length that this round was due, and its end
	part              part
	partFrom, partEnd float64
	stages            int // begun in this part

	// The stage that found the best point may have run out of time with this spread. If it was one of CMA-ES,
	// its strategy has been set aside.
	unfinished float64
	setAside   bool
	fromStart  bool
}

func (p *plan) begin(fromStart bool) {
	*p = plan{part: nearBestCMA, unfinished: nearBest, fromStart: fromStart}
}

// budget returns the run's evaluations. A limit on iterations counts as that many first populations.
func (a *method) budget() float64 {
	return a.Tally.Budget(a.Population)
}

// spent returns how much of the budget is gone.
func (a *method) spent() float64 { return float64(a.Tally.Done() * a.budget()) }

// settling returns the evaluations that the least population worth starting needs.
func (a *method) settling() float64 { return float64(generations(a.box.Dim) * float64(a.Population)) }

// advance moves on to the part that the next stage belongs to.
func (a *method) advance(now float64) {
	p := &a.plan
	switch left := p.partEnd - now; {
	case p.part == nearBestCMA && p.roundEnd > 0 && (left > 0 || p.roundEnd >= a.budget()):
	case p.part == nearBestCMA:
		a.beginRound(now)
	case p.part == smallCMA || left < worthwhile*(p.partEnd-p.partFrom) || left < a.settling()/2:
		a.beginNextPart(now)
	}
}

func (a *method) beginRound(now float64) {
	p, dim := &a.plan, float64(a.box.Dim)
	p.round = max(float64(2*p.round), float64(evaluationsPerVariable*dim), float64(20*a.settling()))
	if p.roundEnd = now + p.round; a.budget()-now < 3*p.round {
		p.roundEnd = a.budget()
	}
	// CMA-ES that is still gaining is usually in a long valley, unless it is creeping along constraints.
	share := 0.5
	if len(a.units) > 0 {
		share = 0.15
	}
	length := max(float64(share*(p.roundEnd-now)), float64(2*a.settling()))
	p.part, p.stages, p.partFrom, p.partEnd = smallCMA, 0, now, min(now+length, p.roundEnd)
}

func (a *method) beginNextPart(now float64) {
	p := &a.plan
	left, least := p.roundEnd-now, a.settling()
	for p.part++; p.part < nearBestCMA; p.part++ {
		var rest float64
		for _, share := range shares[p.part:] {
			rest += share
		}
		if length := left * shares[p.part] / rest; length >= least {
			p.stages, p.partFrom, p.partEnd = 0, now, now+length
			return
		}
	}
	p.stages, p.partFrom, p.partEnd = 0, now, p.roundEnd
}

// beginStage sets up the next population.
func (a *method) beginStage(random simd.Stream) {
	p, now := &a.plan, a.spent()
	a.advance(now)
	a.stage = newStage(now, p.partEnd)
	length, dim := max(p.partEnd-now, 0), a.box.Dim
	switch p.part {
	case smallCMA:
		a.beginSmallCMA(random)
	case smallDE, largeDE:
		size := a.sized(float64(math.Sqrt(length)*learnersPerRoot[p.part]), 2*simd.Lanes)
		a.scatter(a.de.Begin(size, smallestPopulation(a.Population, dim)), size, random)
	case largeCMA:
		a.beginCMAAnywhere(a.sized(length/generations(dim), a.Population), 1, random)
	default:
		a.restartNearBest(length, random)
	}
	p.stages++
}

// sized returns the size of a population that should have about so many learners, and at least so many.
func (a *method) sized(learners float64, least int) int {
	size := max(wholeBlocks(learners), simd.Blocks(least)*simd.Lanes, smallestPopulation(a.Population, a.box.Dim))
	return min(size, largestPopulation(a.Population, a.box.Dim))
}

func (a *method) beginSmallCMA(random simd.Stream) {
	// The best step grows with the population, and falls with the root of the dimension. A small one among
	// many variables would take most of a budget to find that out.
	size := a.sized(0, a.Population)
	scale := min(float64(size)/(5*math.Sqrt(float64(a.box.Dim))), 1)
	if a.plan.fromStart {
		a.plan.fromStart = false
		a.beginCMAAtBest(size, nearStart*scale)
	} else {
		a.beginCMAAnywhere(size, scale, random)
	}
}

// restartNearBest finishes the work of the stage that found the best point, or looks for a better basin.
func (a *method) restartNearBest(length float64, random simd.Stream) {
	p, settling := &a.plan, generations(a.box.Dim)
	size := a.sized(min((p.partEnd-p.partFrom)/restarts, length)/settling, 0)
	switch {
	case a.Tally.Best.Score == search.Failed:
		a.beginCMAAnywhere(size, 1, random)
	case p.unfinished > 0:
		a.takeUpUnfinished(min(size, a.sized(0, a.Population)))
		p.stages--
	default:
		a.beginCMAAtBest(size, restartSpreads[p.stages%len(restartSpreads)])
	}
}

// takeUpUnfinished goes on with the work of the stage that found the best point.
func (a *method) takeUpUnfinished(size int) {
	p := &a.plan
	if p.setAside {
		a.cma, a.aside = a.aside, a.cma
	} else {
		a.beginCMAAtBest(size, min(p.unfinished, nearBest))
	}
	p.unfinished, p.setAside, a.stage.finishing = 0, false, true
}

// Replan begins a round for the added budget. A run that was still closing in on its best point goes on
// with that first.
func (a *method) Replan() {
	p, now := &a.plan, a.spent()
	p.round, a.stage.running = 0, false
	if a.beginRound(now); p.unfinished > 0 && a.Tally.Best.Score != search.Failed {
		a.stage = newStage(now, p.partEnd)
		a.takeUpUnfinished(a.sized(0, a.Population))
	}
}

// beginCMAAnywhere starts CMA-ES in the middle half of the box, from where it covers the whole. A scale
// below 1 shrinks both toward the centre.
func (a *method) beginCMAAnywhere(size int, scale float64, random simd.Stream) {
	for j := range a.mean {
		a.mean[j] = a.at(j, 0.5+float64((random.Float(j)-0.5)*scale/2))
	}
	a.cma.Begin(size, a.mean, wholeBox*scale)
}

func (a *method) beginCMAAtBest(size int, spread float64) {
	for j, variable := range a.free {
		a.mean[j] = a.Tally.Best.X[variable]
	}
	a.cma.Begin(size, a.mean, spread)
}

func (p *plan) transfer(c *codec.Codec) {
	codec.Float(c, &p.round, &p.roundEnd, &p.partFrom, &p.partEnd, &p.unfinished)
	p.part, p.stages = part(c.Count(int(p.part), int(nearBestCMA))), c.Count(p.stages, math.MaxInt)
	codec.Bool(c, &p.setAside)
	codec.Bool(c, &p.fromStart)
}
