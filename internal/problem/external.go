package problem

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/objective"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

func (s Spec) attachExternal(p *tlbo.Problem, hint func(string)) (close func() error, err error) {
	f, err := s.compile()
	if err != nil {
		return nil, err
	}
	deck, err := s.compileTemplates()
	if err != nil {
		return nil, err
	}
	around := objective.Problem{Variables: s.Variables}
	if deck != nil {
		around.Fill = deck.fill
	}
	opened, err := objective.Open(*s.Program, around, hint)
	if err != nil {
		return nil, err
	}
	o, own := opened.Declare(), 0 // the constraints that the objective gives itself
	if deck != nil {
		o.Setup = deck.setup
	}
	if p.Outputs = s.Program.Names(); p.Outputs == nil {
		own = max(s.Program.Outputs, 1) - 1
	}
	for k := range own {
		p.Constraints = append(p.Constraints, tlbo.Constraint{Name: "g" + strconv.Itoa(k+1)})
	}
	p.Constraints = append(p.Constraints, f.constraints.Descriptions...)
	f.addTo(&o, own)
	p.Objective = external(o)
	return opened.Close, nil
}

// addTo gives an objective that has so many constraints of its own the formulas that judge and screen its points.
func (f formulas) addTo(o *evaluate.Objective, own int) {
	constraints, named := f.constraints.Values, len(f.inputs)-len(f.x)
	o.Sides, o.Relations = f.sides(own)
	all := f.graph.Function(len(f.inputs), constraints...)
	var screened []graph.Value
	for k, needsOutputs := range all.Reads(len(f.x)) {
		if !needsOutputs {
			screened, o.Screened = append(screened, constraints[k]), append(o.Screened, own+k)
		}
	}
	if screened != nil {
		o.Screen = f.graph.Function(len(f.x), screened...)
	}
	switch {
	case named > 0:
		scored := f.graph.Function(len(f.inputs), append([]graph.Value{f.cost}, constraints...)...)
		o.Named, o.Judge = named, func(x, row []float64) { scored.Eval(slices.Concat(x, row[len(row)-named:]), row) }
	case len(constraints) > 0:
		o.Leading, o.Judge = 1+own, func(x, row []float64) { all.Eval(x, row[1+own:]) }
	}
}

// An external is a library or a program, with its formulas.
type external evaluate.Objective

func (e external) Declare() evaluate.Objective { return evaluate.Objective(e) }

// Evaluate is for points outside a run. One that fails is an error, which explains it.
func (e external) Evaluate(ctx context.Context, batch *tlbo.Batch) error {
	return evaluate.Each(ctx, e.Declare(), (*evaluate.Batch)(batch))
}

// Advice returns what the user should know of a spec that builds.
func (s Spec) Advice() (advice []string) {
	if !s.External() || s.Program.Library != "" {
		return nil
	}
	if deck, _ := s.compileTemplates(); deck != nil && s.Program.OnlyTemplates() {
		if unused := deck.unused(); len(unused) > 0 {
			advice = append(advice, fmt.Sprintf("no template uses %.200s, so the program never sees that", strings.Join(unused, ", ")))
		}
	}
	for _, v := range s.Variables {
		if at := slices.IndexFunc(v.Choices, func(c string) bool { return strings.ContainsFunc(c, unicode.IsSpace) }); at >= 0 && !s.Program.OnlyTemplates() {
			return append(advice, fmt.Sprintf("the choice %q has a space in it, and reaches the program as it is, among "+
				"values that spaces separate", v.Choices[at]))
		}
	}
	return advice
}
