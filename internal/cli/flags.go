package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tlbo-mpi/tlbo-mpi/internal/problem"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/cluster"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const (
	defaultRuns = 30
	defaultSeed = 1

	mpiLibraryFlag = "mpi-library"
)

// A group is some flags under one heading of the help.
type group struct {
	title string
	*pflag.FlagSet
}

func newGroup(title string, register func(*pflag.FlagSet)) group {
	g := group{title, pflag.NewFlagSet(title, pflag.ContinueOnError)}
	g.SortFlags = false
	register(g.FlagSet)
	return g
}

// given returns the flags of some groups that have been set.
func given(groups ...group) (flags []*pflag.Flag) {
	for _, g := range groups {
		g.VisitAll(func(f *pflag.Flag) {
			if f.Changed {
				flags = append(flags, f)
			}
		})
	}
	return flags
}

// problemFlags say what to optimise.
type problemFlags struct {
	problem.Flags
	retries int
	groups  []group
}

func newProblemFlags() *problemFlags {
	p := &problemFlags{}
	p.groups = []group{
		newGroup("Problem (one of)", func(f *pflag.FlagSet) {
			f.StringVar(&p.Function, "function", "", "built-in functions by id or name, as in F1,rosenbrock; or all (a `LIST`)")
			f.StringVar(&p.Expr, "expr", "", "a `FORMULA` in x, or in x1, x2, ..., and in any named --outputs")
			f.StringVar(&p.File, "problem", "", "a problem `FILE` in TOML")
			f.StringVar(&p.Library, "library", "", "a function in a shared library, as `PATH:SYMBOL`")
			f.StringVar(&p.Command, "command", "", "a program and its arguments, as `'CMD ARGS'`")
		}),
		newGroup("Its shape", func(f *pflag.FlagSet) {
			f.Var(count[int]{&p.Dim}, "dim", "the number `N` of variables")
			f.StringVar(&p.Bounds, "bounds", "", "one pair `LO:HI` for all variables, or LO:HI,LO:HI,... for each")
			f.StringVar(&p.Integer, "integer", "", "the integer variables: all, or a `LIST` such as 1,3")
			f.StringVar(&p.Log, "log", "", "the variables to search on a log scale: all, or a `LIST`")
			f.StringArrayVar(&p.Constraints, "constraint", nil, "a constraint `'A <= B'`, A >= B or A == B (repeats)")
			f.Var(number{&p.EqualityTolerance}, "equality-tolerance", "how far from equal `E` an equality may be (default 1e-4)")
			f.StringArrayVar(&p.Set, "set", nil, "replace an entry of [define] by `NAME=VALUE` (repeats)")
			f.BoolVar(&p.Maximize, "maximize", false, "seek the highest cost")
			f.StringArrayVar(&p.Starts, "start", nil, "a point `X1,X2,...` to put in the first population (repeats)")
			f.BoolVar(&p.Shift, "shift", false, "move a built-in function's optimum to a place that the seed picks")
		}),
		newGroup("External objective", func(f *pflag.FlagSet) {
			f.Var(outputs{count[int]{&p.Outputs}, &p.OutputNames}, "outputs",
				"their `NAMES`, as in mass,y[50]; or a count: the cost, then constraints (default 1)")
			f.StringVar(&p.Protocol, "protocol", "", "`HOW` a program gets points: lines, file, dakota or templates (default lines)")
			f.StringArrayVar(&p.Templates, "templates", nil, "fill in these `FILES` in its folder, and run it once a point")
			f.StringArrayVar(&p.Files, "files", nil, "copy these `PATHS` to its folder")
			f.StringArrayVar(&p.Links, "links", nil, "link these `PATHS` there")
			f.StringVar(&p.Keep, "keep", "", "`WHICH` folders to keep: best, none, failed or all (default best with templates)")
			f.Var(size{&p.KeepLimit}, "keep-limit", "stop keeping them at a `SIZE` (default 10GB)")
			f.Var(duration{&p.EvalTimeout}, "eval-timeout", "fail an evaluation that takes longer than `TIME`")
			f.Var(whole[int]{&p.retries}, "retries", "repeat a failed evaluation up to `N` times")
		}),
	}
	for _, g := range p.groups {
		g.VisitAll(warnIfRepeated)
	}
	return p
}

// flags returns them as they were given.
func (p *problemFlags) flags() problem.Flags {
	flags := p.Flags
	if slices.ContainsFunc(given(p.groups...), func(f *pflag.Flag) bool { return f.Name == "retries" }) {
		flags.Retries = &p.retries
	}
	return flags
}

// load returns the problems, and the [solver] table of their file.
func (p *problemFlags) load(seed uint64) ([]problem.Spec, map[string]string, error) {
	for _, f := range given(p.groups...) {
		if f.Value.String() == "" {
			return nil, nil, fmt.Errorf("--%s is empty", f.Name)
		}
	}
	p.Seed = seed
	return problem.Load(p.flags())
}

// jobFlags are all the flags of a job.
type jobFlags struct {
	problem *problemFlags
	job     cluster.Job
	json    bool
	log     logFlags

	solver []group // the flags that a problem file may set
	others []group
}

func newJobFlags() *jobFlags {
	j := &jobFlags{problem: newProblemFlags(), job: cluster.Job{Runs: defaultRuns}}
	job, s := &j.job, &j.job.Settings
	j.solver = []group{
		newGroup("Search", func(f *pflag.FlagSet) {
			f.StringVar((*string)(&s.Algorithm), "algorithm", autoAlgorithm,
				"`NAME` is "+strings.Join(tlbo.Algorithms(), ", ")+"; auto is spg for built-in functions, else adaptive")
			f.Var(count[int]{&s.Population}, "population", "`N` learners (default 240; adaptive sizes its own)")
			f.Var(count[int]{&s.Subpopulations}, "subpopulations", "split them `N` ways (default 4 for spp, else 1)")
			f.Var(count[int]{&job.Runs}, "runs", "`N` independent runs of each problem")
			seedFlag(f, &s.Seed)
			f.BoolVar(&s.Polish, "polish", false, "end each run with a local search")
			f.BoolVar(&s.Noisy, "noisy", false, "the same point may give another value: cache nothing, and report a mean")
		}),
		newGroup("Stop each run at the first of", func(f *pflag.FlagSet) {
			f.Var(count[int64]{&s.Iterations}, "iterations", "`N` iterations (default 1000 for seq, spg and spp)")
			f.Var(count[int64]{&s.MaxEvaluations}, "max-evals", "`N` evaluations, exactly; lifts the default iterations")
			f.Var(number{&s.Target}, "target", "a feasible `COST` that is good enough")
			f.Var(number{&s.Tolerance}, "tolerance", "an error `E` to a built-in function's optimum")
			f.Var(count[int64]{&s.Stall}, "stall", "`N` iterations without a better point")
			f.Var(duration{&s.TimeLimit}, "time-limit", "a `TIME` such as 10m")
		}),
	}
	j.others = []group{
		newGroup("Machine", func(f *pflag.FlagSet) {
			f.Var(count[int]{&job.Threads}, "threads", "up to `N` threads in a run (default: its share of the cores)")
			f.Var(count[int]{&job.Workers}, "workers", "`N` runs at once without MPI (default: fill the cores)")
			simdFlag(f, &job.SIMD)
			libraryFlag(f)
			f.Var(duration{&job.WorkerTimeout}, "worker-timeout", "move the work of a rank silent for `TIME` (default 10s)")
		}),
		newGroup("Output", func(f *pflag.FlagSet) {
			jsonFlag(f, &j.json)
			f.StringVar(&job.Out, "out", "", "keep runs, checkpoints and a report in the folder `DIR`")
			f.BoolVar(&job.Resume, "resume", false, "go on with the job in --out, if there is one; its limits may be raised")
			f.BoolVar(&job.Overwrite, "overwrite", false, "replace the job in --out")
			f.StringVar(&job.Record, "record", "", "`WHEN` to keep each call in --out: on, off or auto, if slow (default auto)")
			f.StringArrayVar(&job.Reuse, "reuse", nil, "take known points from a result folder or CSV file at `PATH` (repeats)")
			f.Var(duration{&job.CheckpointEvery}, "checkpoint-every", "save unfinished runs every `TIME` (default 5s)")
			j.log.register(f)
		}),
	}
	return j
}

func jsonFlag(f *pflag.FlagSet, value *bool) {
	f.BoolVar(value, "json", false, "print one JSON document")
}

func seedFlag(f *pflag.FlagSet, value *uint64) {
	*value = defaultSeed
	f.Var(whole[uint64]{value}, "seed", "the same seed `N` gives the same bits on any machine")
}

func simdFlag(f *pflag.FlagSet, value *string) {
	f.StringVar(value, "simd", "auto", "the vector `LEVEL`: auto, avx512, avx2 or off")
}

func libraryFlag(f *pflag.FlagSet) *string {
	return f.String(mpiLibraryFlag, "", "the `PATH` of libmpi, or none for no MPI (default: the one that suits the launcher)")
}
