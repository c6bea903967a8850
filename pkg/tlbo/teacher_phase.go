package tlbo

import "github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"

// teacherPhase is Algorithms 1, 4 and 7. Every learner of a subpopulation tries the same step:
// r_j * (teacher_j - TF * mean_j).
func (s *seat) teacherPhase() (whole bool, err error) {
	c, k := s.class, s.kernels
	teachingFactor := float64(1 + s.iteration.Child(teachingFactorStream).Below(0, 2))
	random := s.iteration.Child(teacherStream)
	if !c.private {
		s.computeMean(0, c.segments, c.Population)
	}
	current := -1
	return s.compete(func(st *stretch, trials []simd.Vector) {
		if st.subpopulation != current {
			current = st.subpopulation
			if sub := &c.subpopulations[current]; c.private {
				s.computeMean(sub.segment, sub.segments, sub.size)
			}
			for j, mean := range s.mean {
				s.steps[j] = random.Float(current*k.Dim+j) * (s.teacher[j] - float64(teachingFactor*mean))
			}
		}
		k.Teach(trials, st.blocks, st.n, s.steps)
	}, func(st *stretch) {
		if st.rowsStale {
			k.ToRows(s.tables.rows[(st.slot-s.tables.slot)*k.Width:], st.blocks, st.n)
			st.rowsStale = false
		}
	})
}

// computeMean averages the learners of some segments.
func (s *seat) computeMean(first, segments, learners int) {
	width, share := s.kernels.Width, 1/float64(learners)
	sums := s.tables.sums[(first-s.tables.segment)*width:][:segments*width]
	for j := range s.mean {
		var total float64
		for at := simd.FirstRow + j; at < len(sums); at += width {
			total += sums[at]
		}
		s.mean[j] = total * share
	}
}

// survey brings up to date what the other phases need of a stretch: sums, hashes and its best learner.
func (s *seat) survey(st *stretch) {
	if !st.surveyStale {
		return
	}
	t, k := &s.tables, s.kernels
	segment := s.class.subpopulations[st.subpopulation].segment + st.offset/segmentSize
	k.Sum(t.sums[(segment-t.segment)*k.Width:], st.blocks, st.n, segmentSize)
	k.Hash(t.hashes[st.slot-t.slot:], st.blocks, st.n)
	st.best = k.Best(st.blocks, st.n, s.slack)
	st.bestScore, st.surveyStale, s.unsettled = k.ScoreOf(st.blocks, st.best), false, true
}

// chooseTeacher finds the best learner of the whole class, with the other seats.
func (s *seat) chooseTeacher() {
	best := &s.stretches[0]
	for i := range s.stretches {
		st := &s.stretches[i]
		if s.survey(st); st.bestScore.Better(best.bestScore, s.slack) {
			best = st
		}
	}
	score := best.bestScore
	s.kernels.Point(s.teacher, best.blocks, best.best)
	if len(s.all) > 1 {
		score = s.exchange(score)
	}
	if incumbent := &s.ledger.best; incumbent.offer(score) {
		copy(incumbent.x, s.teacher)
	}
}
