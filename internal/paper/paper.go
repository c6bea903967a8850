// Package paper reruns the experiments of García-Monzó et al. (2019), and sets our figures beside theirs.
package paper

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/cluster"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

const (
	firstTable      = 3
	populationTable = 8
	iterationsTable = 9
)

// Options say what to measure, and with what.
type Options struct {
	Tables        []int    // empty means all
	Functions     []string // ids
	Runs          int
	Seed          uint64
	Oversubscribe bool
	Ranks         int // of workers; 0 without a launcher

	// Run does a job on one function.
	Run func(function string, job cluster.Job) (*results.Summary, error)
	Log func(string)
}

// Tables are the outcome.
type Tables struct {
	Runs   int     `json:"runs"`
	Tables []Table `json:"tables"`
}

// A Table is one of the paper's.
type Table struct {
	Number int      `json:"table"`
	Title  string   `json:"title"`
	Notes  []string `json:"notes,omitempty"`
	Cells  []Cell   `json:"cells"`
}

// A Shape is a way to run. As in the paper, a run has as many subpopulations as threads.
type Shape struct {
	Algorithm tlbo.Algorithm `json:"algorithm"`
	Ranks     int            `json:"ranks"`
	Threads   int            `json:"threads"`
}

// A Cell is one figure of a table.
type Cell struct {
	Function   string `json:"function"`
	Population int    `json:"population"`
	Iterations int64  `json:"iterations"` // the limit, in Table 9
	Shape
	Ours      *float64 `json:"ours"`
	Published *float64 `json:"published"`
	// Success is the percentage of runs that reached the error of Table 9.
	Success *float64 `json:"success,omitempty"`
	Skipped string   `json:"skipped,omitempty"` // why
}

// Check refuses a table that the paper does not have.
func (o *Options) Check() error {
	for _, number := range o.Tables {
		if number < firstTable || number > iterationsTable {
			return fmt.Errorf("there is no experiment in Table %d; choose from %d to %d", number, firstTable, iterationsTable)
		}
	}
	if len(o.chosen()) == 0 {
		return errors.New("those tables have none of those functions")
	}
	return nil
}

func (o *Options) chosen() []Table {
	return slices.DeleteFunc(publishedTablesFor(o.Functions), func(t Table) bool {
		return len(t.Cells) == 0 || len(o.Tables) > 0 && !slices.Contains(o.Tables, t.Number)
	})
}

// Measure fills in the tables. After an error it returns the cells that were done.
func Measure(o Options) (*Tables, error) {
	all, lab := &Tables{Runs: o.Runs, Tables: []Table{}}, newLaboratory(o)
	for _, table := range o.chosen() {
		o.Log(fmt.Sprintf("Measuring Table %d: %s", table.Number, table.Title))
		measure := lab.efficiency
		if table.Number == iterationsTable {
			measure = lab.iterations
		}
		for i := range table.Cells {
			if err := measure(&table.Cells[i]); err != nil {
				table.Cells = table.Cells[:i]
				all.Tables = append(all.Tables, table)
				return all, err
			}
		}
		all.Tables = append(all.Tables, table)
	}
	return all, nil
}
