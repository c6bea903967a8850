package tlbo

import "github.com/tlbo-mpi/tlbo-mpi/internal/simd"

// stretchBytes keeps a stretch, its trials and its partners in the first-level cache.
const stretchBytes = 12 << 10

// A seat is one thread's part of the class.
type seat struct {
	*evaluator
	class     *class
	index     int
	stretches []stretch
	spans     []span // the trials of each stretch
	// group is how many stretches are evaluated together: one for a formula, else all.
	group int

	iteration simd.Stream
	slack     float64
	teacher   []float64
	mean      []float64
	steps     []float64
	partners  []uint64
	finder    duplicateFinder
	trials    []simd.Vector

	meeting
	seated bool // knows the teacher and the sums
	_      [64]byte
}

// A stretch is some segments of one subpopulation, which go through a phase's kernels together.
type stretch struct {
	subpopulation int
	offset, n     int // within it
	slot          int
	blocks        []simd.Vector

	// Late in a run few learners change, and what is known of the others stays true.
	rowsStale, surveyStale bool
	best                   int
	bestScore              simd.Score
}

func (st *stretch) touch() { st.rowsStale, st.surveyStale = true, true }

// takeSeats shares the class out among n threads.
func (c *class) takeSeats(n int) {
	if c.crews[n] == nil {
		notes := make([]*[2]note, n)
		for index := range n {
			notes[index] = newNotes(len(c.axes))
			s := c.newSeat(index, n)
			s.meeting = meeting{notes: notes[index], all: notes}
			c.crews[n] = append(c.crews[n], s)
		}
	}
	c.crew = c.crews[n]
	for _, s := range c.crew {
		s.seated = false
	}
}

func (c *class) newSeat(index, n int) *seat {
	l, dim := &c.ledger, len(c.axes)
	if index > 0 {
		l = &new(struct {
			ledger
			_ [64]byte
		}).ledger
	}
	s := &seat{evaluator: newEvaluator(c.run, l), class: c, index: index,
		teacher: simd.NewFloats(dim), mean: simd.NewFloats(dim), steps: simd.NewFloats(dim)}
	s.threads = 1
	first, end := c.segments()*index/n, c.segments()*(index+1)/n
	if subs := c.subpopulations; c.private {
		last := subs[len(subs)*(index+1)/n-1]
		first, end = subs[len(subs)*index/n].segment, last.segment+last.segments
	}
	s.stretches = c.cut(first, end)
	s.makeRoom()
	return s
}

// cut returns the stretches that cover the segments from first to end.
func (c *class) cut(first, end int) (stretches []stretch) {
	most := max(1, stretchBytes/(8*segmentSize*c.kernels.Width))
	for s, sub := range c.subpopulations {
		from, to := max(first-sub.segment, 0), min(end-sub.segment, sub.segments)
		for ; from < to; from += most {
			offset := from * segmentSize
			n := min(min(from+most, to)*segmentSize, sub.size) - offset
			stretches = append(stretches, stretch{subpopulation: s, offset: offset, n: n, slot: sub.slot + offset,
				blocks: c.kernels.From(c.blocks, sub.slot+offset)})
		}
	}
	return stretches
}

func (s *seat) makeRoom() {
	longest := 0
	for _, st := range s.stretches {
		longest = max(longest, st.n)
	}
	s.partners, s.spans = simd.NewWords(simd.Blocks(longest)*simd.Lanes), make([]span, len(s.stretches), len(s.stretches)+4)
	room := longest
	if s.group = 1; !s.bare() {
		s.group, room = len(s.stretches), len(s.class.hashes)
	}
	s.trials = s.kernels.NewBlocks(room)
	for i, st := range s.stretches {
		if s.spans[i].blocks = s.trials; !s.bare() {
			s.spans[i].blocks = s.kernels.From(s.trials, st.slot)
		}
	}
	s.finder = newDuplicateFinder(s.class)
}

// iterate is the loop of Algorithm 3. All seats of a crew go through it in step.
func (s *seat) iterate(count int64) error {
	for ; count > 0 && s.ledger.stop == ""; count-- {
		if slack := s.class.relaxation.slack(s.ledger.done()); !s.seated || slack != s.slack {
			s.slack, s.seated = slack, true
			s.lookAround()
		}
		s.iteration = s.random.Child(int(s.ledger.iterations) + 1)
		whole, err := s.teacherPhase()
		if err == nil && whole {
			s.waitForClass()
			whole, err = s.learnerPhase()
		}
		if err == nil {
			err = s.duplicatePhase()
		}
		if err != nil {
			return err
		}
		s.ledger.endIteration(whole)
	}
	return nil
}

// lookAround works out afresh all that a seat carries from one iteration to the next.
func (s *seat) lookAround() {
	for i := range s.stretches {
		s.stretches[i].touch()
	}
	s.counted, s.failures = s.ledger.evaluations, s.ledger.failures
	s.chooseTeacher()
}

// compete evaluates the trials that propose makes, lets the better ones replace their learners, and
// then calls finish while each stretch is still in the cache. It reports false if evaluations ran out.
func (s *seat) compete(propose func(st *stretch, trials []simd.Vector), finish func(*stretch)) (bool, error) {
	whole := true
	for first := 0; first < len(s.stretches); first += s.group {
		stretches, spans := s.stretches[first:first+s.group], s.spans[first:first+s.group]
		for i := range stretches {
			st, trials := &stretches[i], spans[i].blocks
			propose(st, trials)
			if spans[i].n = st.n; len(s.discrete) > 0 {
				s.mapDiscrete(trials[:simd.Blocks(st.n)*s.kernels.Width], (*axis).level)
			}
		}
		all, err := s.evaluate(spans)
		if err != nil {
			return false, err
		}
		whole = whole && all
		for i, trials := range spans {
			st := &stretches[i]
			if trials.n > 0 && s.kernels.Accept(st.blocks, trials.blocks, trials.n, s.slack) {
				st.touch()
			}
			finish(st)
		}
	}
	return whole, nil
}
