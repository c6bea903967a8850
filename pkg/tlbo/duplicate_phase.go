package tlbo

import "slices"

// duplicatePhase is Algorithms 6 and 9. A learner that equals a later one has one variable redrawn,
// and is evaluated again. The phase ends with the next teacher chosen.
func (s *seat) duplicatePhase() error {
	c := s.class
	if !c.private {
		s.chooseTeacher() // which stands if there are no duplicates, and lets the seats see each other's hashes
	}
	var duplicates []int32
	if s.unsettled && s.ledger.left() > 0 {
		var compared bool
		if duplicates, compared = s.finder.find(s.reach, c.private); compared {
			s.waitForClass() // others may be reading our learners
		}
	}
	s.unsettled = false
	if len(duplicates) == 0 && !c.private {
		return nil
	}
	if err := s.redraw(duplicates); err != nil {
		return err
	}
	s.chooseTeacher()
	return nil
}

// redraw changes those of the duplicates, given by ascending slot, that are in this seat.
func (s *seat) redraw(duplicates []int32) error {
	if len(duplicates) == 0 {
		return nil
	}
	c, k, last := s.class, s.kernels, &s.stretches[len(s.stretches)-1]
	from, _ := slices.BinarySearch(duplicates, int32(s.stretches[0].slot))
	to, _ := slices.BinarySearch(duplicates, int32(last.slot+last.n))
	duplicates = duplicates[from:to]
	duplicates = duplicates[:min(int64(len(duplicates)), s.ledger.left())]

	random, stretches, x := s.iteration.Child(duplicateStream), s.stretches, s.steps
	for some := range slices.Chunk(duplicates, len(s.trials)/k.Width*len(s.trials[0])) {
		for i, slot := range some {
			for int(slot) >= stretches[0].slot+stretches[0].n {
				stretches = stretches[1:]
			}
			sub := &c.subpopulations[stretches[0].subpopulation]
			number := sub.first + int(slot) - sub.slot
			j := random.Below(2*number, k.Dim)
			block, lane := c.learner(int(slot))
			k.Point(x, block, lane)
			x[j] = s.axes[j].draw(random.Float(2*number + 1))
			k.SetPoint(block, lane, x)
			k.SetPoint(s.trials, i, x)
			stretches[0].touch()
		}
		if _, err := s.evaluate([]span{{s.trials, len(some)}}); err != nil {
			return err
		}
		for i, slot := range some {
			block, lane := c.learner(int(slot))
			k.SetScore(block, lane, k.ScoreOf(s.trials, i))
		}
	}
	return nil
}
