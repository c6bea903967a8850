package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tlbo-mpi/tlbo-mpi/internal/paper"
	"github.com/tlbo-mpi/tlbo-mpi/internal/problem"
	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/cluster"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

const paperHelp = `Rerun the experiments of García-Monzó et al. (2019), and print our figures beside the published ones:
efficiency by threads (Tables 3, 7 and 8), by ranks and threads under a launcher (Tables 4 to 6), and
iterations to an error of 1e-3 (Table 9). Shapes that there are no cores for are skipped.`

type paperFlags struct {
	paper.Options
	functions, simd string
	json, csv       bool
	log             logFlags
}

func (a *app) paperCommand() *cobra.Command {
	flags := &paperFlags{Options: paper.Options{Runs: defaultRuns}}
	command := &cobra.Command{Use: "paper", Short: "Rerun the paper's experiments", Long: paperHelp, Args: cobra.NoArgs,
		Example: "  tlbo-mpi paper --tables 9 --function F1,F4\n  mpirun -np 16 --map-by slot:PE=2 tlbo-mpi paper --csv",
		RunE:    func(command *cobra.Command, _ []string) error { return a.paper(command.Context(), flags) }}
	command.Annotations = map[string]string{usesRanks: ""}
	f := command.Flags()
	f.IntSliceVar(&flags.Tables, "tables", nil, "only the tables in `LIST`, such as 3,9")
	f.StringVar(&flags.functions, "function", "all", "only the functions in `LIST`")
	warnIfRepeated(f.Lookup("function"))
	f.Var(count[int]{&flags.Runs}, "runs", "`N` runs for each figure")
	seedFlag(f, &flags.Seed)
	f.BoolVar(&flags.Oversubscribe, "oversubscribe", false, "also run shapes that there are no cores for")
	f.BoolVar(&flags.csv, "csv", false, "print CSV")
	jsonFlag(f, &flags.json)
	simdFlag(f, &flags.simd)
	libraryFlag(f)
	flags.log.register(f)
	return command
}

func (a *app) paper(ctx context.Context, flags *paperFlags) error {
	if err := a.beginLog(flags.log); err != nil {
		return err
	}
	if flags.json && flags.csv {
		return errors.New("choose one of --json and --csv")
	}
	specs, _, err := problem.Load(problem.Flags{Function: flags.functions})
	if err != nil {
		return err
	}
	var all cluster.Job
	if err := a.addProblems(&all, specs, nil); err != nil {
		return err
	}
	index := map[string]int{}
	for i, spec := range specs {
		flags.Functions, index[spec.Function] = append(flags.Functions, spec.Function), i
	}
	flags.Ranks, flags.Log = a.cluster.Size()-1, func(text string) { a.log.Info(text) }
	flags.Run = func(function string, job cluster.Job) (*results.Summary, error) {
		i := index[function]
		job.Problems, job.Definitions, job.SIMD = all.Problems[i:i+1], all.Definitions[i:i+1], flags.simd
		return a.cluster.Run(ctx, job)
	}
	if err := flags.Check(); err != nil {
		return err
	}

	a.running = true
	a.saving.Store(true)
	tables, err := paper.Measure(flags.Options)
	var printErr error
	switch {
	case errors.Is(err, cluster.ErrInput):
	case flags.json:
		printErr = store.WriteJSON(a.stdout, tables)
	case flags.csv:
		printErr = tables.WriteCSV(a.stdout)
	default:
		printErr = a.print(false, nil, tables.WriteText)
	}
	if errors.Is(err, cluster.ErrStopped) {
		err = fmt.Errorf("%w; the figures so far are printed", err)
	}
	return errors.Join(err, printErr)
}
