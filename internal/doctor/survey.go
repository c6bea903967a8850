package doctor

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
)

// Each rank sends its profile to rank 0, echoes pings, and leaves on an empty payload.
const ping = "ping"

const (
	trips = 7
	// pingedAtOnce keeps a large job's survey short, without timing a queue at rank 0.
	pingedAtOnce = 8
	// nextPingWithin keeps both ends polling briskly, as they do when a job waits for an answer.
	nextPingWithin = 50 * time.Millisecond
)

// A wire is the part of mpiwire.World that the survey needs.
type wire interface {
	Size() int
	Send(to int, payload []byte)
	Receive() <-chan mpiwire.Packet
	Expect(within time.Duration)
}

func receive(w wire, limit time.Duration) (mpiwire.Packet, bool) {
	select {
	case packet := <-w.Receive():
		return packet, true
	case <-time.After(limit):
		return mpiwire.Packet{}, false
	}
}

// answer is the part of every rank but 0.
func answer(w wire, self profile, patience time.Duration) error {
	payload, err := json.Marshal(self)
	if err != nil {
		return err
	}
	w.Send(0, payload)
	// Rank 0 may first wait for silent ranks and ping all the others.
	limit := 6*patience + time.Duration(w.Size())*nextPingWithin
	for {
		packet, ok := receive(w, limit)
		if !ok {
			return fmt.Errorf("rank 0 sent nothing for %v; check the network between its host and %s",
				limit, self.Host)
		}
		if len(packet.Payload) == 0 {
			return nil
		}
		w.Send(0, packet.Payload)
		w.Expect(nextPingWithin)
	}
}

// survey is the part of rank 0.
func survey(w wire, self profile, patience time.Duration) []rank {
	ranks := make([]rank, w.Size())
	for i := range ranks {
		ranks[i].Rank = i
	}
	ranks[0].profile, ranks[0].Answered = self, true
	for group := range slices.Chunk(collectProfiles(w, ranks, patience), pingedAtOnce) {
		timeRoundTrips(w, ranks, group, patience)
	}
	for to := 1; to < len(ranks); to++ {
		w.Send(to, nil)
	}
	return ranks
}

// collectProfiles returns the numbers of the ranks that sent one.
func collectProfiles(w wire, ranks []rank, patience time.Duration) []int {
	var heard []int
	for range len(ranks) - 1 {
		packet, ok := receive(w, patience)
		if !ok {
			break
		}
		if json.Unmarshal(packet.Payload, &ranks[packet.From].profile) == nil {
			heard = append(heard, packet.From)
		}
	}
	return heard
}

// timeRoundTrips marks as answered each rank of the group that echoes all its pings.
func timeRoundTrips(w wire, ranks []rank, group []int, patience time.Duration) {
	sentAt := map[int]time.Time{}
	times := map[int][]time.Duration{}
	send := func(to int) {
		sentAt[to] = time.Now()
		w.Send(to, []byte(ping))
		w.Expect(nextPingWithin)
	}
	for _, to := range group {
		send(to)
	}
	for len(sentAt) > 0 {
		packet, ok := receive(w, patience)
		if !ok {
			return
		}
		from := packet.From
		start, awaited := sentAt[from]
		if !awaited {
			continue // from a rank that was given up on
		}
		if times[from] = append(times[from], time.Since(start)); len(times[from]) < trips {
			send(from)
			continue
		}
		delete(sentAt, from)
		slices.Sort(times[from])
		ranks[from].Answered, ranks[from].RoundTrip = true, times[from][trips/2].Seconds()
	}
}
