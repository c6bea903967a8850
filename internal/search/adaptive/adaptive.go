// Package adaptive searches in stages, each a new population of CMA-ES or of differential evolution (DE).
// A plan says what the next stage is to be, and the stage itself when it has ended.
package adaptive

import (
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search/cma"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search/shade"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// Algorithm is the adaptive algorithm.
var Algorithm = search.Algorithm{
	Name: "adaptive", Defaults: defaults, New: newMethod, LeastSharedIteration: 3000,
	// It keeps populations of both kinds.
	Held: func(s search.Sizes, dim int) int { return 2 * largestPopulation(s.Population, dim) },
}

// The random streams of an iteration.
const (
	populationStream = iota
	proposingStream
	learningStream
)

// A method makes one batch of evaluations an iteration.
type method struct {
	*search.Run
	freeSpace
	units []float64 // of the constraints; 0 until known

	started bool // the first population has been told
	plan    plan
	stage   stage
	// The optimisers are used again from stage to stage.
	de         *shade.Population
	cma, aside *cma.Strategy // the second keeps one whose work is unfinished
	mean       []float64

	random simd.Stream // of the iteration
	trials []simd.Vector
	batch  search.Batch
}

// An optimiser carries out a stage.
type optimiser interface {
	// Propose returns the next trials, in whole blocks, when a share of the stage is done.
	Propose(random simd.Stream, done float64) (trials []simd.Vector, n int)
	// Learn takes in their scores.
	Learn(random simd.Stream, slack float64)
	Scores() (best, median simd.Score)
	// Spread returns the extent of the population in widths of the box.
	Spread() float64
}

func newMethod(r *search.Run) search.Resumable {
	a := &method{Run: r, freeSpace: newFreeSpace(&r.Space), units: make([]float64, len(r.Constraints.Equality))}
	a.de, a.cma, a.aside = shade.New(a.box), cma.New(a.box, a.floors), cma.New(a.box, a.floors)
	a.mean, a.batch.Spans = make([]float64, a.box.Dim), make([]search.Span, 1)
	return a
}

func (a *method) Ask() *search.Batch {
	points := &a.batch.Spans[0]
	if a.started {
		a.random = a.Random.Child(int(a.Tally.Iterations + 1))
		if !a.stage.running {
			a.beginStage(a.random.Child(populationStream))
		}
		a.trials, points.N = a.optimiser().Propose(a.random.Child(proposingStream), a.stage.done(a.spent()))
		points.Blocks = a.widen(a.trials, points.N)
	} else {
		*points = search.Span{Blocks: a.Kernels.NewBlocks(a.Arena, a.Population), N: a.Population}
		a.FirstPopulation(a.batch.Spans)
	}
	if need := points.N * a.Width; need > len(a.batch.Values) {
		a.batch.Values = make([]float64, need)
	}
	return &a.batch
}

func (a *method) Tell(whole bool) (ended bool) {
	points, best := a.batch.Spans[0], &a.Tally.Best
	// A run that is ending without a feasible point seeks the least violation as the result counts it.
	if len(a.units) > 0 && (a.plan.part != nearBestCMA || best.Score.Violation == 0) {
		a.rescaleViolations(points)
	}
	if !a.started {
		a.started = true
		a.plan.begin(a.bestIsAStart(points))
		a.Tally.EndIteration(false)
		return true
	}
	improved := best.IsNew
	if a.Tally.EndIteration(whole); whole {
		a.copyScores(a.trials, points.N)
		slack, o := a.slack(), a.optimiser()
		o.Learn(a.random.Child(learningStream), slack)
		a.review(o, improved, slack)
	}
	return true
}

func (a *method) bestIsAStart(first search.Span) bool {
	x := make([]float64, len(a.Axes))
	for i := range min(len(a.Starts), first.N) {
		if a.Kernels.Point(x, first.Blocks, i); slices.Equal(x, a.Tally.Best.X) {
			return a.Tally.Best.Score != search.Failed
		}
	}
	return false
}

func (a *method) optimiser() optimiser {
	if a.plan.part.isDE() {
		return a.de
	}
	return a.cma
}

func (a *method) Transfer(c *codec.Codec) {
	a.started = true
	codec.Fixed(c, a.units)
	a.plan.transfer(c)
	a.stage.transfer(c)
	most := largestPopulation(a.Population, a.box.Dim)
	a.de.Transfer(c, most)
	a.cma.Transfer(c, most)
	a.aside.Transfer(c, most)
}
