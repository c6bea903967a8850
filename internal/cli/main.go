// Package cli is the command line: it turns flags into a job, and results into text.
package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"github.com/sirupsen/logrus"
	"github.com/spf13/pflag"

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
	role    Role
	log     *logrus.Logger
	stdout  io.Writer
	cluster *cluster.Cluster // nil in doctor, which opens MPI itself
	built   builder
	// running is set once a command has accepted its input. Until then, an error is the user's.
	running bool
	// saving is set once a job has taken over what a signal means.
	saving atomic.Bool
}

// Main runs the program and returns its exit status.
func Main(role Role) int {
	a := &app{role: role, log: newLogger(), stdout: os.Stdout}
	a.built.stdout = &a.stdout
	ctx := a.watchSignals()
	root := a.rootCommand()
	command, _, _ := root.Find(os.Args[1:])

	if role == Worker && mpiwire.LaunchRank() == 1 {
		if err := root.ParseFlags(os.Args[1:]); err != nil {
			a.log.Warnf("a worker takes its job from the dispatcher, and ignores its own flags: %v", err)
		}
	}
	// Every rank joins the job before it looks at its flags, so that a mistake in them leaves none waiting.
	var err error
	if command.Name() != "doctor" {
		if a.cluster, err = cluster.Join(mpiLibraryFlag(os.Args[1:])); err != nil {
			return a.refuseToJoin(err)
		}
	}
	var status int
	if a.cluster != nil && a.cluster.Rank() > 0 {
		a.running = true
		a.saving.Store(true)
		status = a.exit(a.cluster.Serve(ctx, a.built.fromJSON), 0)
	} else {
		status = a.exit(root.ExecuteContext(ctx), mpiwire.LaunchRank())
	}
	a.built.close()
	if a.cluster != nil {
		a.cluster.Close(status)
	}
	return status
}

// mpiLibraryFlag finds --mpi-library among flags that may be wrong.
func mpiLibraryFlag(args []string) string {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.ParseErrorsAllowlist.UnknownFlags = true
	flags.SetOutput(io.Discard)
	flags.BoolP("help", "h", false, "")
	library := flags.String("mpi-library", "", "")
	_ = flags.Parse(args)
	return *library
}

// refuseToJoin leaves an error to rank 0, which as a rule has it too. A library that does not load may
// be one node's fault, though, so that rank speaks up if the launcher has not ended the job meanwhile.
func (a *app) refuseToJoin(err error) int {
	rank := mpiwire.LaunchRank()
	if rank > 0 && errors.Is(err, mpiwire.ErrNoLibrary) {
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
