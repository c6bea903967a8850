//go:build !amd64 || !unix || purego

package program

import (
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/graph"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

// This build has no compiler, so the interpreter does all the work.
type machineCode struct{ spills int }

func compile(*graph.Function, simd.Level) *machineCode { return nil }

func (*machineCode) run(_, _ Rows, _ int, _ []simd.Vector) bool { return false }
