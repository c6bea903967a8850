package team

import "time"

const (
	burstTime = 400 * time.Microsecond
	trialTime = 100 * time.Microsecond
	// After a trial that lost time, the next waits up to this many times as long. The first few wait less,
	// since a thread's first waking can stall for milliseconds.
	mostPatience = 40
)

// A Tuner finds the number of threads that is fastest here and now. Threads that wait for each other
// lose on a cheap function or a crowded machine, and only the clock can tell. No result depends on it.
type Tuner struct {
	// leastShared is the pace below which an iteration cannot pay for its threads' barriers.
	leastShared float64

	current int
	pace    float64 // nanoseconds an iteration, on the current number; 0 until known
	warm    bool    // the threads are awake and have their data

	trial    int // the number being tried, or 0
	upward   bool
	lost     time.Duration // by this trial
	interval time.Duration // between trials, if they lose nothing
	wait     time.Duration // until the next
	patience time.Duration // a factor
}

// NewTuner returns a tuner that tries no second thread on iterations below so many nanoseconds.
func NewTuner(leastShared float64) Tuner { return Tuner{current: 1, leastShared: leastShared} }

// Restart prepares for another run, whose first iteration is not typical.
func (t *Tuner) Restart() { t.trial, t.warm, t.pace = 0, false, 0 }

// Plan returns the threads and the iterations of the next burst.
func (t *Tuner) Plan(most int, costly bool) (threads int, iterations int64) {
	switch {
	case costly:
		t.current, t.trial = most, 0
	case t.trial == 0 && most > 1 && t.pace > 0 && t.wait <= 0 && (t.current > 1 || t.pace > t.leastShared):
		t.trial, t.warm, t.lost = t.neighbour(most), false, 0
	}
	threads, length := t.current, burstTime
	if t.trial != 0 {
		threads, length = t.trial, trialTime
	}
	switch {
	case !t.warm:
		return threads, 1
	case t.pace == 0 && !costly:
		return threads, 4
	case t.pace == 0:
		return threads, 1
	}
	return threads, 1 + int64(float64(length)/t.pace)
}

func (t *Tuner) neighbour(most int) int {
	if t.current == 1 || t.upward && t.current < most {
		return min(2*t.current, most)
	}
	return (t.current + 1) / 2
}

// Record takes the time of the planned burst.
func (t *Tuner) Record(iterations int64, took time.Duration) {
	pace := float64(max(took, 1)) / float64(max(iterations, 1))
	switch t.lost += took - time.Duration(t.pace*float64(iterations)); {
	case !t.warm:
		t.warm = true
	case t.trial == 0:
		if t.current > 1 && pace > 2*t.pace && t.pace > 0 {
			t.wait, t.upward = 0, false // the machine may have become crowded
		}
		t.pace, t.wait = pace, t.wait-took
	case pace < t.pace:
		t.upward, t.current, t.pace, t.trial = t.trial > t.current, t.trial, pace, 0
		t.interval, t.wait = burstTime, max(2*burstTime, t.lost)
	default:
		t.upward, t.trial, t.interval = t.trial < t.current, 0, min(2*t.interval+burstTime, 100*time.Millisecond)
		t.patience = min(8*t.patience+2, mostPatience)
		t.wait = max(t.interval, t.patience*t.lost)
	}
}
