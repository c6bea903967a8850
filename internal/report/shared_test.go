package report

import (
	"iter"

	"github.com/tlbo-mpi/tlbo-mpi/internal/store"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// The tests of the export are in another package, since the export imports this one.
var (
	RecordedJob = func() (*results.Summary, iter.Seq[*store.Call]) {
		r := recording{calls: 50, variables: 2, ranks: 2, busy: 2, threads: 1, constrained: true}
		return r.summary(), r.journal()
	}
	AwkwardJobs     = awkwardJobs
	BenchmarkSketch = benchmarkSketch
	Job             = job
	Read            = read
	SVGText         = svgText
)
