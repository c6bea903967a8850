package tlbo

import (
	"math"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/program"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// A span is some blocks of trial points, of which the first n are to be scored.
type span struct {
	blocks []simd.Vector
	n      int
}

// An evaluator scores trial points. Every evaluation of a run goes through one, and is counted there.
type evaluator struct {
	*run
	ledger  *ledger
	threads int
	// constraints, if set, gets the constraint values of each point of a single span.
	constraints []float64

	// For a formula.
	runners          []*program.Runner // one a thread
	current          span
	decoded, outputs []simd.Vector
	values           []float64 // the outputs of one point
	computeShare     func(member int)
}

func newEvaluator(r *run, l *ledger) *evaluator {
	e := &simd.Isolated[evaluator](1)[0]
	*e = evaluator{run: r, ledger: l, threads: r.Threads, values: make([]float64, 1+len(r.problem.Constraints))}
	e.computeShare = e.compute
	return e
}

// bare reports whether vector code can score the points alone. The evaluator then does not look for
// the best of them: the method must offer that to the ledger.
func (r *run) bare() bool { return r.function != nil && len(r.problem.Constraints) == 0 }

// evaluate fills in the score rows. Where the run's evaluations end, it cuts the spans short and
// reports false.
func (e *evaluator) evaluate(spans []span) (whole bool, err error) {
	whole, left := true, e.ledger.left()
	for i := range spans {
		if s := &spans[i]; int64(s.n) > left {
			s.n, whole = int(left), false
		}
		left -= int64(spans[i].n)
	}
	if e.function == nil {
		err = e.call(spans)
	} else {
		for _, s := range spans {
			if s.n > 0 {
				e.evaluateFormula(s)
			}
		}
	}
	if err == nil {
		e.ledger.evaluations = e.ledger.maxEvaluations - left
	}
	return whole, err
}

func (e *evaluator) call(spans []span) error {
	batch := e.caller.newBatch(spans)
	err := e.caller.evaluate(batch, e.threads)
	e.ledger.failures += int64(batch.Retries)
	outputs := batch.Outputs
	for _, s := range spans {
		for i := range s.n {
			// A batch that was cut short ends the run, but may hold its best point so far.
			if err == nil || !math.IsNaN(outputs[i][0]) {
				e.score(s.blocks, i, outputs[i])
			}
		}
		outputs = outputs[s.n:]
	}
	return err
}

func (e *evaluator) evaluateFormula(s span) {
	blocks, k := simd.Blocks(s.n), e.kernels
	if len(e.discrete) > 0 && len(e.decoded) < blocks*k.Width {
		e.decoded = simd.NewVectors(blocks * k.Width) // not from the arena, which the seats share
	}
	if !e.bare() && len(e.outputs) < blocks*len(e.values) {
		e.outputs = e.arena.Vectors(blocks * len(e.values))
	}
	for len(e.runners) < e.threads {
		e.runners = append(e.runners, program.NewRunner(e.function, e.level))
	}
	if e.current = s; e.threads == 1 {
		e.computeBlocks(e.runners[0], 0, blocks)
	} else {
		e.team.do(e.threads, e.computeShare)
	}
	if e.bare() {
		e.ledger.failures += int64(k.Score(s.blocks, s.n, e.ledger.sign))
		return
	}
	for i := range s.n {
		rows := e.outputs[i/simd.Lanes*len(e.values):]
		for row := range e.values {
			e.values[row] = rows[row][i%simd.Lanes]
		}
		e.score(s.blocks, i, e.values)
	}
}

func (e *evaluator) compute(member int) {
	blocks := simd.Blocks(e.current.n)
	if first, end := blocks*member/e.threads, blocks*(member+1)/e.threads; first < end {
		e.computeBlocks(e.runners[member], first, end)
	}
}

func (e *evaluator) computeBlocks(runner *program.Runner, first, end int) {
	width := e.kernels.Width
	in := e.current.blocks[first*width : end*width]
	out := program.Rows{Vectors: in[simd.CostRow:], Stride: width}
	if !e.bare() {
		out = program.Rows{Vectors: e.outputs[first*len(e.values):], Stride: len(e.values)}
	}
	if len(e.discrete) > 0 {
		copy(e.decoded[first*width:], in)
		in = e.decoded[first*width : end*width]
		e.mapDiscrete(in, (*axis).value)
	}
	runner.Run(out, program.Rows{Vectors: in[simd.FirstRow:], Stride: width}, end-first)
}

// mapDiscrete passes every coordinate of a discrete variable through f.
func (r *run) mapDiscrete(blocks []simd.Vector, f func(*axis, float64) float64) {
	for _, j := range r.discrete {
		for at := simd.FirstRow + j; at < len(blocks); at += r.kernels.Width {
			for lane, coordinate := range &blocks[at] {
				blocks[at][lane] = f(&r.axes[j], coordinate)
			}
		}
	}
}

// score ranks trial i by the objective's outputs for it.
func (e *evaluator) score(blocks []simd.Vector, i int, outputs []float64) {
	if e.constraints != nil {
		copy(e.constraints[i*len(outputs[1:]):], outputs[1:])
	}
	var violation float64
	for k, value := range outputs[1:] {
		violation += e.problem.Violation(k, value)
	}
	score := simd.NewScore(e.ledger.sign*outputs[0], violation)
	e.kernels.SetScore(blocks, i, score)
	if best := &e.ledger.best; best.offer(score) {
		e.kernels.Point(best.x, blocks, i)
		copy(best.constraints, outputs[1:])
	} else if score == failed {
		e.ledger.failures++
	}
}
