package cluster

import (
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
)

const dispatcherRank = 0

// An envelope is a message and the rank at the other end.
type envelope struct {
	rank    int
	message protocol.Message
	more    bool // of those sent with it are to follow
}

// A link is one rank's connection to the others. Messages to a rank arrive in order.
type link interface {
	// send may be called from any goroutine. Messages sent together cost about as much as one.
	send(to int, messages ...protocol.Message)
	inbox() <-chan envelope
	// expect says that an answer is worth staying alert for.
	expect(within time.Duration)
}

type mpiLink struct {
	world    *mpiwire.World
	received chan envelope
}

func newMPILink(world *mpiwire.World) *mpiLink {
	l := &mpiLink{world, make(chan envelope, 1024)}
	go func() {
		for packet := range world.Receive() {
			messages, err := protocol.Decode(packet.Payload)
			if err != nil {
				messages = []protocol.Message{&protocol.Failure{Text: err.Error()}}
			}
			for i, m := range messages {
				l.received <- envelope{packet.From, m, i < len(messages)-1}
			}
		}
	}()
	return l
}

func (l *mpiLink) send(to int, messages ...protocol.Message) {
	if payload := protocol.Encode(messages...); len(payload) <= mpiwire.MaxPayload {
		l.world.Send(to, payload)
		return
	}
	for _, m := range messages {
		switch large := m.(type) {
		case *protocol.Checkpoint:
			m = &protocol.Notice{Text: "a run is too large to checkpoint: MPI carries at most 2 GB in a message"}
		case *protocol.Work:
			m = &protocol.Work{Task: large.Task}
		case *protocol.Solution:
			m = &protocol.Solution{Task: large.Task, Run: large.Run, Blank: large.Blank}
		}
		l.world.Send(to, protocol.Encode(m))
	}
}

func (l *mpiLink) inbox() <-chan envelope      { return l.received }
func (l *mpiLink) expect(within time.Duration) { l.world.Expect(within) }

// A localLink joins the goroutines of one process.
type localLink struct {
	rank    int
	inboxes []chan envelope
	closed  <-chan struct{}
}

// newLocalLinks returns the links of ranks 0 to workers, who have so many threads in all. Once closed is, nobody waits to send.
func newLocalLinks(workers, threads int, closed <-chan struct{}) []link {
	inboxes, links := make([]chan envelope, workers+1), make([]link, workers+1)
	for rank := range links {
		// More than can ever be on its way to a worker, so that the dispatcher never waits.
		inboxes[rank] = make(chan envelope, 4*deepestQueue+4*workers+3*threads)
		links[rank] = &localLink{rank, inboxes, closed}
	}
	return links
}

func (l *localLink) send(to int, messages ...protocol.Message) {
	for _, m := range messages {
		select {
		case l.inboxes[to] <- envelope{rank: l.rank, message: m}:
		case <-l.closed:
		}
	}
}

func (l *localLink) inbox() <-chan envelope { return l.inboxes[l.rank] }
func (*localLink) expect(time.Duration)     {}
