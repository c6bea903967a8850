package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// A sketch describes a made-up problem: its runs fall from start to final(run).
type sketch struct {
	results.Description
	start      float64
	final      func(run int) float64
	infeasible func(run int) bool
}

func describe(name string, variables int) results.Description {
	return results.Describe(&tlbo.Problem{Name: name, Variables: tlbo.Box(variables, 0, 1)}, tlbo.Settings{Population: 240})
}

func cycle(costs ...float64) func(int) float64 {
	return func(run int) float64 { return costs[(run-1)%len(costs)] }
}

func (k sketch) run(number int, random *rand.Rand) results.Run {
	const samples, stride = 64, 7620
	final := k.final(number)
	r := tlbo.Result{Iterations: 1000, Evaluations: 240 + (samples-1)*stride, Stop: tlbo.StopIterations}
	r.Cost, r.Feasible = final, k.infeasible == nil || !k.infeasible(number)
	for range k.Variables {
		r.X = append(r.X, random.NormFloat64())
	}
	for _, c := range k.Constraints {
		value := -random.Float64()
		if c.Equality {
			value *= k.EqualityTolerance
		}
		r.Constraints = append(r.Constraints, value)
	}
	if !r.Feasible {
		r.Violation = 0.1 + random.Float64()
		r.Constraints[0] = r.Violation
	}
	rate, feasibleFrom := 0.2+0.3*random.Float64(), random.IntN(8)*min(len(k.Constraints), 1)
	for i := range samples {
		left := math.Exp(-rate * float64(i))
		cost := k.start*left + final*(1-left)
		if i == samples-1 || math.IsInf(final, 0) {
			cost = final
		}
		r.History = append(r.History,
			tlbo.Sample{Evaluations: int64(240 + i*stride), Cost: cost, Feasible: r.Feasible && i >= feasibleFrom})
	}
	return results.NewRun(0, number, r)
}

// job deals the runs of the sketches to whichever rank is free first.
func job(runs, ranks int, sketches ...sketch) *results.Summary {
	random := rand.New(rand.NewPCG(1, 2))
	s := &results.Summary{
		Format: results.Format, Engine: tlbo.Engine, Complete: true, Version: "1.2.3",
		Command: []string{"--expr", "sum(x^2)", "--runs", fmt.Sprint(runs)},
		Settings: results.Settings{
			Runs: runs, Settings: tlbo.Settings{Algorithm: tlbo.SPG, Population: 240, Seed: 1, Iterations: 1000},
		},
	}
	free := make([]float64, ranks)
	for i, k := range sketches {
		var finished []results.Run
		for number := 1; number <= runs; number++ {
			r := k.run(number, random)
			rank := slices.Index(free, slices.Min(free))
			r.Rank, r.Started, r.Seconds = rank+1, free[rank], 0.01*float64(1+i%4)*(1+random.Float64())
			r.Ended = r.Started + r.Seconds
			free[rank], s.Seconds = r.Ended+0.001, max(s.Seconds, r.Ended)
			finished = append(finished, r)
		}
		s.Problems = append(s.Problems, results.Summarize(k.Description, finished))
	}
	return s
}

func benchmarkSketch(name string, variables int) sketch {
	k := sketch{Description: describe(name, variables), start: 6e4}
	k.Optimum = new(0.0)
	k.final = func(run int) float64 { return float64(run%7) * math.Pow10(-run%9) }
	return k
}

func defaultJob() *results.Summary {
	var sketches []sketch
	for i := range 30 {
		sketches = append(sketches, benchmarkSketch(fmt.Sprint("function-", i+1), 30))
	}
	return job(30, 4, sketches...)
}

func vessel(infeasible func(int) bool) sketch {
	d := describe("pressure-vessel", 0)
	d.Variables, d.Objective = []string{"s", "h", "R", "L"}, "0.6224*s*R*L + 1.7781*h*R^2"
	d.Constraints = []tlbo.Constraint{{Name: "0.0193*R <= s"}, {Name: "volume == 1296000", Equality: true}}
	d.EqualityTolerance = 1e-4
	return sketch{d, 9e4, func(run int) float64 { return 6059.714335 + float64(run*run) }, infeasible}
}

func oddCosts() []sketch {
	inf := math.Inf(1)
	odd := func(name string, maximize bool, start float64, costs ...float64) sketch {
		d := describe(name, 2)
		d.Maximize = maximize
		return sketch{Description: d, start: start, final: cycle(costs...)}
	}
	past := odd("past the optimum", false, 50, -1.0316285, -1.0316, -0.5, -1.03)
	past.Optimum = new(-1.0316)
	return []sketch{
		odd("zero", false, 0, 0),
		odd("equal", false, 9, 3),
		odd("last digits", false, 7000, 6059.714335048436, 6059.714335048437, 6059.714335048445),
		odd("negative", false, -10, -837.9, -719.5, -837.96),
		odd("both signs", false, 1e9, -5, -4.9, 2),
		odd("maximised", true, 1, 78.3, 80.1, 64),
		odd("maximised to zero", true, -1e4, -1e-9, -1e-3, 0),
		odd("some infinite", false, 100, 1, 2, inf),
		odd("all infinite", false, inf, inf),
		odd("unbounded", false, 1, -inf, 0.5),
		odd("huge", false, 1.7e308, -1.7e308, 1e308),
		odd("subnormal", false, 1, 0, 5e-324, 1.5e-323),
		past,
	}
}

var hostileNames = []string{
	`<script>document.title="broken"</script><img src=x onerror=alert(1)>&amp;`,
	`</text></svg>]]> "quoted" 'single' {{.Title}}`,
	`=1+1;@SUM(A1)`,
	`[1] \input{x} $a_b^c$ 100% #1 & ~ | --- \\ \fi`,
	"*bold* `code` [link](http://example.invalid) www.example.invalid",
	"../../escape\x00\x1b[31m\n\u202egnirts\xff\uffff",
	"圧力容器の設計", "وعاء الضغط", "Résumé Ωμέγα Привет", "Łódź größe", "",
	string(slices.Repeat([]byte("W"), 500)),
}

func hostileJob() *results.Summary {
	var sketches []sketch
	for _, name := range hostileNames {
		k := vessel(func(int) bool { return true })
		k.Name, k.Objective, k.Variables[0], k.Constraints[0].Name = name, name, name, name
		sketches = append(sketches, k)
	}
	s := job(2, 2, sketches...)
	s.Version, s.Command = hostileNames[0], []string{"--expr", hostileNames[0]}
	return s
}

// unfinishedJob has one problem that a run has begun, and one that none has.
func unfinishedJob() *results.Summary {
	s := job(1, 1, vessel(nil), benchmarkSketch("sphere", 2))
	s.Complete, s.Settings.Runs = false, 30
	s.Problems[0] = results.Summarize(s.Problems[0].Description, nil, s.Problems[0].Runs...)
	s.Problems[1] = results.Summarize(s.Problems[1].Description, nil)
	return s
}

// awkwardJobs are the jobs that every format must cope with.
func awkwardJobs() map[string]*results.Summary {
	return map[string]*results.Summary{
		"one-run":    job(1, 1, benchmarkSketch("sphere", 2)),
		"vessel":     job(30, 4, vessel(func(run int) bool { return run%6 == 0 })),
		"odd-costs":  job(6, 3, oddCosts()...),
		"hostile":    hostileJob(),
		"unfinished": unfinishedJob(),
		"running":    runningJob(3),
		"no-value":   valuelessJob(3, 1),
		"ruled-out":  ruledOutJob(),
		"ranks":      job(1500, 1000, benchmarkSketch("sphere", 2)),
		"empty":      {},
	}
}

// runningJob has finished some of its six runs, and begun the others.
func runningJob(finished int) *results.Summary {
	s := job(6, 6, vessel(nil))
	runs := s.Problems[0].Runs
	for i := finished; i < len(runs); i++ {
		r := &runs[i]
		r.History = r.History[:2+5*i]
		last := r.History[len(r.History)-1]
		r.Evaluations, r.Cost, r.Feasible = last.Evaluations, results.Float(last.Cost), last.Feasible
	}
	s.Complete, s.Problems[0] = false, results.Summarize(s.Problems[0].Description, runs[:finished], runs[finished:]...)
	return s
}

// withoutCosts takes the costs from the first runs of a job, and gives them the constraints' values.
func withoutCosts(s *results.Summary, runs int, constraints ...results.Float) *results.Summary {
	p := &s.Problems[0]
	for i := range runs {
		r := &p.Runs[i]
		r.Cost, r.Violation, r.Feasible, r.Constraints = results.Float(math.NaN()), results.Float(math.Inf(1)), false, constraints
		for k := range r.History {
			r.History[k].Cost, r.History[k].Feasible = math.NaN(), false
		}
	}
	*p = results.Summarize(p.Description, p.Runs)
	return s
}

// valuelessJob has no constraints, and some runs in which every evaluation failed.
func valuelessJob(runs, failures int) *results.Summary {
	return withoutCosts(job(runs, 1, benchmarkSketch("p", 2)), failures)
}

func ruledOutJob() *results.Summary {
	return withoutCosts(job(2, 1, vessel(nil)), 2, 2, results.Float(math.NaN()))
}
