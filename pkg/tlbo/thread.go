package tlbo

import (
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// The random streams of an iteration.
const (
	teachingFactorStream = iota + 1
	teacherStream
	partnerStream
	learnerStream
	duplicateStream
)

// A thread takes its share of the population through the phases. This file has the steps that they are
// written in.
type thread struct {
	*search.Run
	population *population
	index      int
	tally      *search.Tally
	scorer     search.Scorer // in a burst; otherwise the driver scores batch

	parts          []*part
	stretches      []stretch // of all the parts
	subpopulations []group   // those that it has parts of
	tables         tables

	phase    phase
	whole    bool        // the iteration has not run out of evaluations
	random   simd.Stream // of the iteration
	slack    float64
	prepared bool // it knows the teacher and the sums

	teacher       []float64
	teacherStands bool // for the next iteration
	mean, steps   []float64
	partners      []uint64
	trials        []simd.Vector
	spans         []search.Span // the trials of each stretch
	batch         search.Batch

	finder      duplicateFinder
	redrawn     []int32 // slots that wait for their scores
	redrawnSpan [1]search.Span
	barrier
}

// A part is what a thread has of one subpopulation.
type part struct {
	subpopulation *group
	stretches     []stretch
}

func (p *part) all(yield func(*stretch) bool) {
	for i := range p.stretches {
		if !yield(&p.stretches[i]) {
			return
		}
	}
}

// A stretch is some segments of one subpopulation, which go through a phase's kernels together.
type stretch struct {
	subpopulation *group
	offset, n     int // within it
	slot          int
	blocks        []simd.Vector
	trials        *search.Span

	// Late in a run few learners change, and what is known of the others stays true.
	rowsStale, surveyStale bool
	best                   int
	bestScore              simd.Score
}

func (st *stretch) touch() { st.rowsStale, st.surveyStale = true, true }

// teachingFactor is 1 or 2.
func (t *thread) teachingFactor() float64 {
	return float64(1 + t.random.Child(teachingFactorStream).Below(0, 2))
}

func (t *thread) meanOf(g *group) []float64 {
	width, share := t.Kernels.Width, 1/float64(g.size)
	sums := t.tables.sums[(g.segment-t.tables.segment)*width:][:g.segments*width]
	for j := range t.mean {
		var total float64
		for at := simd.FirstRow + j; at < len(sums); at += width {
			total += sums[at]
		}
		t.mean[j] = total * share
	}
	return t.mean
}

// step returns the move that every learner of a subpopulation tries, with its random factors.
func (t *thread) step(p *part, teacher []float64, factor float64, mean []float64) []float64 {
	random, first := t.random.Child(teacherStream), p.subpopulation.index*len(mean)
	for j := range mean {
		t.steps[j] = random.Float(first+j) * (teacher[j] - float64(factor*mean[j]))
	}
	return t.steps
}

func (t *thread) moveByStep(st *stretch, step []float64) {
	t.Kernels.Teach(st.trials.Blocks, st.blocks, st.n, step)
}

// choosePartners puts another learner of a group in the place of each one's trial.
func (t *thread) choosePartners(st *stretch, among *group) {
	k, first := t.Kernels, st.subpopulation.first+st.offset
	k.Partners(t.partners, st.n, t.random.Child(partnerStream), first, first-among.first, among.size, among.slot-t.tables.slot)
	if slotOf := t.population.slotOf; slotOf != nil {
		for i, number := range t.partners[:simd.Blocks(st.n)*simd.Lanes] {
			t.partners[i] = slotOf[number]
		}
	}
	k.Gather(st.trials.Blocks, t.tables.rows, t.partners, st.n)
}

func (t *thread) moveByPartners(st *stretch) {
	t.Kernels.Learn(st.trials.Blocks, st.blocks, st.n, t.random.Child(learnerStream), st.subpopulation.first+st.offset, t.slack)
}

// keepBetter lets the better trials replace their learners: at once in a burst, else in takeScores.
func (t *thread) keepBetter(st *stretch) {
	trials := st.trials
	if trials.N = st.n; len(t.Discrete) > 0 {
		t.RoundDiscrete(trials.Blocks[:simd.Blocks(st.n)*t.Kernels.Width])
	}
	if t.scorer == nil {
		t.batch.Spans = t.spans
		return
	}
	if left := t.tally.Left(); left < int64(st.n) {
		trials.N, t.whole = int(left), false
	}
	if trials.N > 0 {
		t.scorer.Score(*trials)
	}
	t.accept(st)
}

func (t *thread) takeScores() {
	for i := range t.stretches {
		t.accept(&t.stretches[i])
	}
}

// accept also works out what the next phase needs of a stretch, while that is in the cache.
func (t *thread) accept(st *stretch) {
	k := t.Kernels
	if st.trials.N > 0 && k.Accept(st.blocks, st.trials.Blocks, st.trials.N, t.slack) {
		st.touch()
	}
	if t.phase == learnerPhase {
		t.survey(st)
	} else if st.rowsStale {
		k.ToRows(t.tables.rows[(st.slot-t.tables.slot)*k.Width:], st.blocks, st.n)
		st.rowsStale = false
	}
}

// survey brings a stretch's sums, hashes and best learner up to date.
func (t *thread) survey(st *stretch) {
	if !st.surveyStale {
		return
	}
	tables, k := &t.tables, t.Kernels
	segment := st.subpopulation.segment + st.offset/segmentSize
	k.Sum(tables.sums[(segment-tables.segment)*k.Width:], st.blocks, st.n, segmentSize)
	k.Hash(tables.hashes[st.slot-tables.slot:], st.blocks, st.n)
	st.best = k.Best(st.blocks, st.n, t.slack)
	st.bestScore, st.surveyStale, t.changed = k.ScoreOf(st.blocks, st.best), false, true
}

// surveyAfresh works out all that a thread carries from one iteration to the next.
func (t *thread) surveyAfresh() {
	for i := range t.stretches {
		t.stretches[i].touch()
	}
	t.counted, t.failures = t.tally.Evaluations, t.tally.Failures
	t.chooseTeacher()
}

// chooseTeacher finds the best learner of the whole population, with the other threads.
func (t *thread) chooseTeacher() {
	best := &t.stretches[0]
	for i := range t.stretches {
		st := &t.stretches[i]
		if t.survey(st); st.bestScore.Better(best.bestScore, t.slack) {
			best = st
		}
	}
	score := best.bestScore
	t.Kernels.Point(t.teacher, best.blocks, best.best)
	if len(t.everyones) > 1 {
		score = t.exchange(score)
	}
	if t.teacherStands = true; t.scorer != nil {
		t.tally.OfferPoint(t.teacher, score, nil)
	}
}
