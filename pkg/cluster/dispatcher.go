package cluster

import (
	"cmp"
	"container/list"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
)

const (
	// A worker holds this many seconds of short runs ahead, so that it never waits for a message.
	queueSeconds = 0.08
	untriedRun   = 0.015 // the guess for a problem of which no run has finished
	shortRun     = 0.5
	deepestQueue = 64
)

// A dispatcher makes the decisions of Algorithm 10, and survives workers that fall silent. It does no
// I/O and reads no clock: its caller feeds it messages and ticks, and carries out its output.
type dispatcher struct {
	output

	workers  []peer // by rank
	patience int    // ticks of silence that lose a worker
	alive    int
	stopping bool
	unheard  int // live workers that have yet to answer the stop

	runs        int             // of each problem
	seconds     map[int]float64 // of each problem's latest run
	finished    []bool          // by task
	unfinished  int
	unassigned  int   // tasks that no live worker holds
	next        int   // tasks from here on were never handed out
	orphans     []int // tasks of lost workers
	holders     map[int]int
	checkpoints map[int]*protocol.Checkpoint
	outages     map[int]int // by task, the rank of its last
	makesCalls  bool        // some objective is no formula

	share  bool
	idle   list.List // of the ranks with nothing to do, longest first
	owners list.List // of the ranks with a task, next to get help first
	lent   list.List // of the ranks that help an owner
}

// output is what the caller must do. It empties the slices.
type output struct {
	sends           []envelope
	solutions       []*protocol.Solution   // each task's once
	saves           []*protocol.Checkpoint // each newer than the last of its task
	losses, resting []int                  // ranks
	outage          *envelope              // that has stopped the job
}

// A peer is what the dispatcher knows of a worker.
type peer struct {
	threads       int // 0 until it joins
	lost, stopped bool
	silence       int
	resting       int     // ticks until it may work again, after an outage
	held          []int   // tasks, the running one first
	done          float64 // of that one
	returned      []int   // the tasks that it held when it came back from being lost

	in      *list.List // idle, owners, lent, or nil if lost or resting
	place   *list.Element
	owner   int   // if lent
	helpers []int // if an owner
	helped  int   // the task that they are lent to
}

func newDispatcher(workers, runs int, finished []bool, patience int, share bool) *dispatcher {
	d := &dispatcher{workers: make([]peer, workers+1), finished: finished, patience: patience, share: share,
		runs: runs, seconds: map[int]float64{}, holders: map[int]int{}, outages: map[int]int{},
		checkpoints: map[int]*protocol.Checkpoint{}}
	for _, done := range finished {
		if !done {
			d.unfinished++
		}
	}
	d.unassigned = d.unfinished
	return d
}

// over reports whether there is nothing more to wait for.
func (d *dispatcher) over() bool { return d.unfinished == 0 || d.stopping && d.unheard == 0 }

func (d *dispatcher) send(rank int, m protocol.Message) {
	d.sends = append(d.sends, envelope{rank: rank, message: m})
}

// join takes a worker's first idle signal.
func (d *dispatcher) join(rank, threads int) {
	d.workers[rank].threads = threads
	d.revive(rank)
	d.settle()
}

// receive takes a message from a worker that has joined. Its task must exist.
func (d *dispatcher) receive(rank int, m protocol.Message) {
	w := &d.workers[rank]
	if w.silence = 0; w.lost {
		d.revive(rank)
	}
	switch m := m.(type) {
	case *protocol.Solution:
		d.seconds[m.Task/d.runs] = m.Run.Ended - m.Run.Started
		d.finish(m)
		d.release(rank, m.Task)
	case *protocol.Heartbeat:
		answer := &protocol.Answer{Cancel: protocol.NoTask}
		d.send(rank, answer)
		if m.Task != protocol.NoTask && (d.finished[m.Task] || d.yield(w, m.Task)) {
			answer.Cancel = m.Task
			d.release(rank, m.Task)
		} else if len(w.held) > 0 && w.held[0] == m.Task {
			w.done = m.Done
		}
	case *protocol.Checkpoint:
		d.keep(m)
	case *protocol.Outage:
		d.noteOutage(rank, m)
	case *protocol.Stopped:
		if d.stop(); !w.stopped {
			w.stopped = true
			d.unheard--
		}
	}
	d.settle()
}

// finish counts a solution, unless it is a late duplicate.
func (d *dispatcher) finish(s *protocol.Solution) {
	if d.finished[s.Task] {
		return
	}
	if d.holders[s.Task] == 0 {
		d.unassigned--
	}
	d.finished[s.Task] = true
	d.unfinished--
	delete(d.holders, s.Task)
	delete(d.outages, s.Task)
	delete(d.checkpoints, s.Task)
	d.solutions = append(d.solutions, s)
}

func (d *dispatcher) keep(c *protocol.Checkpoint) {
	old := d.checkpoints[c.Task]
	if c.GoesBack {
		old = nil
	}
	if d.finished[c.Task] || old != nil && c.Run.Evaluations < old.Run.Evaluations {
		return
	}
	if old != nil && len(c.State) == 0 {
		c = &protocol.Checkpoint{Task: c.Task, Run: c.Run, State: old.State}
	}
	d.checkpoints[c.Task], d.saves = c, append(d.saves, c)
}

// release takes a finished task off a worker, and tops the worker up.
func (d *dispatcher) release(rank, task int) {
	w := &d.workers[rank]
	at := slices.Index(w.held, task)
	if at < 0 {
		return
	}
	w.held, w.done = slices.Delete(w.held, at, at+1), 0
	if w.helped == task {
		d.dismissHelpers(rank)
	}
	for !d.stopping && d.unassigned > 0 && d.wantsMore(w) {
		d.assign(rank)
	}
	if len(w.held) == 0 {
		d.move(rank, &d.idle)
	}
}

// wantsMore reports whether a worker should hold another task. Toward the end it holds only one, so that
// all end together.
func (d *dispatcher) wantsMore(w *peer) bool {
	if len(w.held) == 0 {
		return true
	}
	if len(w.held) >= deepestQueue || len(w.held) > d.unassigned/(2*d.alive) {
		return false
	}
	var ahead float64
	for i, task := range w.held {
		seconds := cmp.Or(d.seconds[task/d.runs], untriedRun)
		if seconds > shortRun {
			return false
		}
		if i > 0 {
			ahead += seconds
		}
	}
	return ahead < queueSeconds
}

// assign hands a worker the next task that nobody has. There must be one.
func (d *dispatcher) assign(rank int) {
	task := protocol.NoTask
	for task == protocol.NoTask || d.finished[task] || d.holders[task] > 0 {
		if len(d.orphans) > 0 {
			task, d.orphans = d.orphans[0], d.orphans[1:]
		} else {
			task = d.next
			d.next++
		}
	}
	d.hold(task)
	work := &protocol.Work{Task: task}
	if c := d.checkpoints[task]; c != nil {
		work.State = c.State
	}
	d.workers[rank].held = append(d.workers[rank].held, task)
	d.send(rank, work)
}

func (d *dispatcher) hold(task int) {
	if d.holders[task]++; d.holders[task] == 1 {
		d.unassigned--
	}
}

// settle finds something to do for every idle worker: a task, or else somebody to help.
func (d *dispatcher) settle() {
	if d.stopping {
		return
	}
	for d.unassigned > 0 && d.idle.Len()+d.lent.Len() > 0 {
		if d.idle.Len() == 0 {
			d.recall(front(&d.lent))
		}
		rank := front(&d.idle)
		d.assign(rank)
		d.move(rank, &d.owners)
	}
	for d.share && d.idle.Len() > 0 && d.owners.Len() > 0 {
		d.lend(front(&d.idle), front(&d.owners))
	}
}

// stop asks every worker for its last checkpoint.
func (d *dispatcher) stop() {
	if d.stopping {
		return
	}
	d.stopping, d.unheard = true, d.alive
	for rank := range d.workers {
		if d.workers[rank].threads > 0 {
			d.send(rank, &protocol.Stop{})
		}
	}
}

// progress returns the number of finished tasks, plus the finished shares of the running ones.
func (d *dispatcher) progress() float64 {
	done := float64(len(d.finished) - d.unfinished)
	for owner := d.owners.Front(); owner != nil; owner = owner.Next() {
		done += d.workers[owner.Value.(int)].done
	}
	return min(done, float64(len(d.finished)))
}

// move puts a worker at the back of a list, or in none.
func (d *dispatcher) move(rank int, to *list.List) {
	w := &d.workers[rank]
	if w.in != nil {
		w.in.Remove(w.place)
	}
	if w.in = to; to != nil {
		w.place = to.PushBack(rank)
	}
}

func front(ranks *list.List) int { return ranks.Front().Value.(int) }
