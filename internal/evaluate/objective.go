package evaluate

import (
	"context"

	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
)

// An Objective is all that a run knows of how to evaluate points. It has Formula, Point or Batch, and the
// first of those that it has is used.
type Objective struct {
	// Formula gives all the outputs. It runs as vector code, past the queue.
	Formula *graph.Function
	// Cost, if set, adds the formula's cost to another graph, in which constraints can join it.
	Cost func(g *graph.Graph, x []graph.Value) (graph.Value, error)

	// Point makes one attempt at one point. An error ends the run. A NaN output needs no Failure.
	Point func(ctx context.Context, a *Attempt) (*Failure, error)
	Batch func(ctx context.Context, b *Batch) error
	// WholeBatches gives Batch all the points that are ready, in one call.
	WholeBatches bool

	// A point's row has its cost, the values of its constraints, and then so many Named outputs. With a
	// Judge, Point fills in only the named ones or, if there are none, the Leading values of the row.
	Named, Leading int
	Judge          func(x, row []float64) // works out the rest
	// Screen gives the constraints on the variables alone, which Screened numbers from 0.
	Screen   *graph.Function
	Screened []int
	// Sides, if set, returns the left and the right side of each constraint, or NaN where it has none.
	Sides     func(x, row []float64) []float64
	Relations []string // between them

	Retries int // the further attempts that a failed point gets
	// Precious keeps every result, and not only those of slow calls.
	Precious bool
	// External marks a library or a program, which is given up if its first points all fail.
	External bool
	// Files are those whose change would change the results.
	Files []string
	// Setup has, by name, the other values that its calls depend on, such as the definitions in a template.
	Setup map[string]string
	Keep  Keeping
}

// A Declarer is an objective of this module that can do more than evaluate batches.
type Declarer interface{ Declare() Objective }

// Declared returns what an objective declares of itself, which is nothing for a user's own.
func Declared(objective any) Objective {
	if d, ok := objective.(Declarer); ok {
		return d.Declare()
	}
	return Objective{}
}

// Called returns the part of a row that a call gives.
func Called[T any](o *Objective, row []T) []T {
	switch {
	case o.Judge == nil:
		return row
	case o.Named > 0:
		return row[len(row)-o.Named:]
	}
	return row[:o.Leading]
}

// Scored returns the cost and the constraint values of a row.
func (o *Objective) Scored(row []float64) []float64 { return row[:len(row)-o.Named] }

// A Batch has the fields of tlbo.Batch.
type Batch struct {
	Points, Outputs [][]float64
	Retries         int
}

// An Attempt is one call of an objective at one point.
type Attempt struct {
	X, Outputs []float64
	Evaluation int64 // as in a Call
	// Slot counts from 0 among the threads that call objectives on this node.
	Slot int

	// The objective sets these if it has a folder to keep, which stays until Release.
	Folder  string
	Release func()
}

// A Failure says why an attempt gave no value. Whoever returns one no longer changes it.
type Failure struct {
	Reason string // in one line
	// Report sets out all that is known: the command, the point and what the objective printed.
	Report   string
	TimedOut bool
	// AnyPoint marks a failure that came before the objective had seen the point.
	AnyPoint bool
	// IsNaN marks an answer with a NaN in it, which is no failure in an output that nothing uses.
	IsNaN bool
}

var gaveNaN = &Failure{Reason: "it gave NaN", IsNaN: true}
