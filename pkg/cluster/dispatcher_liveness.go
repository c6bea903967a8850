package cluster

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
	if w.in == &d.lent {
		d.recall(rank)
	}
	for len(w.helpers) > 0 {
		d.recall(w.helpers[0])
	}
	d.move(rank, nil)
	w.lost, d.losses = true, append(d.losses, rank)
	d.count(w, -1)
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

// revive counts a worker in. If others have its tasks by now, the first to finish each wins.
func (d *dispatcher) revive(rank int) {
	w := &d.workers[rank]
	w.lost = false
	d.count(w, 1)
	for _, task := range w.held {
		if !d.finished[task] {
			d.hold(task)
		}
	}
	if len(w.held) > 0 {
		d.move(rank, &d.owners)
	} else {
		d.move(rank, &d.idle)
	}
}

func (d *dispatcher) count(w *peer, change int) {
	if d.alive += change; d.stopping && !w.stopped {
		d.unheard += change
	}
}
