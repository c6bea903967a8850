// Package results defines the JSON document that a job produces, and computes its statistics.
package results

import "github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"

// Format numbers the layout of this document and of the files in a result folder.
const Format = 1

// A Summary is the outcome of a job, whole or so far.
type Summary struct {
	Format   int      `json:"format"`
	Engine   int      `json:"engine"`
	Complete bool     `json:"complete"`
	Version  string   `json:"version,omitempty"` // of the program that began the job
	Command  []string `json:"command,omitempty"` // the arguments that repeat the job
	Settings Settings `json:"settings"`
	// Seconds is the wall time until the last run ended, over all the launches of a resumed job.
	Seconds  float64   `json:"seconds"`
	Problems []Problem `json:"problems"`
	// Launches has one for each time that the job was started or resumed.
	Launches []Launch `json:"launches,omitempty"`
}

// A Launch is a stretch of the job's clock, and the workers that it had.
type Launch struct {
	Started float64  `json:"started"`
	Ended   float64  `json:"ended"`
	Workers []Worker `json:"workers"`
}

// A Worker is a rank in one launch. Without MPI, workers count from 1.
type Worker struct {
	Rank    int    `json:"rank"`
	Host    string `json:"host"`
	Threads int    `json:"threads"`
	// Calls and Busy count its calls of a library, a program or a Go function, and their seconds on all
	// its threads, for its own runs and for those that it was lent to. Formulas add nothing.
	Calls int64   `json:"calls"`
	Busy  float64 `json:"busy"`
}

// Settings are those of every run, and the number of runs of each problem.
type Settings struct {
	tlbo.Settings
	Runs int `json:"runs"`
}

// A Description says what a problem is, without its objective.
type Description struct {
	Name      string   `json:"name"`
	Variables []string `json:"variables"`
	// Bounds has the least and the most of each variable.
	Bounds [][2]float64 `json:"bounds,omitempty"`
	// Log lists the variables on a log scale, and Choices has those of each variable that has any.
	Log     []string            `json:"log,omitempty"`
	Choices map[string][]string `json:"choices,omitempty"`
	// Outputs names the objective's outputs. An array y has the names y[1], y[2] and so on.
	Outputs []string `json:"outputs,omitempty"`
	// Relations has "<=", ">=" or "==" for each constraint whose sides are known, and "" for the others.
	Relations []string `json:"relations,omitempty"`
	// CostFormula makes the cost of the outputs of a command or library, if it has one.
	CostFormula string `json:"cost_formula,omitempty"`
	// Objective is the formula, command or library as the user gave it, if there is one.
	Objective         string            `json:"objective,omitempty"`
	Constraints       []tlbo.Constraint `json:"constraints,omitempty"`
	EqualityTolerance float64           `json:"equality_tolerance,omitempty"`
	Maximize          bool              `json:"maximize,omitempty"`
	Optimum           *float64          `json:"optimum,omitempty"`
	// Population and MaxEvaluations are this problem's, since adaptive sizes them for each.
	Population     int   `json:"population"`
	MaxEvaluations int64 `json:"max_evals,omitempty"`
}

// Choice returns the name of the choice that a variable's value numbers, from 1, and whether there is one.
func Choice(choices []string, value float64) (name string, known bool) {
	if value >= 1 && value <= float64(len(choices)) {
		return choices[int(value)-1], true
	}
	return "", false
}

// A Problem holds the runs of one problem and their statistics. The statistics cover the runs that
// ended feasible, and are NaN if there are none.
type Problem struct {
	Description
	// Best is nil until a run has reported. In an incomplete job it may be from an unfinished run.
	Best         *Best `json:"best"`
	FeasibleRuns int   `json:"feasible_runs"`
	Mean         Float `json:"mean"`
	Median       Float `json:"median"`
	Std          Float `json:"std"`
	Worst        Float `json:"worst"`
	Runs         []Run `json:"runs"` // the finished ones, by number
	// Unfinished has the runs that have begun and have a point to show, by number.
	Unfinished []Run `json:"-"`
}

// A Solution is a point and what the objective gave for it, in the objective's own sign.
type Solution struct {
	Cost        Float   `json:"cost"`
	X           []Float `json:"x"`
	Feasible    bool    `json:"feasible"`
	Constraints []Float `json:"constraints,omitempty"`
	Violation   Float   `json:"violation,omitempty"`
	// Sides has the left and the right side of each constraint, in the user's own units.
	Sides [][2]Float `json:"sides,omitempty"`
	// Choices names what X numbers.
	Choices map[string]string `json:"choices,omitempty"`
	Outputs Outputs           `json:"outputs,omitzero"`
	// CostError is the standard error of a noisy objective's cost, which is then a mean.
	CostError *float64 `json:"cost_error,omitempty"`
}

// Best is the best solution of a problem, and the run that found it.
type Best struct {
	Solution
	Run int `json:"run"`
	// Broken names the constraints that an infeasible solution breaks.
	Broken []string `json:"broken,omitempty"`
}

// A Run is one independent run of one problem.
type Run struct {
	Problem int `json:"-"`   // its index in the job, from 0
	Run     int `json:"run"` // from 1
	Solution
	Iterations  int64           `json:"iterations"`
	Evaluations int64           `json:"evaluations"`
	Calls       int64           `json:"calls"` // how often the objective was really called
	Failures    int64           `json:"failures"`
	Stop        tlbo.StopReason `json:"stop"`
	// Rank is the worker that finished the run. Without MPI, workers count from 1.
	Rank    int     `json:"rank"`
	Seconds float64 `json:"seconds"`
	// Started and Ended are when that worker had the run, on the clock of Summary.Seconds.
	Started float64 `json:"started"`
	Ended   float64 `json:"ended"`
	// History is kept in runs.jsonl for the report, and left out of the summary.
	History []tlbo.Sample `json:"-"`
}
