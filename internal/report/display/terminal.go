package display

import (
	"slices"
	"strings"

	"github.com/rivo/uniseg"
)

// LineWidth is how many columns a result may take in a terminal.
const LineWidth = 80

const columnGap = "  "

// A Grid is a table for a terminal: rows of equally many cells, which are safe to show.
// text/tabwriter would miscount wide characters.
type Grid [][]string

func (g Grid) widths() []int {
	widths := make([]int, len(g[0]))
	for _, row := range g {
		for j, cell := range row {
			widths[j] = max(widths[j], Width(cell))
		}
	}
	return widths
}

// Excess returns by how many columns the grid is wider than a line. It fits if that is 0 or less.
func (g Grid) Excess() int {
	total := -len(columnGap)
	for _, width := range g.widths() {
		total += width + len(columnGap)
	}
	return total - LineWidth
}

// Drop takes out the columns with these headings, one by one, until the grid fits.
func (g Grid) Drop(headings ...string) {
	for _, heading := range headings {
		if j := slices.Index(g[0], heading); j >= 0 && g.Excess() > 0 {
			for i := range g {
				g[i] = slices.Delete(g[i], j, j+1)
			}
		}
	}
}

// Lines lays the grid out. The columns with the given headings are aligned right, and the others left.
func (g Grid) Lines(right ...string) string {
	var text strings.Builder
	widths := g.widths()
	for _, row := range g {
		cells := make([]string, len(row))
		for j, cell := range row {
			if cells[j] = Pad(cell, widths[j]); slices.Contains(right, g[0][j]) {
				cells[j] = Pad("", widths[j]-Width(cell)) + cell
			}
		}
		text.WriteString(strings.TrimRight(strings.Join(cells, columnGap), " ") + "\n")
	}
	return text.String()
}

// Pad adds spaces to s until it takes so many columns.
func Pad(s string, columns int) string { return s + strings.Repeat(" ", max(columns-Width(s), 0)) }

// Wrap returns Text(s) as whole lines that fit a terminal. The first begins with first, and the
// others with rest. It breaks at spaces, and inside a word only if that is longer than a line.
func Wrap(first, rest, s string) string {
	var text strings.Builder
	line, used, empty := first, Width(first), true
	endLine := func() {
		text.WriteString(strings.TrimRight(line, " ") + "\n")
		line, used = rest, Width(rest)
	}
	for word := range strings.SplitSeq(Text(s), " ") {
		switch {
		case empty:
		case used+1+Width(word) > LineWidth:
			endLine()
		default:
			line, used = line+" ", used+1
		}
		for g := uniseg.NewGraphemes(word); g.Next(); {
			if used+g.Width() > LineWidth {
				endLine()
			}
			line, used, empty = line+g.Str(), used+g.Width(), false
		}
	}
	endLine()
	return text.String()
}
