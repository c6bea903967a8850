package evaluate

import "sync"

// A Meter counts the calls of one rank and the time in them. A nil one counts nothing.
type Meter struct {
	mutex   sync.Mutex
	calls   int64
	running int
	// seconds is that of the pieces that have ended, less the beginnings of those that are running.
	seconds float64
}

// Begin counts a piece as running from now, on the job's clock.
func (m *Meter) Begin(now float64) { m.add(1, -now, 0) }

// End counts the piece that began then as having made some calls in so many seconds.
func (m *Meter) End(began, seconds float64, calls int) { m.add(-1, began+seconds, calls) }

func (m *Meter) add(running int, seconds float64, calls int) {
	if m != nil {
		m.mutex.Lock()
		m.running, m.seconds, m.calls = m.running+running, m.seconds+seconds, m.calls+int64(calls)
		m.mutex.Unlock()
	}
}

// Read returns the calls that have ended, and the seconds in calls on all threads up to now on the job's clock.
func (m *Meter) Read(now float64) (calls int64, busy float64) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.calls, max(m.seconds+float64(m.running)*now, 0)
}
