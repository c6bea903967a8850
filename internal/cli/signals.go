package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/clib"
)

// signalGrace is how long a command that saves nothing has to end by itself.
const signalGrace = 500 * time.Millisecond

var errSignal = errors.New("stopped by a signal")

// watchSignals returns a context that a signal cancels. A job then saves and ends by itself, however many
// more come, since launchers and batch systems repeat them. Only a second Ctrl-C is taken at its word.
func (a *app) watchSignals() context.Context {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGUSR1)
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	ctx, cancel := context.WithCancelCause(context.Background())
	go func() {
		<-signals
		cancel(errSignal)
		go clib.Flush() // a launcher may kill this process before it ends by itself
		for grace := time.After(signalGrace); grace != nil || a.saving.Load(); {
			select {
			case <-grace:
				grace = nil
				// A launcher that is ending the job may not wait for more.
				go func() { _ = a.stdout.release() }()
			case s := <-signals:
				if grace == nil && s == os.Interrupt {
					a.saving.Store(false)
				}
			}
		}
		clib.Flush()
		os.Exit(a.exit(errSignal, 0))
	}()
	return ctx
}
