package evaluate

import (
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/program"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// A Formula scores points on vector code. That costs less than looking a point up or sending it anywhere,
// so it goes past the queue, and allocates nothing.
type Formula struct {
	run      *search.Run
	function *graph.Function
	tally    *search.Tally
	host     *Host // if every evaluation is to be recorded

	runners          []*program.Runner // one a thread
	threads          int
	current          search.Span
	decoded, outputs []simd.Vector
	values           []float64 // the outputs of one point
	computeShare     func(member int)
}

// NewFormula returns what scores points for one tally.
func NewFormula(r *search.Run, f *graph.Function, t *search.Tally, host *Host) *Formula {
	e := &simd.Isolated[Formula](1)[0]
	*e = Formula{run: r, function: f, tally: t, threads: 1, values: make([]float64, len(f.Outputs))}
	if e.computeShare = e.compute; host.RecordAll {
		e.host = host
	}
	return e
}

func (e *Formula) constrained() bool { return len(e.values) > 1 }

// Evaluate scores and counts a batch on so many threads, and offers its points to the tally.
func (e *Formula) Evaluate(b *search.Batch, threads int) {
	e.threads = threads
	for _, s := range b.Spans {
		switch {
		case s.N == 0:
		case e.constrained():
			e.scoreEach(s, b.Values)
		default:
			e.Score(s)
			k := e.run.Kernels
			for i := s.N; i%simd.Lanes != 0; i++ { // vector code may have scored lanes beyond those asked for
				k.SetScore(s.Blocks, i, search.Failed)
			}
			best := k.Best(s.Blocks, s.N, 0)
			e.tally.Offer(s.Blocks, best, k.ScoreOf(s.Blocks, best), nil)
		}
	}
}

// Score scores and counts points without constraints. It does not look for the best of them.
func (e *Formula) Score(s search.Span) {
	e.computeAll(s)
	e.tally.Failures += int64(e.run.Kernels.Score(s.Blocks, s.N, e.tally.Sign))
	e.tally.Evaluations += int64(s.N)
}

func (e *Formula) scoreEach(s search.Span, constraints []float64) {
	e.computeAll(s)
	for i := range s.N {
		e.read(i)
		values := e.values[1:]
		if constraints != nil {
			copy(constraints[i*len(values):], values)
		}
		e.tally.Count(s.Blocks, i, simd.NewScore(e.tally.Sign*e.values[0], e.run.Constraints.Total(values)), values)
	}
}

// read sets e.values to the outputs of point i.
func (e *Formula) read(i int) {
	if !e.constrained() {
		e.values[0] = *e.run.Kernels.At(e.current.Blocks, i, simd.CostRow)
		return
	}
	rows := e.outputs[i/simd.Lanes*len(e.values):]
	for row := range e.values {
		e.values[row] = rows[row][i%simd.Lanes]
	}
}

func (e *Formula) computeAll(s search.Span) {
	blocks, k := simd.Blocks(s.N), e.run.Kernels
	if !e.run.IsPlain() && len(e.decoded) < blocks*k.Width {
		e.decoded = simd.NewVectors(blocks * k.Width) // not from the arena, which a burst's threads share
	}
	if e.constrained() && len(e.outputs) < blocks*len(e.values) {
		e.outputs = e.run.Arena.Vectors(blocks * len(e.values))
	}
	for len(e.runners) < e.threads {
		e.runners = append(e.runners, program.NewRunner(e.function, k.Level))
	}
	if e.host != nil {
		defer e.record(e.host.clock())
	}
	if e.current = s; e.threads == 1 {
		e.computeBlocks(e.runners[0], 0, blocks)
	} else {
		e.run.Team.Do(e.threads, e.computeShare)
	}
}

func (e *Formula) compute(member int) {
	blocks := simd.Blocks(e.current.N)
	if first, end := blocks*member/e.threads, blocks*(member+1)/e.threads; first < end {
		e.computeBlocks(e.runners[member], first, end)
	}
}

func (e *Formula) computeBlocks(runner *program.Runner, first, end int) {
	width := e.run.Kernels.Width
	in := e.current.Blocks[first*width : end*width]
	out := program.Rows{Vectors: in[simd.CostRow:], Stride: width}
	if e.constrained() {
		out = program.Rows{Vectors: e.outputs[first*len(e.values):], Stride: len(e.values)}
	}
	if !e.run.IsPlain() {
		e.run.DecodeBlocks(e.decoded[first*width:], in)
		in = e.decoded[first*width : end*width]
	}
	runner.Run(out, program.Rows{Vectors: in[simd.FirstRow:], Stride: width}, end-first)
}

// record writes down the points just computed, but for those that a resumed run has written before.
func (e *Formula) record(started float64) {
	s, h := e.current, e.host
	each, calls := (h.clock()-started)/float64(s.N), make([]Call, 0, s.N)
	for i := range s.N {
		c := Call{Evaluation: e.tally.Evaluations + int64(i+1), X: make([]float64, len(e.run.Variables)), Final: true,
			Rank: h.Rank, Started: started + float64(i)*each, Ended: started + float64(i+1)*each}
		if h.Known != nil && c.Evaluation <= h.Known.Latest {
			continue
		}
		e.run.Values(c.X, s.Blocks, i)
		e.read(i)
		if c.Outputs = append(c.Outputs, e.values...); hasNaN(c.Outputs) {
			c.Status, c.Message = Failed, gaveNaN.Reason
		}
		calls = append(calls, c)
	}
	if len(calls) > 0 {
		<-h.Record(calls)
	}
}
