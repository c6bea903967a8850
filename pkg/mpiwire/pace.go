package mpiwire

import (
	"time"

	"golang.org/x/sys/unix"
)

// The times between probes.
const (
	shortestInterval = 20 * time.Microsecond
	briskInterval    = 400 * time.Microsecond
	shortestRest     = 2 * time.Millisecond
	longestRest      = 8 * time.Millisecond
)

const (
	// Waking costs far more than a message does, so the poller aims to move batch messages a round.
	batch = 32
	// trafficMemory is how long traffic is remembered.
	trafficMemory = 10 * time.Millisecond

	// A resting poller lets restRatio times the CPU time of a probe pass before the next. That time is
	// measured, since a virtual machine can make waking ten times as costly.
	restRatio = 100
	// probesPerReading is how many probes share one reading of the thread's CPU time.
	probesPerReading = 16

	// Payloads from bulkSize up travel in pieces, and only while both ends poll.
	bulkSize = 32 << 10
	// bulkTimePerByte is what the slowest network takes. A transfer that takes longer has stalled.
	bulkTimePerByte = 20 * time.Nanosecond
)

// A round is what one pass of the poller found.
type round struct {
	now        time.Time
	briskUntil time.Time
	moved      int  // sends and receives begun
	bulk       bool // a large transfer is under way
}

// carry notes an unfinished transfer, and returns when it should be over.
func (r *round) carry(t *transfer, since time.Time) time.Time {
	due := since.Add(longestRest + time.Duration(len(t.payload))*bulkTimePerByte)
	r.bulk = r.bulk || len(t.payload) >= bulkSize && r.now.Before(due)
	return due
}

// A pace decides how long the poller sleeps. MPI cannot wake it, so each pause trades latency for CPU.
type pace struct {
	cpuTime func() time.Duration
	cpuRead time.Duration
	probes  int
	rest    time.Duration

	traffic                   float64 // about the number of messages within trafficMemory
	roundAt, movedAt, probeAt time.Time
}

func newPace(cpuTime func() time.Duration) pace {
	return pace{cpuTime: cpuTime, cpuRead: cpuTime(), rest: shortestRest}
}

func threadTime() time.Duration {
	var used unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &used) // without the clock, rests are shortest
	return time.Duration(used.Nano())
}

// probeDue is false in a round that a send has started early. Arrivals then gather into batches, where
// each answer would otherwise fetch the next packet and wake its reader again.
func (p *pace) probeDue(now time.Time) bool { return !now.Before(p.probeAt) }

// pause returns how long to sleep after a round.
func (p *pace) pause(r round) time.Duration {
	probed := p.probeDue(r.now)
	if probed {
		p.noteProbe()
	}
	p.noteTraffic(r)
	if next := r.now.Add(p.interval(r)); probed || next.Before(p.probeAt) {
		p.probeAt = next
	}
	return p.probeAt.Sub(r.now)
}

func (p *pace) noteProbe() {
	if p.probes++; p.probes%probesPerReading == 0 {
		used := p.cpuTime()
		p.rest = min(max((used-p.cpuRead)/probesPerReading*restRatio, shortestRest), longestRest)
		p.cpuRead = used
	}
}

func (p *pace) noteTraffic(r round) {
	fade := 1 / (1 + r.now.Sub(p.roundAt).Seconds()/trafficMemory.Seconds())
	p.traffic = max(p.traffic*fade+float64(r.moved), 1)
	p.roundAt = r.now
	if r.moved > 0 {
		p.movedAt = r.now
	}
}

// interval returns the time between probes that suits the traffic.
func (p *pace) interval(r round) time.Duration {
	interval := min(p.rest, time.Duration(batch*float64(trafficMemory)/p.traffic))
	switch {
	case r.moved >= batch, r.moved > 0 && interval < briskInterval:
		return 0 // a flood
	case r.bulk:
		return shortestInterval
	case r.now.Before(r.briskUntil):
		// The longer an answer has taken, the less a little more delay matters.
		interval = min(interval, briskInterval, r.now.Sub(p.movedAt)/4)
	}
	return max(interval, shortestInterval)
}
