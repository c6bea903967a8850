package tlbo

import (
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

const (
	// stretchBytes keeps a stretch, its trials and its partners in the first-level cache.
	stretchBytes = 12 << 10
	// A thread with less than this works on a copy of its learners, away from the other threads' memory. One
	// with more is hardly disturbed at its edges.
	copyBytes = 512 << 10
)

// partition shares the population out among n threads.
func (p *population) partition(n int) {
	if len(p.threads) == n {
		return
	}
	p.gatherBlocks()
	if p.partitions[n] == nil {
		messages := make([]*[2]message, n)
		for index := range n {
			t := p.newThread(index, n)
			messages[index] = newMessages(p.Arena, len(p.Axes))
			t.barrier = barrier{own: messages[index], everyones: messages}
			p.partitions[n] = append(p.partitions[n], t)
		}
	}
	p.threads = p.partitions[n]
	for _, t := range p.threads {
		if t.prepared = false; t.index > 0 {
			t.tally.Follow(p.Tally)
		}
		for _, st := range t.stretches {
			copy(st.blocks, p.Kernels.From(p.blocks, st.slot))
			for i := 0; i < st.n; i += simd.Lanes {
				p.blockAt[(st.slot+i)/simd.Lanes] = p.Kernels.From(st.blocks, i)
			}
		}
	}
}

// gatherBlocks brings p.blocks up to date with the threads' copies.
func (p *population) gatherBlocks() {
	for _, t := range p.threads {
		for _, st := range t.stretches {
			copy(p.Kernels.From(p.blocks, st.slot), st.blocks)
		}
	}
}

func (p *population) newThread(index, n int) *thread {
	if n > 1 {
		p.Arena.Gap()
	}
	dim := len(p.Axes)
	t, floats := &simd.Isolated[thread](1)[0], simd.Take[float64](p.Arena, 3*dim)
	*t = thread{Run: p.Run, population: p, index: index, tally: p.Tally, tables: p.tables, subpopulations: p.subpopulations,
		teacher: floats[:dim], mean: floats[dim : 2*dim], steps: floats[2*dim:]}
	if index > 0 {
		t.tally = &simd.Isolated[search.Tally](1)[0]
	}
	if p.NewScorer != nil {
		t.scorer = p.NewScorer(t.tally)
	}
	first, end := p.everyone.segments*index/n, p.everyone.segments*(index+1)/n
	if p.private {
		t.subpopulations = p.subpopulations[len(p.subpopulations)*index/n : len(p.subpopulations)*(index+1)/n]
		last := t.subpopulations[len(t.subpopulations)-1]
		first, end = t.subpopulations[0].segment, last.segment+last.segments
	}
	t.takeSegments(first, end)
	if n > 1 && 8*p.slots*p.Kernels.Width < n*copyBytes {
		for i := range t.stretches {
			t.stretches[i].blocks = p.Arena.Vectors(len(t.stretches[i].blocks))
		}
		if p.private {
			t.tables = p.newTables(t.subpopulations)
		}
	}
	t.makeRoomForTrials()
	t.finder = newDuplicateFinder(p, &t.tables)
	return t
}

// takeSegments cuts the segments from first to end into stretches and parts.
func (t *thread) takeSegments(first, end int) {
	p, k := t.population, t.Kernels
	most := max(1, stretchBytes/(8*segmentSize*k.Width))
	var stretches []stretch
	for s := range p.subpopulations {
		sub := &p.subpopulations[s]
		from, to := max(first-sub.segment, 0), min(end-sub.segment, sub.segments)
		for ; from < to; from += most {
			offset := from * segmentSize
			n := min(min(from+most, to)*segmentSize, sub.size) - offset
			stretches = append(stretches, stretch{subpopulation: sub, offset: offset, n: n, slot: sub.slot + offset,
				blocks: k.From(p.blocks, sub.slot+offset)[:simd.Blocks(n)*k.Width]})
		}
	}
	t.stretches = simd.Isolated[stretch](len(stretches))
	copy(t.stretches, stretches)
	for from, i := 0, 1; i <= len(stretches); i++ {
		if i == len(stretches) || stretches[i].subpopulation != stretches[from].subpopulation {
			t.parts, from = append(t.parts, &part{stretches[from].subpopulation, t.stretches[from:i]}), i
		}
	}
}

// makeRoomForTrials gives a burst room for one stretch, and otherwise all the learners room at once.
func (t *thread) makeRoomForTrials() {
	room := 0
	for _, st := range t.stretches {
		room = max(room, simd.Blocks(st.n)*simd.Lanes)
	}
	t.partners, t.spans = simd.Take[uint64](t.Arena, room), simd.Isolated[search.Span](len(t.stretches))
	if t.scorer == nil {
		room = t.population.slots
	}
	t.trials = t.Kernels.NewBlocks(t.Arena, room)
	for i := range t.stretches {
		st := &t.stretches[i]
		if st.trials, t.spans[i].Blocks = &t.spans[i], t.trials; t.scorer == nil {
			st.trials.Blocks = t.Kernels.From(t.trials, st.slot)
		}
	}
}
