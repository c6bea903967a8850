package tlbo

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// A part is a stretch of a round in which all stages are of one kind.
type part int

// The parts of a round, in order.
const (
	scouting   part = iota // a small drawn class: the fastest way down one basin
	probing                // a small class of differences, for variables that act apart
	surveying              // a large drawn class, which sees the trend beneath many basins
	studying               // a large class of differences, which keeps several basins in play
	revisiting             // drawn classes around the best point
	parts
)

func (p part) byDifferences() bool { return p == probing || p == studying }

// shares divide what scouting leaves of a round. What a part does not use goes to those after it.
var shares = [parts]float64{probing: 7, surveying: 23, studying: 47, revisiting: 23}

// learnersPerRoot sizes a class of differences by the square root of its evaluations.
var learnersPerRoot = [parts]float64{probing: 0.3, studying: 0.45}

// revisitReaches are taken in turn, since the distance between basins is unknown.
var revisitReaches = [...]float64{0.1, 0.05, 0.2, 0.01}

const (
	wholeBox   = 0.3  // the reach of a class that knows nothing yet
	nearStart  = 0.1  // and of the first one, if the user's start beats the random points
	nearBest   = 0.01 // the most that it is when finishing another class's work
	worthwhile = 0.4  // the share of a part that must be left to begin another stage in it
	revisits   = 2.5  // the stages that their part is sized for
)

// A plan shares out the budget. A large one is spent in rounds that double, so that a run which is stopped
// early has still been through every part. Times are those of adaptive.spent.
type plan struct {
	round, roundEnd   float64 // the length that this round was due, and its end
	part              part
	partFrom, partEnd float64
	stages            int // begun in this part

	// The stage that found the best point may have run out of time with this reach. If its class is a
	// drawn one, that has been set aside.
	unfinished float64
	setAside   bool
	fromStart  bool
}

func (p *plan) begin(fromStart bool) {
	*p = plan{part: revisiting, unfinished: nearBest, fromStart: fromStart}
}

// budget returns the run's evaluations. A limit on iterations counts as that many first classes.
func (a *adaptive) budget() float64 {
	return min(float64(a.ledger.maxEvaluations), float64(a.ledger.maxIterations)*float64(a.Population))
}

// spent returns how much of the budget is gone.
func (a *adaptive) spent() float64 { return float64(a.ledger.done() * a.budget()) }

// settling returns the evaluations that the least class worth starting needs.
func (a *adaptive) settling() float64 { return float64(generations(a.box.Dim) * float64(a.Population)) }

// advance moves on to the part that the next stage belongs to.
func (a *adaptive) advance(now float64) {
	p := &a.plan
	switch left := p.partEnd - now; {
	case p.part == revisiting && p.roundEnd > 0 && (left > 0 || p.roundEnd >= a.budget()):
	case p.part == revisiting:
		a.beginRound(now)
	case p.part == scouting || left < worthwhile*(p.partEnd-p.partFrom) || left < a.settling()/2:
		a.beginNextPart(now)
	}
}

func (a *adaptive) beginRound(now float64) {
	p, dim := &a.plan, float64(a.box.Dim)
	p.round = max(float64(2*p.round), float64(evaluationsPerVariable*dim), float64(20*a.settling()))
	if p.roundEnd = now + p.round; a.budget()-now < 3*p.round {
		p.roundEnd = a.budget()
	}
	// A drawn class that is still gaining is usually in a long valley, unless it is creeping along constraints.
	share := 0.5
	if len(a.units) > 0 {
		share = 0.15
	}
	length := max(float64(share*(p.roundEnd-now)), float64(2*a.settling()))
	p.part, p.stages, p.partFrom, p.partEnd = scouting, 0, now, min(now+length, p.roundEnd)
}

func (a *adaptive) beginNextPart(now float64) {
	p := &a.plan
	left, least := p.roundEnd-now, a.settling()
	for p.part++; p.part < revisiting; p.part++ {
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

// beginStage sets up the next class.
func (a *adaptive) beginStage(random simd.Stream) {
	p, now := &a.plan, a.spent()
	a.advance(now)
	a.stage = stage{running: true, from: now, until: p.partEnd, best: failed, median: failed}
	length, dim := max(p.partEnd-now, 0), a.box.Dim
	switch p.part {
	case scouting:
		a.scout(random)
	case probing, studying:
		size := a.sized(float64(math.Sqrt(length)*learnersPerRoot[p.part]), 2*simd.Lanes)
		a.scatter(a.differences.Begin(size, a.smallestClass(dim)), size, random)
	case surveying:
		a.drawAnywhere(a.sized(length/generations(dim), a.Population), 1, random)
	default:
		a.revisit(length, random)
	}
	p.stages++
}

// sized returns the size of a class that should have about so many learners, and at least so many.
func (a *adaptive) sized(learners float64, least int) int {
	size := max(wholeBlocks(learners), simd.Blocks(least)*simd.Lanes, a.smallestClass(a.box.Dim))
	return min(size, a.largestClass(a.box.Dim))
}

func (a *adaptive) scout(random simd.Stream) {
	// The best step grows with the class, and falls with the root of the dimension. A small class among many
	// variables would take most of a budget to find that out.
	size := a.sized(0, a.Population)
	scale := min(float64(size)/(5*math.Sqrt(float64(a.box.Dim))), 1)
	if a.plan.fromStart {
		a.plan.fromStart = false
		a.drawAroundBest(size, nearStart*scale)
	} else {
		a.drawAnywhere(size, scale, random)
	}
}

// revisit finishes the work of the stage that found the best point, or else looks for a better basin nearby.
func (a *adaptive) revisit(length float64, random simd.Stream) {
	p, settling := &a.plan, generations(a.box.Dim)
	size := a.sized(min((p.partEnd-p.partFrom)/revisits, length)/settling, 0)
	switch {
	case a.ledger.best.score == failed:
		a.drawAnywhere(size, 1, random)
	case p.unfinished > 0:
		if p.setAside {
			a.drawn, a.aside = a.aside, a.drawn
		} else {
			a.drawAroundBest(min(size, a.sized(0, a.Population)), min(p.unfinished, nearBest))
		}
		p.unfinished, p.setAside, a.stage.finishing = 0, false, true
		p.stages--
	default:
		a.drawAroundBest(size, revisitReaches[p.stages%len(revisitReaches)])
	}
}

// drawAnywhere starts a drawn class in the middle half of the box, from where it covers the whole. A scale
// below 1 shrinks both toward the centre.
func (a *adaptive) drawAnywhere(size int, scale float64, random simd.Stream) {
	for j := range a.teacher {
		a.teacher[j] = a.at(j, 0.5+float64((random.Float(j)-0.5)*scale/2))
	}
	a.drawn.Begin(size, a.teacher, wholeBox*scale)
}

func (a *adaptive) drawAroundBest(size int, reach float64) {
	for j, variable := range a.free {
		a.teacher[j] = a.ledger.best.x[variable]
	}
	a.drawn.Begin(size, a.teacher, reach)
}

func (p *plan) transfer(c *codec.Codec) {
	codec.Float(c, &p.round, &p.roundEnd, &p.partFrom, &p.partEnd, &p.unfinished)
	p.part, p.stages = part(c.Count(int(p.part), int(revisiting))), c.Count(p.stages, math.MaxInt)
	codec.Bool(c, &p.setAside)
	codec.Bool(c, &p.fromStart)
}
