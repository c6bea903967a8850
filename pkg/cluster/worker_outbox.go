package cluster

import (
	"sync"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
)

// An outbox gathers the solutions of short runs. Each sending wakes several threads on two ranks, which
// after every run of 4 ms would cost a tenth of the time.
type outbox struct {
	mutex       sync.Mutex
	held        []protocol.Message
	first, last float64 // when the first of them began, and the last ended
}

func (w *worker) storeSolution(s *protocol.Solution) {
	if s == nil {
		return
	}
	o := &w.solutions
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if o.held, o.last = append(o.held, s), s.Run.Ended; len(o.held) == 1 {
		o.first = s.Run.Started
	}
}

// sendIdleSignal sends the solutions, which are that signal, once half of the worker's queue is done.
func (w *worker) sendIdleSignal() {
	o, queued := &w.solutions, len(w.queue)
	o.mutex.Lock()
	due := len(o.held) >= queued || o.last-o.first >= queueSeconds/2
	if due && len(o.held) > 0 {
		o.held = append(w.news(), o.held...)
	}
	o.mutex.Unlock()
	if due {
		o.flush(w.link)
	}
	if queued == 0 {
		w.link.expect(replyTime)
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
