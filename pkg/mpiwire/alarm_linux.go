package mpiwire

import (
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// An alarm lets one goroutine sleep until a time has passed or another goroutine rings.
//
// It sleeps in the kernel without telling Go's scheduler, and so keeps its P, for which Open has made
// room. A Go timer wakes several threads for each nap of a locked goroutine and cannot time less than
// a millisecond, and an ordinary system call sets the runtime's monitor polling to take the P back.
// The garbage collector does not wait for the sleep, as its signal cuts the sleep short.
type alarm struct{ state atomic.Uint32 }

const (
	alarmQuiet = iota
	alarmAsleep
	alarmRung

	futexWaitPrivate = 128
	futexWakePrivate = 129
)

func newAlarm() *alarm { return new(alarm) }

// ring ends the present sleep, or else the next.
func (a *alarm) ring() {
	if a.state.Swap(alarmRung) == alarmAsleep {
		a.futex(futexWakePrivate, 1, nil)
	}
}

func (a *alarm) sleep(pause time.Duration) {
	if a.state.CompareAndSwap(alarmQuiet, alarmAsleep) {
		timeout := unix.NsecToTimespec(int64(pause))
		a.futex(futexWaitPrivate, alarmAsleep, &timeout)
	}
	a.state.Store(alarmQuiet)
}

// futex has no failure to report: a timeout, a signal and a changed state all mean "wake up".
func (a *alarm) futex(operation, value uintptr, timeout *unix.Timespec) {
	_, _, _ = unix.RawSyscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(&a.state)), operation, value,
		uintptr(unsafe.Pointer(timeout)), 0, 0)
}
