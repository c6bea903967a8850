package mpiwire

import (
	"testing"
	"time"
)

// meanPause plays a second of evenly spaced messages to a poller whose probes have some cost.
func meanPause(perSecond float64, cost time.Duration, r round) time.Duration {
	var used, slept time.Duration
	p := newPace(func() time.Duration { return used })
	start := time.Unix(0, 0)
	rounds, seen := 0, 0
	for r.now = start; r.now.Sub(start) < time.Second; rounds++ {
		r.moved = int(r.now.Sub(start).Seconds()*perSecond) - seen
		seen += r.moved
		used += cost
		pause := p.pause(r)
		slept += pause
		r.now = r.now.Add(cost + pause)
	}
	return slept / time.Duration(rounds)
}

func TestPace(t *testing.T) {
	const us, ms = time.Microsecond, time.Millisecond
	for name, c := range map[string]struct {
		got, low, high time.Duration
	}{
		"idle":             {meanPause(0, 5*us, round{}), 2 * ms, 2 * ms},
		"costly waking":    {meanPause(0, 50*us, round{}), 4 * ms, 5 * ms},
		"very costly":      {meanPause(0, 500*us, round{}), 7 * ms, 8 * ms},
		"steady":           {meanPause(3000, 5*us, round{}), 2 * ms, 2 * ms},
		"heavy":            {meanPause(30_000, 5*us, round{}), 400 * us, 1200 * us},
		"flood":            {meanPause(500_000, 5*us, round{}), 0, 0},
		"expecting":        {meanPause(0, 5*us, round{briskUntil: time.Unix(1, 0)}), 300 * us, 400 * us},
		"a large transfer": {meanPause(0, 5*us, round{bulk: true}), 20 * us, 20 * us},
	} {
		if got := c.got.Truncate(us); got < c.low || got > c.high {
			t.Errorf("%s: the mean pause is %v, want %v to %v", name, got, c.low, c.high)
		}
	}
}

func TestAStalledTransferStopsHurryingThePoller(t *testing.T) {
	large, start := &transfer{payload: make([]byte, 1<<20)}, time.Now()
	for after, want := range map[time.Duration]bool{time.Millisecond: true, time.Second: false} {
		r := round{now: start.Add(after)}
		if r.carry(large, start); r.bulk != want {
			t.Errorf("after %v: bulk is %v", after, r.bulk)
		}
	}
}
