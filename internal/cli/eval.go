package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tlbo-mpi/tlbo-mpi/internal/archive"
	"github.com/tlbo-mpi/tlbo-mpi/internal/evaluate"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

type evalFlags struct {
	problem       *problemFlags
	at, simd, out string
	seed          uint64
	json          bool
	log           logFlags
}

type evaluation struct {
	Cost        results.Float      `json:"cost"`
	Constraints []results.Float    `json:"constraints"`
	Feasible    bool               `json:"feasible"`
	Sides       [][2]results.Float `json:"sides,omitempty"`
	Choices     map[string]string  `json:"choices,omitempty"`
	Outputs     results.Outputs    `json:"outputs,omitzero"`
	Folder      string             `json:"folder,omitempty"`
}

func (a *app) evalCommand() *cobra.Command {
	flags := &evalFlags{problem: newProblemFlags()}
	command := &cobra.Command{Use: "eval --at X1,X2,...", Short: "Evaluate a problem at one point", Args: cobra.NoArgs,
		Example: "  tlbo-mpi eval --function booth --at 1,3\n  tlbo-mpi eval --command ./simulate --at 0.5,12 --json",
		RunE:    func(command *cobra.Command, _ []string) error { return a.eval(command.Context(), flags) }}
	addGroups(command, append(flags.problem.groups[:3:3], newGroup("The point", func(f *pflag.FlagSet) {
		f.StringVar(&flags.at, "at", "", "the point `X1,X2,...`")
		warnIfRepeated(f.Lookup("at"))
		f.StringVar(&flags.out, "out", ".", "with --keep, leave the program's folder under `DIR`/kept")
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
	p, x, err := a.problemAt(flags)
	if err != nil {
		return err
	}
	a.running = true
	objective, call := evaluate.Declared(p.Objective), evaluate.Call{X: x, Outputs: make([]float64, 1+len(p.Constraints)+len(p.Outputs))}
	var folder string
	host := evaluate.Host{Keep: func(_ context.Context, from string, call *evaluate.Call) (err error) {
		if keep := flags.problem.Keep; keep != "" && (keep != evaluate.KeepFailed || math.IsNaN(call.Outputs[0])) {
			folder, err = keepFolder(from, filepath.Join(flags.out, "kept"))
		}
		return err
	}}
	if err := evaluate.Once(ctx, objective, host, x, call.Outputs, level); err != nil {
		if folder != "" {
			err = fmt.Errorf("%w\n  folder:  %s", err, folder)
		}
		return cmp.Or(context.Cause(ctx), err)
	}
	d := results.Describe(p, tlbo.Settings{})
	if d.Relations = objective.Relations; objective.Sides != nil {
		call.Sides = objective.Sides(x, call.Outputs)
	}
	s := store.SolutionOf(&d, &call)
	store.Label(&d, &s, call.Sides)
	var broken []string
	for k, value := range s.Constraints {
		if p.Violation(k, float64(value)) != 0 {
			broken = append(broken, p.ConstraintName(k))
		}
	}
	e := evaluation{s.Cost, append([]results.Float{}, s.Constraints...), s.Feasible, s.Sides, s.Choices, s.Outputs, folder}
	return a.print(flags.json, e, func(w io.Writer) {
		fmt.Fprintln(w, fullPrecision(e.Cost))
		if writeOutcome(w, &d, &s, broken); folder != "" {
			fmt.Fprintf(w, "Its folder is %s\n", folder)
		}
	})
}

// keepFolder copies a folder to the first free number in another.
func keepFolder(from, dir string) (folder string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	for number := 1; folder == "" || errors.Is(err, fs.ErrExist); number++ {
		folder = filepath.Join(dir, strconv.Itoa(number))
		err = os.Mkdir(folder, 0o777)
	}
	if err != nil {
		return "", err
	}
	return folder, archive.Copy(folder, from)
}

// problemAt builds the one problem that the flags name, in as many variables as the point has, and reads that.
func (a *app) problemAt(flags *evalFlags) (p *tlbo.Problem, x []float64, err error) {
	f, dim := flags.problem, 1+strings.Count(flags.at, ",")
	switch {
	case flags.at == "":
		return nil, nil, errors.New("give the point with --at, as in --at 1,2.5")
	case len(given(f.groups[0])) == 0:
		return nil, nil, errors.New("name a problem with --function, --expr, --problem, --library or --command")
	}
	if f.BoundsOptional = true; f.Dim == 0 && f.File == "" && !strings.Contains(f.Bounds, ",") {
		f.Dim = dim
	}
	specs, _, err := f.load(flags.seed)
	switch {
	case err != nil:
		return nil, nil, err
	case len(specs) > 1:
		return nil, nil, fmt.Errorf("eval takes one function, not %d", len(specs))
	case specs[0].Dim != dim:
		return nil, nil, fmt.Errorf("--at has %s, but %s has %s", plural(dim, "value"), specs[0].Name,
			plural(specs[0].Dim, "variable"))
	}
	if x, err = specs[0].ParsePoint("--at", flags.at); err != nil {
		return nil, nil, err
	}
	warn := func(text string) { a.log.Warn(text) }
	if p, err = a.built.build(specs[0], warn); err == nil {
		for _, advice := range specs[0].Advice() {
			warn(advice)
		}
	}
	return p, x, err
}
