package mpiwire

import "time"

const (
	// unreadLimit is how many packets may wait for the reader before their senders are held back.
	unreadLimit = 4096
	// roundLimit keeps a flood of arrivals from holding up the sends.
	roundLimit = 256
)

// An inbox receives messages. No receive waits, as its sender may stop half-way through a large one.
type inbox struct {
	mpi      *binding
	packets  chan Packet
	arriving map[int]arrivals // by sender
	reserved int              // the places in packets that are promised to arriving messages
}

// arrivals are the receives from one rank that have begun, in order.
type arrivals struct {
	transfers []*transfer
	movedAt   time.Time
}

func newInbox(mpi *binding) inbox {
	return inbox{mpi: mpi, packets: make(chan Packet, unreadLimit), arriving: map[int]arrivals{}}
}

func (in *inbox) idle() bool { return in.reserved == 0 }

// advance receives what it can, and hands it to the reader unless told to discard it.
func (in *inbox) advance(r *round, discard bool) {
	for range roundLimit {
		next, found := in.mpi.probe()
		if !found {
			// An empty probe takes in what has arrived, but only the next one sees it.
			next, found = in.mpi.probe()
		}
		obeyAbort(next)
		if !found || !discard && len(in.packets)+in.reserved >= cap(in.packets) {
			break
		}
		in.accept(next, r)
	}
	for from, a := range in.arriving {
		in.deliver(from, a, r, discard)
	}
}

func (in *inbox) accept(next envelope, r *round) {
	a := in.arriving[next.from]
	if len(a.transfers) == 0 {
		a.movedAt = r.now
	}
	a.transfers = append(a.transfers, in.mpi.begin(in.mpi.fn.irecv, next.from, next.tag, make([]byte, next.size)))
	in.arriving[next.from] = a
	in.reserved++
	r.moved++
}

func (in *inbox) deliver(from int, a arrivals, r *round, discard bool) {
	for len(a.transfers) > 0 && in.mpi.ended(a.transfers[0]) {
		in.reserved--
		a.movedAt = r.now
		// A receive fails only if its sender has died, so nothing follows the gap.
		wanted := a.transfers[0].tag == tagPayload && !discard
		if payload, err := shift(&a.transfers).release(); wanted && err == nil {
			in.packets <- Packet{From: from, Payload: payload}
		}
	}
	if len(a.transfers) == 0 {
		delete(in.arriving, from)
		return
	}
	in.arriving[from] = a
	r.carry(a.transfers[0], a.movedAt)
}
