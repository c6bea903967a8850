package cluster

import (
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
)

// noteOutage takes back the tasks of a worker on which the objective has stopped working. That may be its
// node's fault alone, so it rests while others try. The job stops once a second worker has had an outage in
// the same run, or none is left to try.
func (d *dispatcher) noteOutage(rank int, m *protocol.Outage) {
	w := &d.workers[rank]
	d.withdraw(rank)
	w.held, w.resting = nil, dispatcherPatience*d.patience
	first, again := d.outages[m.Task]
	d.outages[m.Task] = rank
	if nobodyLeft := d.idle.Len()+d.owners.Len()+d.lent.Len() == 0; again && first != rank || nobodyLeft {
		d.outage = &envelope{rank: rank, message: m}
		d.stop()
	} else {
		d.resting = append(d.resting, rank)
	}
}

// wake lets the workers that have rested long enough try again.
func (d *dispatcher) wake() {
	for rank := range d.workers {
		if w := &d.workers[rank]; w.resting > 0 {
			if w.resting--; w.resting == 0 && !w.lost {
				d.move(rank, &d.idle)
			}
		}
	}
	d.settle()
}
