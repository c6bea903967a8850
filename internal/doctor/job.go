package doctor

import (
	"maps"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
)

// slowRoundTrip, in seconds, is about the length of a short run.
const slowRoundTrip = 0.005

// examineJob gives the workers their threads and judges what the survey found.
func (r *report) examineJob(ranks []rank, bindingAdvice func(cores int) string) {
	r.Ranks = ranks
	if silent := filter(ranks, func(k rank) bool { return !k.Answered }); len(silent) > 0 {
		r.fault("No answer from %s. Check that every rank runs this same program, that none is stopped, "+
			"and that no firewall or wrong network interface stands between the hosts.", nameRanks(silent))
	}
	workers := filter(ranks, func(k rank) bool { return k.Answered && (k.Rank > 0 || len(ranks) == 1) })
	var nodes []mpiwire.Node
	for _, worker := range workers {
		nodes = append(nodes, worker.Node)
	}
	for i, threads := range mpiwire.ShareCores(nodes) {
		ranks[workers[i].Rank].Threads = threads
	}
	r.checkCores(workers, bindingAdvice)
	r.checkAlike(workers, func(k rank) string { return k.SIMD },
		"The vector levels differ: %s. Results are the same, but the ranks are not equally fast.")
	answered := filter(ranks, func(k rank) bool { return k.Answered })
	r.checkAlike(answered, func(k rank) string { return k.MPIVersion },
		"The MPI versions differ: %s. Install the same one on every host.")
	if slow := filter(workers, func(k rank) bool { return k.RoundTrip > slowRoundTrip }); len(slow) > 0 {
		r.advise("A round trip to %s takes over %s, which holds up short runs. Look for other work on "+
			"the hosts, and check that MPI uses the fastest network.",
			nameRanks(slow), milliseconds(slowRoundTrip))
	}
}

// checkCores looks for workers that are kept from their host's cores, or that outnumber them.
func (r *report) checkCores(workers []rank, bindingAdvice func(cores int) string) {
	var confined, crowded []rank
	wanted := 0
	for _, neighbours := range groupBy(workers, func(k rank) string { return k.Host }) {
		host := neighbours[0].Node
		if host.Quota > 0 {
			host.HostCores = min(host.HostCores, host.Quota)
		}
		share := host.HostCores / len(neighbours)
		if share == 0 {
			crowded = append(crowded, neighbours...)
		}
		for _, worker := range neighbours {
			if worker.Bound && len(worker.CPUs) < share {
				confined = append(confined, worker)
				if wanted == 0 || share < wanted {
					wanted = share
				}
			}
		}
	}
	if len(confined) > 0 {
		r.advise("Binding keeps %s from cores that no worker uses. If those are this job's to use, %s.",
			nameRanks(confined), bindingAdvice(wanted))
	}
	if len(crowded) > 0 {
		r.advise("There are more workers than cores on %s. Unless the objective mostly waits, start at most "+
			"one worker a core.", nameHosts(crowded))
	}
}

// checkAlike gives the advice, with a list of who has what, if the ranks differ in some trait.
func (r *report) checkAlike(ranks []rank, trait func(rank) string, advice string) {
	var kinds []string
	for _, group := range groupBy(ranks, trait) {
		kinds = append(kinds, trait(group[0])+" on "+nameHosts(group))
	}
	if len(kinds) > 1 {
		r.advise(advice, abridge(kinds, "; "))
	}
}

func filter(ranks []rank, keep func(rank) bool) []rank {
	return slices.DeleteFunc(slices.Clone(ranks), func(k rank) bool { return !keep(k) })
}

// groupBy returns the groups in the order of their first ranks.
func groupBy(ranks []rank, key func(rank) string) [][]rank {
	groups := map[string][]rank{}
	for _, k := range ranks {
		groups[key(k)] = append(groups[key(k)], k)
	}
	return slices.SortedFunc(maps.Values(groups), func(a, b []rank) int { return a[0].Rank - b[0].Rank })
}
