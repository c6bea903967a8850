package report

import (
	"fmt"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

const (
	// A problem's figures are 4.5 by 3.1 inches, and still legible in one column of a journal.
	figureWidth, figureHeight = 324, 224
	// Three plots against variables fit the width of two other figures.
	variableWidth, variableHeight = 234, 192
)

// A Figure is a chart and the name of its file, without the extension.
type Figure struct {
	*chart.Figure
	File string
}

// problemFigures returns the figures that problem i has the runs and calls for, and apart from them
// those of the cost against a variable.
func problemFigures(c *content, i int) (figures, variables []Figure) {
	p, name := &c.Problems[i], problemName(c.Summary, i)
	file := fmt.Sprintf("%02d-%s", i+1, fileWords(p.Name))
	add := func(kind, title string, f *chart.Figure) {
		if f != nil {
			f.Title = chart.Name{Text: title + name.Text, Fallback: title + name.Fallback}
			f.Width, f.Height = figureWidth, figureHeight
			figures = append(figures, Figure{f, file + kind})
		}
	}
	add("convergence", "Convergence: ", convergence(p))
	add("final-costs", "Final costs: ", spread(p))
	if len(c.samples[i].costs) == 0 {
		return figures, nil
	}
	calls := newScatter(&p.Description, &c.samples[i], c.marksPerPlot())
	add("calls", "Every call: ", calls.againstCalls())
	for k := range calls.variables {
		v := &calls.variables[k]
		f := calls.againstVariable(v)
		f.Title = chart.Name{Text: "Cost against " + f.X.Label, Fallback: "Cost against " + f.X.Fallback}
		f.Width, f.Height = variableWidth, variableHeight
		kind := fmt.Sprintf("variable-%d-%s", v.index+1, fileWords(p.Variables[v.index]))
		variables = append(variables, Figure{f, file + strings.TrimSuffix(kind, "-")})
	}
	return figures, variables
}

func problemName(s *results.Summary, i int) chart.Name {
	return numberedName(s.Problems[i].Name, "problem", i)
}

func variableName(d *results.Description, j int) chart.Name {
	return numberedName(d.Variables[j], "variable", j)
}

// numberedName returns a user's name for the thing at an index, and its number for where the name
// cannot be shown.
func numberedName(text, kind string, index int) chart.Name {
	name := chart.Name{Text: display.Shorten(text, longestName), Fallback: fmt.Sprint(kind, " ", index+1)}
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

const failedColour = 0x4a3b52

var (
	feasibleShades   = palette{0x14559c, 0x9dc1e6, 0xdce9f7}
	infeasibleShades = palette{chart.Warning, 0xf0b689, 0xfbe6d4}
)
