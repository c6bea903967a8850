package tlbo

import (
	"cmp"
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/shade"
	"github.com/tlbo-mpi/tlbo-mpi/internal/simd"
)

func (s *Settings) resolveAdaptive(p *Problem) error {
	if s.Iterations == 0 {
		s.MaxEvaluations = cmp.Or(s.MaxEvaluations, min(10_000*int64(len(p.Variables)), 1_000_000))
	}
	s.Population = cmp.Or(s.Population, simd.Lanes*simd.Blocks(min(18*len(p.Variables),
		int(math.Sqrt(float64(cmp.Or(s.MaxEvaluations, 100_000)))/2)+1)))
	return nil
}

type adaptive struct {
	*run
	evaluator  *evaluator
	class      *shade.Class
	relaxation relaxation
	spans      [1]span
}

func newAdaptive(r *run) method {
	free := make([]int, len(r.axes))
	for j := range free {
		free[j] = j
	}
	return &adaptive{run: r, evaluator: newEvaluator(r, r.ledger), class: shade.New(r.kernels, free)}
}

func (a *adaptive) size() int { return simd.Blocks(a.Population) * simd.Lanes }

func (a *adaptive) start() error {
	blocks, x := a.class.Begin(a.size(), simd.Lanes), make([]float64, len(a.axes))
	for i := range a.size() {
		a.drawLearner(x, a.random.Child(0), i)
		a.kernels.SetPoint(blocks, i, x)
	}
	err := a.step(false)
	a.relaxation = newRelaxation(a.run, a.spans[:])
	return err
}

func (a *adaptive) iterate(count int64, threads int) (err error) {
	a.evaluator.threads = threads
	for ; count > 0 && a.ledger.stop == "" && err == nil; count-- {
		err = a.step(true)
	}
	return err
}

func (a *adaptive) step(counts bool) error {
	l, s := a.ledger, &a.spans[0]
	random := a.random.Child(int(l.iterations + 1))
	s.blocks, s.n = a.class.Propose(random, l.done())
	whole, err := a.evaluator.evaluate(a.spans[:])
	if err != nil {
		return err
	}
	for i := range s.n {
		if l.best.offer(a.kernels.ScoreOf(s.blocks, i)) {
			a.kernels.Point(l.best.x, s.blocks, i)
		}
	}
	a.class.Learn(random.Child(2), a.relaxation.slack(l.done()))
	l.endIteration(counts && whole)
	return nil
}

func (a *adaptive) usefulThreads() int { return a.Threads }

func (a *adaptive) transfer(c *codec.Codec) {
	codec.Float(c, &a.relaxation.initial)
	a.class.Transfer(c, a.size())
}
