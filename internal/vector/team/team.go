// Package team is a pool of goroutines that start and end short tasks together, and the tuner that finds
// how many of them pay.
package team

import (
	"runtime"
	"sync/atomic"
	"time"
)

// spinTime is how long a waiting thread stays awake. Waking one can take that long in a virtual machine,
// and two threads that wake each other in turn end up sharing a core.
const spinTime = 600 * time.Microsecond

// After yieldTime it offers its core, as the system may have woken the thread that it waits for there.
const yieldTime = 15 * time.Microsecond

// A Team is a run's pool of goroutines. Member 0 is the caller; the others start when first needed
// and live until it is closed.
type Team struct {
	members []*member
	spins   atomic.Bool
	task    func(member int) // nil tells the members to leave
	active  int
}

// A member fills cache lines of its own, so that its counters disturb nobody else's.
type member struct {
	ordered  atomic.Uint64
	finished atomic.Uint64
	_        [112]byte
	asleep   atomic.Bool
	alarm    chan struct{}
	_        [112]byte
}

// New returns a team of the caller alone.
func New() *Team {
	return &Team{members: []*member{newMember()}}
}

// Cores returns how many threads can compute at once.
func Cores() int { return min(runtime.GOMAXPROCS(0), runtime.NumCPU()) }

func newMember() *member { return &member{alarm: make(chan struct{}, 1)} }

// Do runs task on the first n members at once, and returns when all have finished.
func (t *Team) Do(n int, task func(member int)) {
	for len(t.members) < n {
		index, m := len(t.members), newMember()
		t.members = append(t.members, m)
		leader := t.members[0]
		go t.serve(index, m, leader)
	}
	if n == 1 {
		task(0)
		return
	}
	t.task, t.active = task, n
	for _, m := range t.members[1:n] {
		m.ordered.Add(1)
		m.wake()
	}
	task(0)
	for _, m := range t.members[1:n] {
		t.await(t.members[0], &m.finished, m.ordered.Load())
	}
}

func (t *Team) serve(index int, m, leader *member) {
	for round := uint64(1); ; round++ {
		if t.await(m, &m.ordered, round); t.task == nil {
			return
		}
		t.task(index)
		m.finished.Store(round)
		leader.wake()
	}
}

// Close lets the members leave.
func (t *Team) Close() {
	t.task = nil
	for _, m := range t.members[1:] {
		m.ordered.Add(1)
		m.wake()
	}
}

// WakeAll rouses the members at work, after a counter that they may wait for has risen.
func (t *Team) WakeAll() {
	for _, m := range t.members[:t.active] {
		m.wake()
	}
}

func (m *member) wake() {
	if m.asleep.Load() && m.asleep.Swap(false) {
		m.alarm <- struct{}{}
	}
}

// SetSpinning says whether waiting members may spin, as they should only while each has a core.
func (t *Team) SetSpinning(on bool) { t.spins.Store(on) }

// Size returns the number of members that have started.
func (t *Team) Size() int { return len(t.members) }

// Await holds a member that is at work until a counter reaches a value. Whoever raises it calls WakeAll.
func (t *Team) Await(member int, counter *atomic.Uint64, value uint64) {
	t.await(t.members[member], counter, value)
}

// await holds m until a counter reaches a value. It spins briefly, and then sleeps.
func (t *Team) await(m *member, counter *atomic.Uint64, value uint64) {
	if t.spins.Load() && spin(counter, value) {
		return
	}
	for counter.Load() < value {
		m.asleep.Store(true)
		if counter.Load() >= value && m.asleep.Swap(false) {
			return
		}
		<-m.alarm
	}
}

func spin(counter *atomic.Uint64, value uint64) bool {
	var began time.Time
	for {
		for range 2000 {
			if counter.Load() >= value {
				return true
			}
		}
		if began.IsZero() {
			began = time.Now()
		}
		if waited := time.Since(began); waited > spinTime {
			return false
		} else if waited > yieldTime {
			yieldCore()
		}
	}
}
