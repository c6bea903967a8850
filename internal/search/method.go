// Package search defines what every algorithm works with: the space of variables, the tally of a run,
// and Method, through which an algorithm asks for points and is told their scores. No algorithm calls an
// objective.
package search

import (
	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/team"
)

// MaxPopulation is the largest population that a run may have.
const MaxPopulation = 10_000_000

// An Algorithm describes a way to search. pkg/tlbo has the list of them.
type Algorithm struct {
	Name string
	// Defaults fills in the sizes that are zero, for a problem with so many variables that are not fixed.
	Defaults func(s *Sizes, free int)
	// Held returns the most learners that a run holds at once.
	Held func(s Sizes, dim int) int
	New  func(*Run) Resumable

	HasSubpopulations bool
	OneThread         bool
	// LeastSharedIteration is the nanoseconds below which an iteration cannot pay for a second thread.
	LeastSharedIteration float64
}

// Sizes are the settings for which each algorithm has its own defaults.
type Sizes struct {
	Population, Subpopulations int
	Limits
}

// A Run is what the driver gives a method to work with.
type Run struct {
	Space
	Constraints Constraints
	// Width is the number of a point's values: those of its constraints, and then its named outputs.
	Width                      int
	Population, Subpopulations int

	Random simd.Stream
	Tally  *Tally
	Arena  *simd.Arena

	// NewScorer is set for a formula without constraints. It and Team serve a Burster.
	NewScorer func(*Tally) Scorer
	Team      *team.Team
}

// A Method is an algorithm in the middle of a run. The driver calls Ask and Tell in turn. Between the two
// it fills in the scores, counts the evaluations, and offers each point to the tally.
type Method interface {
	// Ask returns the next points, or nil if the method has no more.
	Ask() *Batch
	// Tell takes in their scores. If the run's evaluations ended before the last point, whole is false and
	// the spans have been cut short. It reports whether an iteration has ended, as it has told the tally.
	Tell(whole bool) (ended bool)
}

// A Resumable method can be saved between iterations.
type Resumable interface {
	Method
	// Transfer saves or restores all that later iterations depend on.
	Transfer(*codec.Codec)
	// Replan says that the limits which the run was planned for are used up, and larger ones are in force.
	Replan()
}

// A Burster can make whole iterations on a formula by itself, past the driver, once it has been told its
// first population. It offers its own best points to the tally.
type Burster interface {
	// Burst makes up to count iterations, and returns early once the tally has stopped.
	Burst(count int64, threads int)
	// UsefulThreads is the most threads that Burst can keep busy.
	UsefulThreads() int
}

// A Scorer scores and counts the points of a span on the calling thread.
type Scorer interface{ Score(Span) }

// A Span is some blocks of points, of which the first N are to be scored.
type Span struct {
	Blocks []simd.Vector
	N      int
}

// A Batch is points that can be evaluated at once.
type Batch struct {
	Spans []Span
	// Values, if set, gets Run.Width values for each point of a single span.
	Values []float64
}
