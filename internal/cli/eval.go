package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/formula"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

type evalFlags struct {
	problem  *problemFlags
	at, simd string
	seed     uint64
	json     bool
	log      logFlags
}

type evaluation struct {
	Cost        results.Float   `json:"cost"`
	Constraints []results.Float `json:"constraints"`
	Feasible    bool            `json:"feasible"`
}

func (a *app) evalCommand() *cobra.Command {
	flags := &evalFlags{problem: newProblemFlags()}
	command := &cobra.Command{Use: "eval --at X1,X2,...", Short: "Evaluate a problem at one point", Args: cobra.NoArgs,
		Example: "  tlbo-mpi eval --function booth --at 1,3\n  tlbo-mpi eval --command ./simulate --at 0.5,12 --json",
		RunE:    func(command *cobra.Command, _ []string) error { return a.eval(command.Context(), flags) }}
	addGroups(command, append(flags.problem.groups[:3:3], newGroup("The point", func(f *pflag.FlagSet) {
		f.StringVar(&flags.at, "at", "", "the point `X1,X2,...`")
		warnIfRepeated(f.Lookup("at"))
		seedFlag(f, &flags.seed)
		simdFlag(f, &flags.simd)
		jsonFlag(f, &flags.json)
		flags.log.register(f)
	})))
	return command
}

func (a *app) eval(ctx context.Context, flags *evalFlags) error {
	if err := a.beginLog(flags.log); err != nil {
		return err
	}
	level, err := simd.ParseLevel(flags.simd)
	if err != nil {
		return err
	}
	x, err := parsePoint(flags.at)
	if err != nil {
		return err
	}
	p, err := a.problemAt(flags, len(x))
	if err != nil {
		return err
	}
	a.running = true
	outputs := make([]float64, 1+len(p.Constraints))
	if err := evaluate.Once(ctx, evaluate.Declared(p.Objective), evaluate.Host{}, x, outputs, level); err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	e := evaluation{results.Float(outputs[0]), []results.Float{}, !math.IsNaN(outputs[0])}
	for k, value := range outputs[1:] {
		e.Constraints = append(e.Constraints, results.Float(value))
		e.Feasible = e.Feasible && p.Violation(k, value) == 0
	}
	return a.print(flags.json, e, func(w io.Writer) {
		fmt.Fprintln(w, fullPrecision(e.Cost))
		for k, value := range outputs[1:] {
			constraint := tlbo.Constraint{Name: p.ConstraintName(k), Equality: p.Constraints[k].Equality}
			writeConstraint(w, constraint, value, p.Violation(k, value) != 0)
		}
	})
}

func parsePoint(text string) (x []float64, err error) {
	if text == "" {
		return nil, errors.New("give the point with --at, as in --at 1,2.5")
	}
	for field := range strings.SplitSeq(text, ",") {
		v, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil {
			if v, err = formula.Constant(formula.Source{Label: "--at", Text: field}); err != nil {
				return nil, err
			}
		}
		x = append(x, v)
	}
	return x, nil
}

// problemAt builds the one problem that the flags name, in as many variables as the point has.
func (a *app) problemAt(flags *evalFlags, dim int) (*tlbo.Problem, error) {
	f := flags.problem
	if len(given(f.groups[0])) == 0 {
		return nil, errors.New("name a problem with --function, --expr, --problem, --library or --command")
	}
	if f.BoundsOptional = true; f.Dim == 0 && f.File == "" && !strings.Contains(f.Bounds, ",") {
		f.Dim = dim
	}
	specs, _, err := f.load(flags.seed)
	switch {
	case err != nil:
		return nil, err
	case len(specs) > 1:
		return nil, fmt.Errorf("eval takes one function, not %d", len(specs))
	case specs[0].Dim != dim:
		return nil, fmt.Errorf("--at has %s, but %s has %s", plural(dim, "value"), specs[0].Name,
			plural(specs[0].Dim, "variable"))
	}
	return a.built.build(specs[0], func(text string) { a.log.Warn(text) })
}
