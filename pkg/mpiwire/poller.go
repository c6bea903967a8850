package mpiwire

import (
	"sync"
	"sync/atomic"
	"time"
)

// A poller is the goroutine that makes all MPI calls. It never makes one that waits for another rank,
// as these spin on a core, and for ever if that rank has stopped.
type poller struct {
	rank, size int

	mpi    *binding
	inbox  inbox
	outbox outbox
	alarm  *alarm
	pace   pace

	mutex  sync.Mutex
	orders orders
	spare  []parcel // the previous batch of orders.parcels, for reuse

	barrier    *transfer
	finalizing atomic.Bool
	done       chan struct{} // closed when closing has succeeded or failed
	err        error
}

// orders is what the other goroutines want of the poller.
type orders struct {
	parcels     []parcel
	briskUntil  time.Time
	closing     bool
	abortStatus *int
}

func newPoller(mpi *binding, rank, size int) *poller {
	return &poller{
		mpi: mpi, inbox: newInbox(mpi), outbox: newOutbox(mpi), alarm: newAlarm(), pace: newPace(threadTime),
		rank: rank, size: size, done: make(chan struct{}),
	}
}

func (p *poller) order(change func(*orders)) {
	p.mutex.Lock()
	change(&p.orders)
	p.mutex.Unlock()
	p.alarm.ring()
}

func (p *poller) post(next parcel) {
	p.mutex.Lock()
	if !p.orders.closing {
		p.orders.parcels = append(p.orders.parcels, next)
	}
	p.mutex.Unlock()
	// While packets lie unread more answers are likely, and one wake-up can serve them all.
	if len(p.inbox.packets) == 0 {
		p.alarm.ring()
	}
}

func (p *poller) expect(within time.Duration) {
	until := time.Now().Add(within)
	p.order(func(o *orders) {
		if until.After(o.briskUntil) {
			o.briskUntil = until
		}
	})
}

func (p *poller) close() { p.order(func(o *orders) { o.closing = true }) }

func (p *poller) takeOrders() orders {
	clear(p.spare)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	taken := p.orders
	p.orders.parcels, p.spare = p.spare[:0], taken.parcels
	return taken
}

func (p *poller) run() {
	for {
		orders := p.takeOrders()
		if orders.abortStatus != nil {
			p.abortJob(*orders.abortStatus)
		}
		r := round{now: time.Now(), briskUntil: orders.briskUntil}
		for _, next := range orders.parcels {
			p.outbox.add(next, r.now)
		}
		p.outbox.advance(&r)
		if p.pace.probeDue(r.now) {
			p.inbox.advance(&r, orders.closing)
		}
		if orders.closing && p.err == nil && p.windDown(&r) {
			close(p.inbox.packets)
			close(p.done)
			if p.finalizing.Load() {
				return
			}
			// Closing has failed, and an order to abort is to come.
		}
		if pause := p.pace.pause(r); pause > 0 {
			p.alarm.sleep(pause)
		}
	}
}

// windDown takes the next step of closing, and reports whether that was the last. A rank enters the
// barrier once all that it sent has been received, so past the barrier no message is left anywhere, and
// MPI_Finalize, which cannot be interrupted, has no rank to wait long for.
func (p *poller) windDown(r *round) bool {
	if !p.outbox.finish(r.now) || !p.inbox.idle() {
		return false
	}
	if p.barrier == nil {
		if p.err = p.outbox.err; p.err != nil {
			return true
		}
		p.barrier = p.mpi.beginBarrier()
	}
	if !p.mpi.ended(p.barrier) {
		return false
	}
	if p.err = p.barrier.err; p.err == nil {
		p.finalizing.Store(true)
		p.err = p.mpi.finalize()
	}
	return true
}
