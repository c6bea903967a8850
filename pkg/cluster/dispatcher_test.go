package cluster

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/results"
)

// A simulation puts a dispatcher among workers that stall, die, return and repeat themselves, on links
// that delay messages but keep their order.
type simulation struct {
	*dispatcher
	t       *testing.T
	random  *rand.Rand
	actors  []actor
	counted []int   // by task
	saved   []int64 // the progress of each task's last checkpoint
}

type actor struct {
	joined, paused, dead, hadOutage bool
	inbox, outbox                   []protocol.Message
	queue                           []int
	progress                        int64 // of the first in the queue
	resumeFrom                      map[int]int64
}

const simulatedSteps = 4 // in a run

func (s *simulation) collect() {
	for _, c := range s.saves {
		if c.Run.Evaluations < s.saved[c.Task] {
			s.t.Fatalf("task %d went back to an older checkpoint", c.Task)
		}
		s.saved[c.Task] = c.Run.Evaluations
	}
	for _, e := range s.sends {
		s.actors[e.rank].inbox = append(s.actors[e.rank].inbox, e.message)
		if work, ok := e.message.(*protocol.Work); ok {
			if s.counted[work.Task] > 0 {
				s.t.Fatalf("task %d was handed out after it had finished", work.Task)
			}
			if int64(len(work.State)) != s.saved[work.Task] {
				s.t.Fatalf("task %d resumes at %d, not at its checkpoint %d", work.Task, len(work.State), s.saved[work.Task])
			}
		}
	}
	for _, solution := range s.solutions {
		s.counted[solution.Task]++
	}
	s.output = output{}
	if !s.stopping && s.idle.Len() > 0 && (s.unassigned > 0 || s.share && s.owners.Len() > 0) {
		s.t.Fatal("a worker is idle while there is work for it")
	}
	helpers, resting := 0, 0
	for _, w := range s.workers {
		if helpers += len(w.helpers); w.resting > 0 && !w.lost {
			resting++
		}
	}
	if helpers != s.lent.Len() || s.idle.Len()+s.owners.Len()+s.lent.Len()+resting != s.alive {
		s.t.Fatal("a worker is in two places, or in none")
	}
}

func (a *actor) act(random *rand.Rand) {
	for ; len(a.inbox) > 0 && random.IntN(4) > 0; a.inbox = a.inbox[1:] {
		switch m := a.inbox[0].(type) {
		case *protocol.Work:
			a.queue, a.resumeFrom[m.Task] = append(a.queue, m.Task), int64(len(m.State))
		case *protocol.Answer:
			if len(a.queue) > 0 && a.queue[0] == m.Cancel {
				a.queue, a.progress = a.queue[1:], 0
			}
		}
	}
	if len(a.queue) == 0 {
		a.outbox = append(a.outbox, &protocol.Heartbeat{Task: protocol.NoTask})
		return
	}
	task := a.queue[0]
	if a.progress = max(a.progress, a.resumeFrom[task]) + 1; a.progress < simulatedSteps {
		a.outbox = append(a.outbox, &protocol.Heartbeat{Task: task},
			&protocol.Checkpoint{Task: task, Run: results.Run{Evaluations: a.progress}, State: make([]byte, a.progress)})
		return
	}
	solution := &protocol.Solution{Task: task, Run: results.Run{Ended: []float64{0.001, 0.02, 5}[random.IntN(3)]}}
	a.outbox = append(a.outbox, slices.Repeat([]protocol.Message{solution}, 1+random.IntN(8)/7)...)
	a.queue, a.progress = a.queue[1:], 0
}

func (s *simulation) step() {
	rank := 1 + s.random.IntN(len(s.actors)-1)
	a := &s.actors[rank]
	switch event := s.random.IntN(100); {
	case event < 8:
		s.tick()
		s.wake()
	case event < 12:
		a.paused = !a.paused
	case event < 13 && rank > 1: // somebody must be left to finish
		a.dead = true
	case a.dead || a.paused:
	case !a.joined:
		a.joined, a.resumeFrom = true, map[int]int64{}
		s.join(rank, 1+s.random.IntN(4))
	case event < 14 && len(a.queue) > 0 && rank > 1 && !a.hadOutage:
		a.outbox = append(a.outbox, &protocol.Outage{Task: a.queue[0]})
		a.queue, a.progress, a.hadOutage = nil, 0, true
	case event < 55:
		a.act(s.random)
	default:
		for ; len(a.outbox) > 0 && s.random.IntN(6) > 0; a.outbox = a.outbox[1:] {
			s.receive(rank, a.outbox[0])
			s.collect()
		}
	}
	s.collect()
}

func TestEachRunCountsOnceUnderAnySchedule(t *testing.T) {
	for seed := range uint64(10_000) {
		random := rand.New(rand.NewPCG(seed, 0))
		workers, finished := 1+random.IntN(6), make([]bool, 1+random.IntN(1<<random.IntN(6)))
		s := &simulation{t: t, random: random, actors: make([]actor, workers+1),
			counted: make([]int, len(finished)), saved: make([]int64, len(finished))}
		for task := range finished {
			if finished[task] = random.IntN(8) == 0; finished[task] {
				s.counted[task] = 1
			}
		}
		s.dispatcher = newDispatcher(workers, 1+random.IntN(9), finished, 1+random.IntN(4), random.IntN(2) == 0)
		s.makesCalls = seed%2 == 0
		for steps := 0; !s.over() && !s.stopping; steps++ {
			if steps > 100_000 {
				t.Fatalf("seed %d: the job does not end", seed)
			}
			s.step()
		}
		if s.stopping { // for outages
			continue
		}
		if task := slices.IndexFunc(s.counted, func(n int) bool { return n != 1 }); task >= 0 {
			t.Fatalf("seed %d: task %d counts %d times", seed, task, s.counted[task])
		}
		if len(s.holders)+len(s.checkpoints) > 0 || s.unassigned != 0 {
			t.Fatalf("seed %d: the dispatcher holds on to finished tasks", seed)
		}
	}
}

func sent(d *dispatcher) (messages []string) {
	for _, e := range d.sends {
		messages = append(messages, fmt.Sprintf("%d:%s", e.rank, describe(e.message)))
	}
	d.output = output{}
	return messages
}

func describe(m protocol.Message) string {
	switch m := m.(type) {
	case *protocol.Work:
		return fmt.Sprintf("work %d from %q", m.Task, m.State)
	case *protocol.Lend:
		return fmt.Sprintf("lend rank %d with %d threads", m.Rank, m.Threads)
	case *protocol.Answer:
		return fmt.Sprintf("cancel %d", m.Cancel)
	}
	return fmt.Sprintf("%T", m)
}

func TestASilentOwnersRunGoesToItsHelperFromItsCheckpoint(t *testing.T) {
	d := newDispatcher(2, 2, []bool{false, true}, 1, true)
	expect := func(want ...string) {
		t.Helper()
		if got := sent(d); !slices.Equal(got, want) {
			t.Fatalf("sent %q, want %q", got, want)
		}
	}
	d.join(1, 1)
	d.join(2, 4)
	expect(`1:work 0 from ""`, "1:lend rank 2 with 4 threads")
	d.receive(1, &protocol.Checkpoint{State: []byte("half")})
	d.tick()
	d.receive(2, &protocol.Heartbeat{Task: protocol.NoTask})
	d.tick()
	expect("2:cancel -1", "1:lend rank 2 with 0 threads", `2:work 0 from "half"`)
	d.receive(2, &protocol.Solution{})
	d.receive(1, &protocol.Heartbeat{})
	expect("1:cancel 0")
}

func TestAnOutageStopsTheJobOnceASecondWorkerHasIt(t *testing.T) {
	d := newDispatcher(3, 1, []bool{false}, 1, false)
	for rank := 1; rank <= 3; rank++ {
		d.join(rank, 1)
	}
	sent(d)
	if d.receive(1, &protocol.Outage{}); d.stopping || !slices.Equal(sent(d), []string{`2:work 0 from ""`}) {
		t.Fatal("no other worker was tried")
	}
	if d.receive(2, &protocol.Outage{}); !d.stopping || d.outage.rank != 2 {
		t.Fatal("the job goes on")
	}
}

func TestAStopWaitsForLiveWorkersOnly(t *testing.T) {
	d := newDispatcher(3, 9, make([]bool, 9), 1, false)
	for rank := 1; rank <= 3; rank++ {
		d.join(rank, 1)
	}
	d.tick()
	d.receive(1, &protocol.Stopped{}) // of a signal of its own
	d.receive(2, &protocol.Stopped{})
	if d.over() {
		t.Fatal("rank 3 was not waited for")
	}
	if d.tick(); !d.over() {
		t.Fatal("rank 3 is waited for though it is lost")
	}
}

func BenchmarkDispatcherWith10000WorkersAndAMillionRuns(b *testing.B) {
	const workers, runs = 10_000, 1_000_000
	var peak runtime.MemStats
	for b.Loop() {
		d := newDispatcher(workers, runs, make([]bool, runs), 10, true)
		for rank := 1; rank <= workers; rank++ {
			d.join(rank, 1)
		}
		for round := 0; !d.over(); round++ {
			sends := d.sends
			d.output = output{}
			for _, e := range sends {
				if work, ok := e.message.(*protocol.Work); ok {
					d.receive(e.rank, &protocol.Solution{Task: work.Task, Run: results.Run{Ended: 0.01}})
				}
			}
			if d.tick(); round == 10 {
				d.solutions = nil
				runtime.GC()
				runtime.ReadMemStats(&peak)
			}
		}
	}
	b.ReportMetric(float64(b.N)*runs/b.Elapsed().Seconds(), "runs/s")
	b.ReportMetric(float64(peak.HeapAlloc)/1e6, "MB-live")
}
