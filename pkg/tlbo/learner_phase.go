package tlbo

import "github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"

// learnerPhase is Algorithms 2, 5 and 8. Each learner moves toward a better partner, or away from a
// worse one, as the teacher phase left them both.
func (s *seat) learnerPhase() (whole bool, err error) {
	c, k := s.class, s.kernels
	partners, factors := s.iteration.Child(partnerStream), s.iteration.Child(learnerStream)
	return s.compete(func(st *stretch, trials []simd.Vector) {
		sub := &c.subpopulations[st.subpopulation]
		first := sub.first + st.offset
		if c.private {
			k.Partners(s.partners, st.n, partners, first, st.offset, sub.size, sub.slot-s.tables.slot)
		} else {
			k.Partners(s.partners, st.n, partners, first, first, c.Population, 0)
		}
		if c.slotOf != nil {
			for i, number := range s.partners[:simd.Blocks(st.n)*simd.Lanes] {
				s.partners[i] = c.slotOf[number]
			}
		}
		k.Gather(trials, s.tables.rows, s.partners, st.n)
		k.Learn(trials, st.blocks, st.n, factors, first, s.slack)
	}, s.survey)
}
