package cluster

import (
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
)

// tick marks the passing of one heartbeat's time. Silence is counted in ticks and not by the clock, so
// a job that was suspended as a whole loses nobody when it wakes.
func (d *dispatcher) tick() {
	for rank := range d.workers {
		if w := &d.workers[rank]; w.threads > 0 && !w.lost {
			if w.silence++; w.silence > d.patience {
				d.lose(rank)
			}
		}
	}
	d.settle()
}

// lose gives a silent worker's tasks back. It still holds them, should it return.
func (d *dispatcher) lose(rank int) {
	w := &d.workers[rank]
	d.withdraw(rank)
	w.lost, d.losses = true, append(d.losses, rank)
	d.count(w, -1)
	// It may have points of any run that it was ever lent to.
	for owner := d.owners.Front(); d.share && owner != nil; owner = owner.Next() {
		d.send(owner.Value.(int), &protocol.Lost{Rank: rank})
	}
}

// withdraw takes a worker out of every list, and gives its tasks back.
func (d *dispatcher) withdraw(rank int) {
	w := &d.workers[rank]
	if w.in == &d.lent {
		d.recall(rank)
	}
	for _, helper := range slices.Clone(w.helpers) {
		d.recall(helper)
	}
	d.move(rank, nil)
	for _, task := range w.held {
		if d.finished[task] {
			continue
		}
		if d.holders[task]--; d.holders[task] == 0 {
			delete(d.holders, task)
			d.orphans = append(d.orphans, task)
			d.unassigned++
		}
	}
}

// revive counts a worker in. If others have its tasks by now, the first to finish each wins, unless it yields.
func (d *dispatcher) revive(rank int) {
	w := &d.workers[rank]
	w.lost, w.resting, w.returned = false, 0, slices.Clone(w.held)
	d.count(w, 1)
	for _, task := range w.held {
		if !d.finished[task] {
			d.hold(task)
		}
	}
	if len(w.held) > 0 {
		d.move(rank, &d.owners)
		for other := range d.workers {
			if d.share && d.workers[other].lost {
				d.send(rank, &protocol.Lost{Rank: other})
			}
		}
	} else {
		d.move(rank, &d.idle)
	}
}

// yield takes a task off a worker that has returned, if another has it and both would make the same calls.
func (d *dispatcher) yield(w *peer, task int) bool {
	at := slices.Index(w.returned, task)
	if at < 0 || d.holders[task] < 2 || !slices.Contains(w.held, task) || !d.makesCalls {
		return false
	}
	w.returned = slices.Delete(w.returned, at, at+1)
	d.holders[task]--
	return true
}

func (d *dispatcher) count(w *peer, change int) {
	if d.alive += change; d.stopping && !w.stopped {
		d.unheard += change
	}
}
