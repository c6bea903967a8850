package tlbo

import "github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"

const (
	// stretchBytes keeps a stretch, its trials and its partners in the first-level cache.
	stretchBytes = 12 << 10
	// A seat with less than this works on a copy of its learners, away from the other seats' memory. One
	// with more is hardly disturbed at its edges.
	loanBytes = 512 << 10
)

// takeSeats shares the class out among n threads.
func (c *class) takeSeats(n int) {
	c.bringBlocksHome()
	if c.crews[n] == nil {
		notes := make([]*[2]note, n)
		for index := range n {
			s := c.newSeat(index, n)
			notes[index] = newNotes(&c.arena, len(c.axes))
			s.meeting = meeting{notes: notes[index], all: notes}
			c.crews[n] = append(c.crews[n], s)
		}
	}
	c.crew = c.crews[n]
	for _, s := range c.crew {
		if s.seated = false; s.index > 0 {
			*s.ledger = c.ledger.shadow()
		}
		for _, st := range s.stretches {
			copy(st.blocks, c.kernels.From(c.blocks, st.slot))
			for i := 0; i < st.n; i += simd.Lanes {
				c.blockAt[(st.slot+i)/simd.Lanes] = c.kernels.From(st.blocks, i)
			}
		}
	}
}

// bringBlocksHome brings c.blocks up to date with the seats' copies.
func (c *class) bringBlocksHome() {
	for _, s := range c.crew {
		for _, st := range s.stretches {
			copy(c.kernels.From(c.blocks, st.slot), st.blocks)
		}
	}
}

func (c *class) newSeat(index, n int) *seat {
	l, dim := c.ledger, len(c.axes)
	if index > 0 {
		l = &simd.Isolated[ledger](1)[0]
	}
	if n > 1 {
		c.arena.Gap()
	}
	s, floats := &simd.Isolated[seat](1)[0], simd.Take[float64](&c.arena, 3*dim)
	*s = seat{evaluator: newEvaluator(c.run, l), class: c, index: index, tables: c.tables, reach: c.subpopulations,
		teacher: floats[:dim], mean: floats[dim : 2*dim], steps: floats[2*dim:]}
	s.threads = 1
	first, end := c.segments*index/n, c.segments*(index+1)/n
	if c.private {
		s.reach = s.reach[len(s.reach)*index/n : len(s.reach)*(index+1)/n]
		last := s.reach[len(s.reach)-1]
		first, end = s.reach[0].segment, last.segment+last.segments
	}
	stretches := c.cut(first, end)
	s.stretches = simd.Isolated[stretch](len(stretches))
	copy(s.stretches, stretches)
	if n > 1 && 8*c.slots*c.kernels.Width < n*loanBytes {
		for i := range s.stretches {
			s.stretches[i].blocks = c.arena.Vectors(len(s.stretches[i].blocks))
		}
		if c.private {
			s.tables = c.newTables(s.reach)
		}
	}
	s.makeRoomForTrials()
	s.finder = newDuplicateFinder(c, &s.tables)
	return s
}

// cut returns the stretches that cover the segments from first to end.
func (c *class) cut(first, end int) (stretches []stretch) {
	k := c.kernels
	most := max(1, stretchBytes/(8*segmentSize*k.Width))
	for s, sub := range c.subpopulations {
		from, to := max(first-sub.segment, 0), min(end-sub.segment, sub.segments)
		for ; from < to; from += most {
			offset := from * segmentSize
			n := min(min(from+most, to)*segmentSize, sub.size) - offset
			stretches = append(stretches, stretch{subpopulation: s, offset: offset, n: n, slot: sub.slot + offset,
				blocks: k.From(c.blocks, sub.slot+offset)[:simd.Blocks(n)*k.Width]})
		}
	}
	return stretches
}

func (s *seat) makeRoomForTrials() {
	longest := 0
	for _, st := range s.stretches {
		longest = max(longest, simd.Blocks(st.n)*simd.Lanes)
	}
	s.partners, s.spans = simd.Take[uint64](&s.arena, longest), simd.Isolated[span](len(s.stretches))
	room := longest
	if s.group = 1; !s.bare() {
		s.group, room = len(s.stretches), s.class.slots
	}
	s.trials = s.kernels.NewBlocks(&s.arena, room)
	for i, st := range s.stretches {
		if s.spans[i].blocks = s.trials; !s.bare() {
			s.spans[i].blocks = s.kernels.From(s.trials, st.slot)
		}
	}
}
