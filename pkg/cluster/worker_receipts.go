package cluster

import "sync"

// receipts let the threads that have sent calls to the journal wait until those are on disk.
type receipts struct {
	mutex   sync.Mutex
	waiting map[int]chan struct{} // by ticket
	closed  bool
}

// issue has something sent with a new ticket, and returns the channel that its confirmation closes.
func (r *receipts) issue(send func(ticket int)) <-chan struct{} {
	ticket, written := int(tickets.Add(1)), make(chan struct{})
	r.mutex.Lock()
	if r.waiting == nil {
		r.waiting = map[int]chan struct{}{}
	}
	if r.closed {
		close(written)
	} else {
		r.waiting[ticket] = written
	}
	r.mutex.Unlock()
	send(ticket)
	return written
}

func (r *receipts) confirm(ticket int) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if written, found := r.waiting[ticket]; found {
		close(written)
		delete(r.waiting, ticket)
	}
}

// close lets nobody wait any more. Calls are still sent.
func (r *receipts) close() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, written := range r.waiting {
		close(written)
	}
	r.waiting, r.closed = nil, true
}
