package report

import (
	"iter"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
)

// thinByCell returns the indices of at most so many of the calls. If they are more, it lays a grid over
// the plot and keeps a call of each outcome in each cell, so that a call far from all others stays.
func thinByCell(kinds []outcome, at func(call int) chart.Point, most int) []int {
	const finest, coarser = 120, 0.9
	all := func(yield func(int) bool) {
		for call := range kinds {
			if !yield(call) {
				return
			}
		}
	}
	if len(kinds) <= most {
		return slices.Collect(all)
	}
	kept := onePerCell(kinds, at, finest, all)
	candidates := kept
	for columns := finest; len(kept) > most && columns > 1; {
		columns = int(coarser * float64(columns))
		kept = onePerCell(kinds, at, columns, slices.Values(candidates))
	}
	return kept
}

// onePerCell chooses a cell's call by a hash. The first would lie at the cell's edge, and make stripes.
func onePerCell(kinds []outcome, at func(int) chart.Point, columns int, calls iter.Seq[int]) []int {
	const none = -1
	hash := func(call int) uint32 { return uint32(call) * 0x9e3779b1 }
	rows := columns*2/3 + 1
	chosen := slices.Repeat([]int{none}, columns*rows*int(outcomes))
	for call := range calls {
		p := at(call)
		column, row := min(int(p.X*float64(columns)), columns-1), min(int(p.Y*float64(rows)), rows-1)
		if cell := &chosen[(int(kinds[call])*rows+row)*columns+column]; *cell == none || hash(call) < hash(*cell) {
			*cell = call
		}
	}
	return slices.DeleteFunc(chosen, func(call int) bool { return call == none })
}

// thinEvenly keeps at most so many evenly spaced items, the first and the last among them.
func thinEvenly[T any](items []T, most int) []T {
	if len(items) <= most {
		return items
	}
	kept := make([]T, most)
	for i := range kept {
		kept[i] = items[i*(len(items)-1)/(most-1)]
	}
	return kept
}
