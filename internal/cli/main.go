// Package cli is the command line: it turns flags into a job, and results into text.
package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"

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
}

// Main runs the program and returns its exit status.
func Main(role Role) int {
	ctx, stop := signal.NotifyContext(context.Background(), stopSignals()...)
	defer stop()
	a := &app{role: role, log: newLogger(), stdout: os.Stdout}
	root := a.rootCommand()
	command, _, _ := root.Find(os.Args[1:])

	// Every rank joins the job before it looks at its flags, so that a mistake in them leaves none waiting.
	var err error
	if command.Name() != "doctor" {
		if a.cluster, err = cluster.Join(mpiLibraryFlag(os.Args[1:])); err != nil {
			return a.exit(err, mpiwire.LaunchRank())
		}
	}
	var status int
	if a.cluster != nil && a.cluster.Rank() > 0 {
		a.running = true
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

func stopSignals() []os.Signal {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGUSR1}
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	return signals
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

// exit reports an error and returns its status. An error that every rank has is left to rank 0: the
// others leave with 0, or the launcher would kill it before it has spoken.
func (a *app) exit(err error, rank int) int {
	switch {
	case err == nil || rank > 0:
		return statusDone
	case errors.Is(err, cluster.ErrStopped):
		a.log.Warn(err)
		return statusStopped
	}
	a.log.Error(err)
	if !a.running || errors.Is(err, cluster.ErrInput) {
		return statusBadInput
	}
	return statusFailed
}
