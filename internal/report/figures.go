package report

import (
	"fmt"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A problem's figures are 4.5 by 3.1 inches, and still legible in one column of a journal.
const figureWidth, figureHeight = 324, 224

// A Figure is a chart and the name of its file, without the extension.
type Figure struct {
	*chart.Figure
	File string
}

// problemFigures returns the figures that problem i has the runs for.
func problemFigures(s *results.Summary, i int) []Figure {
	p, name := &s.Problems[i], problemName(s, i)
	var figures []Figure
	add := func(kind, title string, f *chart.Figure) {
		if f != nil {
			f.Title = chart.Name{Text: title + name.Text, Fallback: title + name.Fallback}
			f.Width, f.Height = figureWidth, figureHeight
			figures = append(figures, Figure{f, fmt.Sprintf("%02d-%s%s", i+1, fileWords(p.Name), kind)})
		}
	}
	add("convergence", "Convergence: ", convergence(p))
	add("final-costs", "Final costs: ", spread(p))
	return figures
}

// problemName returns the name of problem i, and its number for where the name cannot be shown.
func problemName(s *results.Summary, i int) chart.Name {
	name := chart.Name{Text: display.Shorten(s.Problems[i].Name, longestName), Fallback: fmt.Sprint("problem ", i+1)}
	if strings.TrimSpace(name.Text) == "" {
		name.Text = name.Fallback
	}
	return name
}

const longestName = 60

// fileWords returns the first ASCII words of a name, each followed by a hyphen. Such file names suit
// every file system and LaTeX.
func fileWords(name string) string {
	const longest = 40
	words := ""
	separates := func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') }
	for word := range strings.FieldsFuncSeq(strings.ToLower(name), separates) {
		if len(words)+len(word) > longest {
			break
		}
		words += word + "-"
	}
	return words
}

// key returns a legend entry in the report's own words, which any format can draw.
func key(text string, pen chart.Pen) chart.Key {
	return chart.Key{Name: chart.Name{Text: text}, Pen: pen}
}

// A palette holds the shades of one colour.
type palette struct{ strong, medium, pale uint32 }

var (
	feasibleShades   = palette{0x14559c, 0x9dc1e6, 0xdce9f7}
	infeasibleShades = palette{chart.Warning, 0xf0b689, 0xfbe6d4}
)
