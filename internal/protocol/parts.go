package protocol

import (
	"encoding/json"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A Problem is what a worker is told of one.
type Problem struct {
	results.Description // as far as it judges a call
	Definition          json.RawMessage
	Reused              []byte      // an evaluate.Cache
	Starts              [][]float64 // among the reused points
	Good                []float64   // as in Worked
}

// A Standing is how well a run is doing.
type Standing struct {
	Cost, Violation float64 // of its best point; NaN without one
	Calls, Failures int64
}

// A RankUsage is some calls of one rank, and their seconds on all its threads.
type RankUsage struct {
	Rank  int
	Calls int64
	Busy  float64
}
