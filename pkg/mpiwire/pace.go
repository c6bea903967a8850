package mpiwire

import "time"

const (
	shortestPause = 20 * time.Microsecond
	briskPause    = 400 * time.Microsecond
	idlePause     = 2 * time.Millisecond

	// Waking costs far more than a message does, so the poller aims to move batch messages a round.
	batch = 10
	// memory is how long traffic is remembered.
	memory = 5 * time.Millisecond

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
	due := since.Add(idlePause + time.Duration(len(t.payload))*bulkTimePerByte)
	r.bulk = r.bulk || len(t.payload) >= bulkSize && r.now.Before(due)
	return due
}

// A pace decides how long the poller sleeps. MPI cannot wake it, so each pause trades latency for CPU.
type pace struct {
	traffic           float64 // about the number of messages within memory
	polledAt, movedAt time.Time
}

func (p *pace) pause(r round) time.Duration {
	p.traffic *= float64(memory) / (float64(memory) + float64(r.now.Sub(p.polledAt)))
	if p.traffic < 0.01 {
		p.traffic = 0
	}
	p.traffic += float64(r.moved)
	p.polledAt = r.now
	if r.moved > 0 {
		p.movedAt = r.now
	}

	pause := min(idlePause, time.Duration(batch*float64(memory)/max(p.traffic, 1)))
	switch {
	case r.moved >= 2*batch, r.moved > 0 && pause < briskPause:
		return 0 // a flood
	case r.bulk:
		return shortestPause
	case r.now.Before(r.briskUntil):
		// The longer an answer has taken, the less a little more delay matters.
		pause = min(pause, briskPause, r.now.Sub(p.movedAt)/4)
	}
	return max(pause, shortestPause)
}
