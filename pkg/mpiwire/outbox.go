package mpiwire

import (
	"fmt"
	"time"
)

// The tags of MPI messages.
const (
	tagPayload = iota
	tagFarewell
	tagAbort // plus the exit status
)

const (
	// Every syncEvery-th send ends only when it has been received, and at most window sends go past an
	// unended one. Without this a stopped rank would soak up the buffers that MPI shares among all.
	window    = 32
	syncEvery = window / 2

	// A rank is cut off when it has taken nothing for stallLimit and more than backlogLimit waits for it.
	stallLimit   = 10 * time.Second
	backlogLimit = 64 << 20
	// parcelOverhead makes empty payloads count towards the backlog.
	parcelOverhead = 64
)

// A parcel is a message that MPI has not been given yet.
type parcel struct {
	peer, tag int
	payload   []byte
}

// A lane holds what is on its way to one rank.
type lane struct {
	waiting []parcel
	backlog int // bytes waiting
	flying  []*transfer
	begun   int
	movedAt time.Time
	cutOff  bool
}

// An outbox moves each rank's payloads along at that rank's own speed.
type outbox struct {
	mpi       *binding
	lanes     map[int]*lane
	busy      map[int]*lane // the lanes that hold something
	finishing bool
	err       error // why a lane was first cut off
}

func newOutbox(mpi *binding) outbox {
	return outbox{mpi: mpi, lanes: map[int]*lane{}, busy: map[int]*lane{}}
}

func (o *outbox) add(next parcel, now time.Time) {
	l := o.lanes[next.peer]
	if l == nil {
		l = &lane{}
		o.lanes[next.peer] = l
	}
	if l.cutOff {
		return
	}
	if o.busy[next.peer] == nil {
		o.busy[next.peer], l.movedAt = l, now
	}
	l.waiting = append(l.waiting, next)
	l.backlog += len(next.payload) + parcelOverhead
}

func (o *outbox) advance(r *round) {
	for peer, l := range o.busy {
		o.retire(peer, l, r)
		if o.launch(l, r) {
			o.retire(peer, l, r)
		}
		if len(l.flying) == 0 {
			if len(l.waiting) == 0 {
				delete(o.busy, peer)
			}
			continue
		}
		due := r.carry(l.flying[0], l.movedAt)
		if l.backlog > backlogLimit && r.now.Sub(due) > stallLimit {
			o.cut(peer, l, fmt.Errorf("it took nothing for %v while %d MiB waited", stallLimit, l.backlog>>20))
		}
	}
}

// launch begins as many sends as the window allows, and reports whether there were any.
func (o *outbox) launch(l *lane, r *round) bool {
	count := min(len(l.waiting), window-len(l.flying))
	for range count {
		next := shift(&l.waiting)
		l.backlog -= len(next.payload) + parcelOverhead
		l.begun++
		send := o.mpi.fn.isend
		if l.begun%syncEvery == 0 || next.tag == tagFarewell {
			send = o.mpi.fn.issend
		}
		l.flying = append(l.flying, o.mpi.begin(send, next.peer, next.tag, next.payload))
	}
	r.moved += count
	return count > 0
}

func (o *outbox) retire(peer int, l *lane, r *round) {
	for len(l.flying) > 0 && o.mpi.ended(l.flying[0]) {
		l.movedAt = r.now
		if _, err := shift(&l.flying).release(); err != nil {
			o.cut(peer, l, err)
		}
	}
}

// cut drops all that waits for a rank, now or later. What is flying stays, since MPI may yet read it.
func (o *outbox) cut(peer int, l *lane, reason error) {
	l.waiting, l.backlog, l.cutOff = nil, 0, true
	if o.err == nil {
		o.err = fmt.Errorf("rank %d did not get all its messages: %w", peer, reason)
	}
}

// finish reports whether every rank that is not cut off has received all that was sent to it. The proof
// is the end of a last, synchronous send.
func (o *outbox) finish(now time.Time) bool {
	if !o.finishing {
		o.finishing = true
		for peer := range o.lanes {
			o.add(parcel{peer: peer, tag: tagFarewell}, now)
		}
	}
	for _, l := range o.busy {
		if !l.cutOff {
			return false
		}
	}
	return true
}

// shift removes and returns the head of a queue, leaving no reference to it behind.
func shift[T any](queue *[]T) T {
	head := (*queue)[0]
	clear((*queue)[:1])
	if len(*queue) == 1 {
		*queue = (*queue)[:0] // keeps the room for the next
	} else {
		*queue = (*queue)[1:]
	}
	return head
}
