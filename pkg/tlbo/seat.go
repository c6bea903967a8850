package tlbo

import "github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"

// A seat is one thread's part of the class.
type seat struct {
	*evaluator
	class     *class
	index     int
	tables    tables
	reach     []subpopulation // those that it looks through for duplicates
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
