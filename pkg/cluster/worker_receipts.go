package cluster

import (
	"sync"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
)

// receipts let the threads that have sent calls or folders to rank 0 wait until those are on disk.
type receipts struct {
	mutex   sync.Mutex
	waiting map[int]*receipt // by ticket
	closed  bool
}

type receipt struct {
	done    chan struct{}
	refused bool
}

// issue has something sent with a new ticket, and returns its receipt.
func (r *receipts) issue(send func(ticket int)) *receipt {
	ticket, written := int(tickets.Add(1)), &receipt{done: make(chan struct{})}
	r.mutex.Lock()
	if r.waiting == nil {
		r.waiting = map[int]*receipt{}
	}
	if r.closed {
		close(written.done)
	} else {
		r.waiting[ticket] = written
	}
	r.mutex.Unlock()
	send(ticket)
	return written
}

func (r *receipts) confirm(m *protocol.Written) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if written, found := r.waiting[m.Ticket]; found {
		written.refused = m.Refused
		close(written.done)
		delete(r.waiting, m.Ticket)
	}
}

// close lets nobody wait any more. Calls are still sent.
func (r *receipts) close() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, written := range r.waiting {
		close(written.done)
	}
	r.waiting, r.closed = nil, true
}
