package cluster

import (
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
)

// lend sets an idle worker to evaluate points for an owner's task. The points go straight between the
// two, so rank 0 carries none of that traffic.
func (d *dispatcher) lend(rank, owner int) {
	helper, o := &d.workers[rank], &d.workers[owner]
	if len(o.helpers) == 0 {
		o.helped = o.held[0]
	}
	helper.owner, o.helpers = owner, append(o.helpers, rank)
	d.move(rank, &d.lent)
	d.move(owner, &d.owners)
	d.send(owner, &protocol.Lend{Task: o.helped, Rank: rank, Threads: helper.threads})
}

// recall makes a lent worker idle again.
func (d *dispatcher) recall(rank int) {
	owner := d.workers[rank].owner
	o := &d.workers[owner]
	o.helpers = slices.DeleteFunc(o.helpers, func(helper int) bool { return helper == rank })
	d.move(rank, &d.idle)
	d.send(owner, &protocol.Lend{Task: o.helped, Rank: rank})
}

// dismissHelpers frees the helpers of a task that has ended. Its owner forgets them by itself.
func (d *dispatcher) dismissHelpers(owner int) {
	o := &d.workers[owner]
	for _, rank := range o.helpers {
		d.move(rank, &d.idle)
	}
	o.helpers = nil
}
