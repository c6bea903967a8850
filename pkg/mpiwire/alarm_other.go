//go:build !linux

package mpiwire

import "time"

// An alarm lets one goroutine sleep until a time has passed or another goroutine rings.
type alarm struct {
	rung  chan struct{}
	timer *time.Timer
}

func newAlarm() *alarm { return &alarm{rung: make(chan struct{}, 1), timer: time.NewTimer(0)} }

// ring ends the present sleep, or else the next.
func (a *alarm) ring() {
	select {
	case a.rung <- struct{}{}:
	default:
	}
}

func (a *alarm) sleep(pause time.Duration) {
	a.timer.Reset(pause)
	select {
	case <-a.rung:
	case <-a.timer.C:
	}
}
