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

	// Screen gives the last outputs: constraints on the variables alone. Point and Batch leave those out.
	Screen  *graph.Function
	Retries int // the further attempts that a failed point gets
	// Precious keeps every result, and not only those of slow calls.
	Precious bool
	// External marks a library or a program, which is given up if its first points all fail.
	External bool
	// Files are those whose change would change the results.
	Files []string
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

// Screened returns the number of outputs that Screen gives.
func (o *Objective) Screened() int {
	if o.Screen == nil {
		return 0
	}
	return len(o.Screen.Outputs)
}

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
}

// A Failure says why an attempt gave no value. Whoever returns one no longer changes it.
type Failure struct {
	Reason string // in one line
	// Report sets out all that is known: the command, the point and what the objective printed.
	Report   string
	TimedOut bool
	// AnyPoint marks a failure that came before the objective had seen the point.
	AnyPoint bool
}

var gaveNaN = &Failure{Reason: "it gave NaN"}
