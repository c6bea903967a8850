package tlbo

import (
	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search/cma"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search/shade"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// The random streams of an adaptive iteration, after populationStream.
const (
	proposingStream = iota + 1
	learningStream
)

// adaptive searches in stages, each with a new class. The plan says what the next stage is to be, and the
// stage itself when it has ended. An iteration is one batch of evaluations.
type adaptive struct {
	*run
	space
	evaluator *evaluator
	points    [1]span
	units     []float64 // of the constraints; 0 until known

	plan  plan
	stage stage
	// The classes are used again from stage to stage.
	differences  *shade.Class
	drawn, aside *cma.Class // the second keeps one whose work is unfinished
	teacher      []float64
}

// A stageClass is the class of a stage.
type stageClass interface {
	// Propose returns the next trials, in whole blocks, when a share of the stage is done.
	Propose(random simd.Stream, done float64) (trials []simd.Vector, n int)
	// Learn takes in their scores.
	Learn(random simd.Stream, slack float64)
	Scores() (best, median simd.Score)
	// Reach returns the size of the class in widths of the box.
	Reach() float64
}

func newAdaptive(r *run) method {
	a := &adaptive{run: r, space: newSpace(r), evaluator: newEvaluator(r, r.ledger),
		units: make([]float64, len(r.problem.Constraints))}
	a.differences, a.drawn, a.aside = shade.New(a.box), cma.New(a.box, a.floors), cma.New(a.box, a.floors)
	a.teacher = make([]float64, a.box.Dim)
	return a
}

func (a *adaptive) usefulThreads() int { return a.Threads }

// start evaluates a class that is spread over the whole box, and holds the user's start.
func (a *adaptive) start() error {
	random, x := a.random.Child(0).Child(populationStream), make([]float64, len(a.axes))
	blocks := a.kernels.NewBlocks(&a.arena, a.Population)
	for i := range a.Population {
		a.drawLearner(x, random, i)
		a.kernels.SetPoint(blocks, i, x)
	}
	if a.bare() {
		a.evaluator.threads = 1
	}
	if _, err := a.evaluate(blocks, a.Population); err != nil {
		return err
	}
	a.plan.begin(a.problem.Start != nil && a.ledger.best.score != failed && a.isBest(blocks, 0))
	a.ledger.endIteration(false)
	return nil
}

func (a *adaptive) isBest(blocks []simd.Vector, i int) bool {
	for j, coordinate := range a.ledger.best.x {
		if *a.kernels.At(blocks, i, simd.FirstRow+j) != coordinate {
			return false
		}
	}
	return true
}

func (a *adaptive) iterate(count int64, threads int) error {
	a.evaluator.threads = threads
	for l := a.ledger; count > 0 && l.stop == ""; count-- {
		random := a.random.Child(int(l.iterations + 1))
		if !a.stage.running {
			a.beginStage(random.Child(populationStream))
		}
		class := a.class()
		trials, n := class.Propose(random.Child(proposingStream), a.stage.done(a.spent()))
		whole, err := a.evaluate(a.widen(trials, n), n)
		if err != nil {
			return err
		}
		improved := l.best.isNew
		if l.endIteration(whole); whole {
			a.copyScores(trials, n)
			slack := a.slack()
			class.Learn(random.Child(learningStream), slack)
			a.review(class, improved, slack)
		}
	}
	return nil
}

func (a *adaptive) class() stageClass {
	if a.plan.part.byDifferences() {
		return a.differences
	}
	return a.drawn
}

// evaluate scores n points, or reports false if the run's evaluations end before the last.
func (a *adaptive) evaluate(blocks []simd.Vector, n int) (whole bool, err error) {
	e, k, best := a.evaluator, a.kernels, &a.ledger.best
	if need := n * len(a.units); need > len(e.constraints) {
		e.constraints = make([]float64, need)
	}
	a.points[0] = span{blocks, n}
	if whole, err = e.evaluate(a.points[:]); err != nil {
		return false, err
	}
	if n = a.points[0].n; a.bare() {
		for i := n; i%simd.Lanes != 0; i++ { // vector code may have scored lanes beyond those asked for
			k.SetScore(blocks, i, failed)
		}
		if i := k.Best(blocks, n, 0); best.offer(k.ScoreOf(blocks, i)) {
			k.Point(best.x, blocks, i)
		}
	}
	if best.isNew {
		for _, j := range a.discrete {
			best.x[j] = a.axes[j].level(best.x[j])
		}
	}
	// A run that is ending without a feasible point seeks the least violation as the result counts it.
	if len(a.units) > 0 && (a.plan.part != revisiting || best.score.Violation == 0) {
		a.rescaleViolations(a.points[0])
	}
	return whole, nil
}

func (a *adaptive) transfer(c *codec.Codec) {
	codec.Fixed(c, a.units)
	a.plan.transfer(c)
	a.stage.transfer(c)
	most := a.largestClass(a.box.Dim)
	a.differences.Transfer(c, most)
	a.drawn.Transfer(c, most)
	a.aside.Transfer(c, most)
}
