// Package cluster makes many independent runs at once, as in Algorithm 10 of García-Monzó et al.: a
// dispatcher hands runs to idle workers and gathers their solutions. Under an MPI launcher rank 0
// dispatches and the other ranks work. Without one, the same code fills the machine's cores.
package cluster

import (
	"context"
	"errors"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/launcher"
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

const (
	// finalizeTime is how long rank 0 waits for MPI to end. Workers wait longer, so that its status wins.
	finalizeTime = 10 * time.Second
	// keepAliveEvery is how often rank 0 shows that it lives, even between jobs.
	keepAliveEvery = defaultWorkerTimeout
)

// A Cluster is this process's part in an MPI job, or the whole of a job without MPI.
type Cluster struct {
	launcher *launcher.Launcher // nil without one
	world    *mpiwire.World     // nil without other ranks
	ranks    link
	jobs     int // begun so far

	closing   chan struct{}
	closed    bool
	dismissed bool
	lostRank  bool
	stopped   bool // a job, early
}

// Join joins the MPI job that started this process, if one did. An empty mpiLibrary means the one that
// suits the launcher, and "none" turns MPI off. A job of one rank does not start MPI either.
func Join(mpiLibrary string) (*Cluster, error) {
	c := &Cluster{launcher: launcher.Detect(mpiLibrary), closing: make(chan struct{})}
	if c.launcher.Alone() {
		return c, nil
	}
	var err error
	if c.world, err = mpiwire.Open(mpiLibrary); err != nil {
		return nil, err
	}
	if c.Size() > 1 {
		if c.ranks = newMPILink(c.world); c.Rank() == 0 {
			go c.keepAlive()
		}
	}
	return c, nil
}

func (c *Cluster) keepAlive() {
	for {
		select {
		case <-time.After(keepAliveEvery):
			c.broadcast(&protocol.Answer{Cancel: protocol.NoTask})
		case <-c.closing:
			return
		}
	}
}

func (c *Cluster) broadcast(m protocol.Message) {
	for rank := 1; rank < c.Size(); rank++ {
		c.ranks.send(rank, m)
	}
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

// Run does a job. Every rank calls it, or else Serve; only rank 0 gets a summary. If the context of any
// rank is cancelled, the job saves its state and rank 0 returns what it has, with ErrStopped.
func (c *Cluster) Run(ctx context.Context, job Job) (*results.Summary, error) {
	if c.Rank() > 0 {
		return nil, c.work(ctx, &catalogue{problems: job.Problems})
	}
	c.jobs++
	summary, err := c.dispatch(ctx, &job)
	c.stopped = errors.Is(err, ErrStopped)
	return summary, err
}

// Serve works on all the jobs that rank 0 runs, until it closes. Their problems must have Definitions.
func (c *Cluster) Serve(ctx context.Context, build Builder) error {
	if c.Rank() == 0 {
		return errors.New("rank 0 dispatches, and cannot serve")
	}
	for !c.dismissed && !c.lostRank {
		if err := c.work(ctx, &catalogue{build: build}); err != nil {
			return err
		}
	}
	return nil
}

func (c *Cluster) work(ctx context.Context, problems *catalogue) error {
	if c.dismissed || c.lostRank {
		return nil
	}
	c.jobs++
	err := newWorker(c.ranks, c.Rank(), problems).work(ctx, c.jobs, c.world.Node())
	if c.dismissed = errors.Is(err, errDismissed); c.dismissed {
		return nil
	}
	c.lostRank = err != nil
	return err
}

// Close ends MPI, so call it on every rank once all output is written. If a rank has been lost MPI
// cannot end, and Close instead ends every process of the job with the given exit status.
func (c *Cluster) Close(status int) {
	if c.world == nil || c.closed {
		return
	}
	c.closed = true
	patience := finalizeTime
	if close(c.closing); c.Rank() == 0 {
		c.broadcast(&protocol.Exit{})
	} else {
		// A launcher may end the job when the first rank leaves, so wait for rank 0.
		patience *= 3
		_ = c.Serve(context.Background(), nil)
	}
	// Once it has passed on a signal, MPICH's mpirun often exits with 0 whatever the ranks do, unless one aborts.
	forgetful := c.world.Library().ABI == mpiwire.MPICH && !c.launcher.Srun
	if c.lostRank || c.stopped && status != 0 && forgetful || c.world.Close(patience) != nil {
		c.world.Abort(status)
	}
}

// marked is an error that also matches one of the package's, without repeating its text.
type marked struct {
	error
	mark error
}

func (m marked) Unwrap() []error { return []error{m.error, m.mark} }
