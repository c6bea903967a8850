package evaluate

import (
	"context"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
)

// A Host is what a job gives one of its runs. A run that is made by itself has the zero Host.
type Host struct {
	Rank      int
	FirstSlot int       // of this rank's threads on its node
	Epoch     time.Time // of the job's clock

	// Record, if set, takes calls for the journal without delay, and closes the channel once they are on
	// disk or the job has stopped. It gets those that were slow, or all with RecordAll.
	Record    func([]Call) <-chan struct{}
	RecordAll bool
	// Known has what the journal holds of this run, and Reused the points of other jobs.
	Known, Reused *Cache

	Evidence *Evidence
	Helpers  *Helpers
	Meter    *Meter

	// Keep, if set, is shown the folder of each call that has one, on the thread that made it.
	Keep func(ctx context.Context, folder string, call *Call) error

	// These may be nil. OnCall gets each slow call, one at a time, and must not keep it.
	OnCall    func(*Call)
	OnWarning func(string)
	// OnHistory gets the history so far, just before each tlbo.Progress.
	OnHistory func([]search.Sample)
	// OnRewind says that the next checkpoint replaces later ones, which an outage has spoilt.
	OnRewind func()
	// OnEnd gets the state from which the finished run could go on under larger limits, unless it is as
	// quick to make the run again.
	OnEnd func(state []byte)
}

type hostKey struct{}

// WithHost passes a host to tlbo.Solve, whose public options have no place for one.
func WithHost(ctx context.Context, h *Host) context.Context {
	return context.WithValue(ctx, hostKey{}, h)
}

// TakeHost returns the host of a context, and a context without it: an objective may make runs of its own.
func TakeHost(ctx context.Context) (Host, context.Context) {
	if h, _ := ctx.Value(hostKey{}).(*Host); h != nil {
		return *h, WithHost(ctx, nil)
	}
	return Host{Epoch: time.Now()}, ctx
}

func (h *Host) clock() float64 { return time.Since(h.Epoch).Seconds() }

func (h *Host) warn(text string) {
	if h.OnWarning != nil {
		h.OnWarning(text)
	}
}
