package cluster

import (
	"sync"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
)

// An outbox gathers the solutions of short runs. Each sending wakes several threads on two ranks, which
// after every run of 4 ms would cost a tenth of the time.
type outbox struct {
	mutex sync.Mutex
	held  []protocol.Message
	since float64 // when the first of them began
}

// add sends what has gathered once half of the worker's queue is done.
func (o *outbox) add(s *protocol.Solution, queued int, l link) {
	o.mutex.Lock()
	if o.held = append(o.held, s); len(o.held) == 1 {
		o.since = s.Run.Started
	}
	due := len(o.held) >= queued || s.Run.Ended-o.since >= queueSeconds/2
	o.mutex.Unlock()
	if due {
		o.flush(l)
	}
}

func (o *outbox) flush(l link) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if len(o.held) > 0 {
		l.send(dispatcherRank, o.held...)
	}
	o.held = nil
}
