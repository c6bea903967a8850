package mpiwire

import (
	"cmp"
	"slices"
)

// ShareCores returns a fair number of threads for each of the ranks that nodes describes. Ranks with the
// same host name divide the cores that they have in common, and their cgroup's quota. Each gets at least
// one thread and at most its Cores; a Reserved rank gets all its Cores.
func ShareCores(nodes []Node) []int {
	threads := make([]int, len(nodes))
	hosts := map[string][]int{}
	for i, node := range nodes {
		if node.Reserved {
			threads[i] = max(node.Cores, 1)
		} else {
			hosts[node.Host] = append(hosts[node.Host], i)
		}
	}
	for _, ranks := range hosts {
		dealCores(nodes, ranks, threads)
	}
	return threads
}

// dealCores has the ranks of one host take a free core each in turn, until none can.
func dealCores(nodes []Node, ranks, threads []int) {
	// The rank with the least choice picks first, and each picks what the fewest others could use.
	slices.SortStableFunc(ranks, func(a, b int) int { return len(nodes[a].CPUs) - len(nodes[b].CPUs) })
	demand := map[int]int{}
	for _, i := range ranks {
		for _, cpu := range nodes[i].CPUs {
			demand[cpu]++
		}
	}
	wishes := map[int][]int{}
	for _, i := range ranks {
		wishes[i] = slices.SortedStableFunc(slices.Values(nodes[i].CPUs), func(a, b int) int {
			return cmp.Compare(demand[a], demand[b])
		})
	}

	taken := map[int]bool{}
	dealt := 0
	for before := -1; dealt > before; {
		before = dealt
		for _, i := range ranks {
			for len(wishes[i]) > 0 && taken[wishes[i][0]] {
				wishes[i] = wishes[i][1:]
			}
			free := len(wishes[i]) > 0
			allowed := threads[i] < nodes[i].Cores && (nodes[i].Quota == 0 || dealt < nodes[i].Quota)
			if threads[i] > 0 && (!free || !allowed) {
				continue
			}
			if free {
				taken[wishes[i][0]] = true
			}
			threads[i]++
			dealt++
		}
	}
}
