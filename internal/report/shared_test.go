package report

// The tests of the export are in another package, since the export imports this one.
var (
	AwkwardJobs     = awkwardJobs
	BenchmarkSketch = benchmarkSketch
	Job             = job
	Read            = read
	SVGText         = svgText
)
