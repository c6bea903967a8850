package tlbo

import (
	"context"
	"time"
)

// Options say how a run is carried out. Only Settings and Run bear on its result.
type Options struct {
	Settings
	// Run tells apart the independent runs of one seed. Zero means 1.
	Run int

	// Threads is the most threads that the run may use; it uses fewer where they do not pay. Zero
	// means 1, so an objective need not be safe for concurrent use unless you ask for more.
	Threads int
	// SIMD names the vector kernels: "auto" (or empty), "avx512", "avx2" or "off".
	SIMD string

	// Observe is called after each iteration, or, if ObserveEvery is set, at the start and then at most
	// that often. It runs on the caller's goroutine while the search waits.
	Observe      func(Progress)
	ObserveEvery time.Duration

	// Checkpoint receives the run's whole state, which it may keep. It is called between batches, at most
	// once in CheckpointEvery, and once more if the run is stopped early. That last state has the result
	// of every slow call that had ended.
	Checkpoint      func(state []byte)
	CheckpointEvery time.Duration
	// Resume is a state from Checkpoint. The run goes on from it and ends with the same bits as an
	// unbroken one. Its limits may be larger than they were. A state that does not fit gives an error that
	// wraps ErrCheckpoint.
	Resume []byte

	// Spread, if set, takes over each phase's evaluations so that some can be made elsewhere. It
	// may pass any parts of the batch, one at a time, to local, which evaluates them on the run's
	// threads. Formulas and the built-in functions bypass it: they cost less than a message.
	Spread func(ctx context.Context, batch *Batch, local func(*Batch) error) error
}

// Progress is the state of a run between two iterations.
type Progress struct {
	// Best is the best point so far. Its slices are valid only during the call.
	Best        Solution
	Iterations  int64
	Evaluations int64
	Failures    int64
	// Done estimates the share of the run that is over, from 0 to 1.
	Done  float64
	Calls int64
}
