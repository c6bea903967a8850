package problem

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/objective"
	"github.com/tlbo-mpi/tlbo-mpi/internal/suggest"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/formula"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// Flags are the command line's problem flags. A zero field was not given.
type Flags struct {
	// At most one of these names the problem, but Expr may be the cost of a Library's or Command's outputs.
	// None means all the built-in functions.
	Function, Expr, File, Library, Command string

	Dim                  int
	EqualityTolerance    *float64
	Set                  []string // NAME=VALUE
	Bounds, Integer, Log string
	Starts, Constraints  []string
	Maximize, Shift      bool
	Seed                 uint64 // of the shift

	Outputs                 int
	OutputNames             []string
	Templates, Files, Links []string
	Keep                    string
	KeepLimit               int64
	Protocol                string
	EvalTimeout             time.Duration
	Retries                 *int

	// BoundsOptional leaves variables unbounded without Bounds, for a caller that will not search.
	BoundsOptional bool
}

// Load returns the problems that the flags name. If that is a file, solver holds its [solver] table
// as the names and values of flags.
func Load(f Flags) (specs []Spec, solver map[string]string, err error) {
	if err := f.check(); err != nil {
		return nil, nil, err
	}
	switch {
	case f.File != "":
		return f.loadFile()
	case f.Expr != "" || f.Library != "" || f.Command != "":
		spec, err := f.ownProblem()
		if err != nil {
			return nil, nil, err
		}
		return []Spec{spec}, nil, nil
	}
	specs, err = f.builtins()
	return specs, nil, err
}

type flag struct {
	name  string
	given bool
}

func given(flags ...flag) (names []string) {
	for _, f := range flags {
		if f.given {
			names = append(names, f.name)
		}
	}
	return names
}

func (f Flags) check() error {
	sources := given(flag{"--function", f.Function != ""}, flag{"--expr", f.Expr != "" && (f.OutputNames == nil || f.Library+f.Command == "")},
		flag{"--problem", f.File != ""}, flag{"--library", f.Library != ""}, flag{"--command", f.Command != ""})
	shape := given(flag{"--bounds", f.Bounds != ""}, flag{"--integer", f.Integer != ""}, flag{"--log", f.Log != ""},
		flag{"--set", f.Set != nil}, flag{"--equality-tolerance", f.EqualityTolerance != nil},
		flag{"--constraint", len(f.Constraints) > 0}, flag{"--maximize", f.Maximize}, flag{"--start", len(f.Starts) > 0})
	switch {
	case len(sources) == 2 && sources[0] == "--expr" && f.File == "":
		return fmt.Errorf("--expr and %s each name a problem; give one of them, or name the outputs that the formula "+
			"uses, as in --outputs mass,stress", sources[1])
	case len(sources) > 1:
		return fmt.Errorf("%s each name a problem; give one of them", strings.Join(sources, " and "))
	case len(sources) == 0 && len(shape) > 0:
		return fmt.Errorf("%s needs a problem; add --expr, --problem, --library, --command or --function", shape[0])
	case f.Shift && len(sources) == 1 && f.Function == "":
		return fmt.Errorf("--shift moves a built-in function's known optimum; it cannot go with %s", sources[0])
	case f.Dim < 0 || f.Dim > tlbo.MaxVariables:
		return fmt.Errorf("--dim is %d; it must be from 1 to %d", f.Dim, tlbo.MaxVariables)
	}
	return nil
}

// ownProblem returns the problem of --expr, --library or --command.
func (f Flags) ownProblem() (Spec, error) {
	s := Spec{Name: "formula", Formula: f.Expr}
	if f.Library+f.Command != "" {
		s.Program = &objective.Spec{}
		if err := f.finishProgram(s.Program, f.Library, f.Command, "."); err != nil {
			return s, err
		}
		s.Name = cmp.Or(s.Program.Symbol, "command")
	}
	if err := f.applySet(&s, false); err != nil {
		return s, err
	}
	if f.Bounds == "" && !f.BoundsOptional {
		return s, errors.New("the variables have no bounds; add --bounds LO:HI for all of them, or a pair for " +
			"each, as in --bounds=-5:5,0:1")
	}
	var err error
	if s.Dim, err = f.ownDimension(s); err != nil {
		return s, err
	}
	s.Variables = tlbo.Box(s.Dim, -unbounded, unbounded)
	return s, f.apply(&s)
}

// dimension returns the number of variables that the flags state or list, or 0.
func (f Flags) dimension() int {
	for _, list := range append([]string{f.Bounds}, f.Starts...) {
		if count := len(items(list)); f.Dim == 0 && count > 1 {
			return count
		}
	}
	return f.Dim
}

func (f Flags) ownDimension(s Spec) (dim int, err error) {
	if dim = f.dimension(); dim == 0 {
		sources := Spec{Constraints: f.Constraints}.constraintSources()
		if f.Expr != "" {
			sources = slices.Insert(sources, 0, formula.Source{Label: costLabel, Text: f.Expr})
		}
		definitions := s.definitionSources()
		for _, name := range slices.Sorted(maps.Keys(definitions)) {
			sources = append(sources, definitions[name])
		}
		dim, err = formula.Dimension(sources)
	}
	switch {
	case err != nil:
		return 0, err
	case dim == 0 || dim > 1 && f.Library+f.Command != "" && f.dimension() == 0:
		return 0, errors.New("the number of variables is unclear; add --dim N, or give --bounds a pair for each")
	case dim > tlbo.MaxVariables:
		return 0, fmt.Errorf("the problem has %d variables; the limit is %d", dim, tlbo.MaxVariables)
	}
	return dim, nil
}

// apply lays the flags over a spec that has its objective and its variables.
func (f Flags) apply(s *Spec) error {
	s.Maximize = s.Maximize || f.Maximize
	s.Constraints = append(s.Constraints, f.Constraints...)
	if t := f.EqualityTolerance; t != nil {
		if s.EqualityTolerance = *t; *t <= 0 {
			return fmt.Errorf("--equality-tolerance is %v; it must be above 0, such as 1e-6", *t)
		}
	}
	for _, step := range []func(*Spec) error{f.Adjust, f.applyBounds, f.applyInteger, f.applyLog, f.applyStart} {
		if err := step(s); err != nil {
			return err
		}
	}
	_, err := s.space()
	return err
}

// applySet replaces definitions. Only a problem without a file can gain any that way.
func (f Flags) applySet(s *Spec, mustExist bool) error {
	for _, item := range f.Set {
		name, text, found := strings.Cut(item, "=")
		if name = strings.TrimSpace(name); !found || formula.CheckName(name) != nil || strings.TrimSpace(text) == "" {
			return fmt.Errorf("--set: %.60q must be NAME=VALUE, such as load=2500", item)
		}
		names := slices.Sorted(maps.Keys(s.Definitions))
		if at := slices.IndexFunc(names, func(n string) bool { return formula.Key(n) == formula.Key(name) }); at >= 0 {
			name = names[at]
		} else if mustExist {
			return fmt.Errorf("--set: [define] has no %q%s", name, suggest.Hint(name, names))
		}
		if s.Definitions == nil {
			s.Definitions = map[string]string{}
		}
		s.Definitions[name] = strings.TrimSpace(text)
	}
	return nil
}
