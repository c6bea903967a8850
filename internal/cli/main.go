// Package cli is the command line: it turns flags into a job, and results into text.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/tlbo-mpi/tlbo-mpi/internal/clib"
	"github.com/tlbo-mpi/tlbo-mpi/internal/launcher"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/cluster"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
)

// A Role is the ranks that a program may be.
type Role int

// The roles of the three programs.
const (
	Both Role = iota
	Dispatcher
	Worker
)

// The exit statuses.
const (
	statusDone = iota
	statusFailed
	statusBadInput
	statusStopped
)

// An app is the state of one process.
type app struct {
	role     Role
	log      *logrus.Logger
	stdout   *heldOutput
	invoked  invocation
	launcher *launcher.Launcher // nil without one
	cluster  *cluster.Cluster   // nil in a command that needs no ranks
	built    builder
	// running is set once a command has accepted its input. Until then, an error is the user's.
	running bool
	// saving is set once a job has taken over what a signal means.
	saving atomic.Bool
}

// Main runs the program, and ends the process with its exit status.
func Main(role Role) {
	a := &app{role: role, log: newLogger(), stdout: newHeldOutput(os.Stdout)}
	a.built.stdout = &a.stdout.to
	a.invoked = readInvocation(role, os.Args[1:])
	a.launcher = launcher.Detect(a.invoked.mpiLibrary)
	ctx := a.watchSignals()
	var status int
	if a.invoked.needsRanks {
		status = a.runWithRanks(ctx)
	} else {
		status = a.runWithoutRanks(ctx)
	}
	clib.Exit(status)
}

// launchRank is known even where MPI has not started.
func (a *app) launchRank() int {
	if a.launcher == nil {
		return 0
	}
	return a.launcher.Rank
}

func (a *app) runWithRanks(ctx context.Context) (status int) {
	if a.role == Worker && a.launchRank() == 1 {
		if err := a.rootCommand().ParseFlags(os.Args[1:]); err != nil {
			a.log.Warnf("a worker takes its job from the dispatcher, and ignores its own flags: %v", err)
		}
	}
	// Every rank joins the job before it checks its flags, so that a mistake in them leaves none waiting.
	var err error
	if a.cluster, err = cluster.Join(a.invoked.mpiLibrary); err != nil {
		return a.refuseToJoin(err)
	}
	if a.cluster.Rank() > 0 {
		a.running = true
		a.saving.Store(true)
		status = a.exit(a.cluster.Serve(ctx, a.built.fromJSON), 0)
		a.built.close()
	} else {
		status = a.execute(ctx, 0)
	}
	clib.Flush() // from here on, another rank's end may be the death of this one
	a.cluster.Close(status)
	return status
}

// runWithoutRanks leaves a command to rank 0, so that it prints once. The doctor starts MPI by itself.
func (a *app) runWithoutRanks(ctx context.Context) (status int) {
	rank := a.launchRank()
	if rank == 0 || a.invoked.examines {
		status = a.execute(ctx, rank)
	}
	// The workers that were started beside a dispatcher cannot know that it has no job for them.
	if a.role == Dispatcher && !a.invoked.examines {
		if workers, err := cluster.Join(a.invoked.mpiLibrary); err == nil {
			workers.Close(status)
		}
	}
	return status
}

// execute runs the command, and returns its status.
func (a *app) execute(ctx context.Context, rank int) int {
	defer a.built.close()
	status := a.exit(a.rootCommand().ExecuteContext(ctx), rank)
	if err := a.stdout.release(); err != nil {
		return a.exit(err, rank)
	}
	return status
}

// refuseToJoin leaves an error to rank 0, which as a rule has it too. But a library that does not load may
// be one node's fault, and without a promised size rank 0 cannot tell that it is alone. Another rank then
// speaks up if the launcher has not ended the job meanwhile.
func (a *app) refuseToJoin(err error) int {
	rank := a.launchRank()
	if rank > 0 && (errors.Is(err, mpiwire.ErrNoLibrary) || a.launcher.Size == 0) {
		time.Sleep(5 * time.Second)
		err, rank = fmt.Errorf("rank %d: %w", rank, err), 0
	}
	return a.exit(err, rank)
}

// exit reports an error and returns its status. An error that every rank has is left to rank 0: the
// others leave with 0, or the launcher would kill it before it has spoken.
func (a *app) exit(err error, rank int) int {
	switch {
	case err == nil || rank > 0:
		return statusDone
	case errors.Is(err, cluster.ErrStopped) || errors.Is(err, errSignal):
		a.log.Warn(err)
		return statusStopped
	}
	a.log.Error(err)
	if !a.running || errors.Is(err, cluster.ErrInput) {
		return statusBadInput
	}
	return statusFailed
}
