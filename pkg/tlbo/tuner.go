package tlbo

import "time"

const (
	burstTime = 200 * time.Microsecond
	trialTime = 30 * time.Microsecond
	// After a trial that lost time, the next waits patience times as long.
	patience = 40
)

// A tuner finds the number of threads that is fastest here and now. Threads that wait for each other
// lose on a cheap function or a crowded machine, and only the clock can tell. No result depends on it.
type tuner struct {
	most, current int
	pace          float64 // nanoseconds an iteration, on the current number

	trial   int  // the number being tried, or 0
	warm    bool // the threads are awake and have their data
	upward  bool
	lost    time.Duration // by this trial
	wait    time.Duration // until the next
	minWait time.Duration
}

func newTuner(most int) *tuner { return &tuner{most: most, current: 1, upward: true} }

// plan returns the threads and the iterations of the next burst.
func (t *tuner) plan(costly bool) (threads int, iterations int64) {
	switch {
	case costly:
		t.current, t.trial = t.most, 0
	case t.trial == 0 && t.most > 1 && t.warm && t.wait <= 0:
		t.trial, t.warm, t.lost = t.neighbour(), false, 0
	}
	threads, length := t.current, burstTime
	if t.trial != 0 {
		threads = t.trial
	}
	if t.trial != 0 || t.minWait == 0 {
		length = trialTime
	}
	if !t.warm {
		return threads, 1
	}
	return threads, 1 + int64(float64(length)/t.pace)
}

func (t *tuner) neighbour() int {
	if t.current == 1 || t.upward && t.current < t.most {
		return min(2*t.current, t.most)
	}
	return (t.current + 1) / 2
}

// record takes the time of the planned burst.
func (t *tuner) record(iterations int64, took time.Duration) {
	pace := float64(max(took, 1)) / float64(max(iterations, 1))
	if t.trial == 0 {
		t.pace, t.wait, t.warm = pace, t.wait-took, t.pace != 0
		return
	}
	t.lost += took - time.Duration(t.pace*float64(iterations))
	if !t.warm {
		t.warm = true
		return
	}
	if pace < t.pace {
		t.upward, t.current, t.pace = t.trial > t.current, t.trial, pace
		t.minWait = 2 * burstTime
		if t.upward && t.current < t.most {
			t.minWait = 0
		}
		t.wait = t.minWait
	} else {
		t.upward, t.minWait = t.trial < t.current, min(2*t.minWait+burstTime, time.Second)
		t.wait = max(t.minWait, patience*t.lost)
	}
	t.trial = 0
}
