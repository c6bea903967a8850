package evaluate

import "sync"

// A Meter counts the calls of one worker and the time in them, whoever they are for. A nil one counts nothing.
type Meter struct {
	mutex   sync.Mutex
	calls   int64
	running int
	// seconds has the ends of all pieces less their beginnings, so a running one is short of its end.
	seconds float64
}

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
