// Package cluster makes many independent runs at once, as in Algorithm 10 of García-Monzó et al.: a
// dispatcher hands runs to idle workers and gathers their solutions. Under an MPI launcher rank 0
// dispatches and the other ranks work. Without one, the same code fills the machine's cores.
package cluster

import (
	"context"
	"errors"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

var (
	// ErrInput marks an error in the job itself, found before any run began.
	ErrInput = errors.New("bad input")
	// ErrStopped marks a job that was stopped before its end, by its context or for want of workers.
	ErrStopped = errors.New("the job was stopped early")
)

// finalizeTime is how long rank 0 waits for MPI to end. Workers wait longer, so that its status wins.
const finalizeTime = 10 * time.Second

// A Cluster is this process's part in a job.
type Cluster struct {
	world    *mpiwire.World // nil without a launcher
	used     bool
	lostRank bool
}

// Join joins the MPI job that started this process, if one did. An empty mpiLibrary means the one that
// suits the launcher.
func Join(mpiLibrary string) (*Cluster, error) {
	world, err := mpiwire.Open(mpiLibrary)
	if err != nil {
		return nil, err
	}
	return &Cluster{world: world}, nil
}

// Rank returns this process's MPI rank, or 0 without MPI.
func (c *Cluster) Rank() int {
	if c.world == nil {
		return 0
	}
	return c.world.Rank()
}

// Size returns the number of ranks, or 1 without MPI.
func (c *Cluster) Size() int {
	if c.world == nil {
		return 1
	}
	return c.world.Size()
}

// Run does the job. Every rank calls it, once; only rank 0 gets a summary. If the context of any rank
// is cancelled, the job saves its state and rank 0 returns what it has, with ErrStopped.
func (c *Cluster) Run(ctx context.Context, job Job) (*results.Summary, error) {
	if c.used && c.Size() > 1 {
		return nil, errors.New("an MPI job can run only one Job; put all the problems in it")
	}
	c.used = true
	if c.Rank() > 0 {
		err := work(ctx, newMPILink(c.world), c.Rank(), c.world.Node(), newLibrary(&job), true)
		c.lostRank = err != nil
		return nil, err
	}
	return c.dispatch(ctx, &job)
}

// Close sends the workers home and ends MPI, so call it once all output is written. If a rank has been
// lost MPI cannot end, and Close instead ends every process of the job with the given exit status.
func (c *Cluster) Close(status int) {
	if c.world == nil {
		return
	}
	patience := 3 * finalizeTime
	if c.Rank() == 0 {
		patience = finalizeTime
		for rank := 1; rank < c.Size(); rank++ {
			c.world.Send(rank, protocol.Encode(&protocol.End{}))
		}
	}
	if c.lostRank || c.world.Close(patience) != nil {
		c.world.Abort(status)
	}
}

// marked is an error that also matches one of the package's, without repeating its text.
type marked struct {
	error
	mark error
}

func (m marked) Unwrap() []error { return []error{m.error, m.mark} }
