package cluster

import "sync"

// A probationer is an objective that stops the job if its first points all fail.
type probationer interface {
	Proven() bool
	Vouch()
}

// A reputation carries the news that such an objective works between a worker's copy and the others.
type reputation struct {
	mutex     sync.Mutex
	objective probationer
	vouched   bool
}

func (r *reputation) watch(objective probationer) {
	r.mutex.Lock()
	r.objective = objective
	r.mutex.Unlock()
	r.hear(false)
}

func (r *reputation) hear(proven bool) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.vouched = r.vouched || proven; r.vouched && r.objective != nil {
		r.objective.Vouch()
	}
}

func (r *reputation) proven() bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.objective != nil && r.objective.Proven()
}
