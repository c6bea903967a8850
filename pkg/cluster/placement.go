package cluster

import (
	"cmp"
	"fmt"
	"maps"
	"runtime"
	"slices"

	"github.com/tlbo-mpi/tlbo-mpi/internal/machine"
	"github.com/tlbo-mpi/tlbo-mpi/internal/protocol"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/tlbo"
)

// localWorkers returns how many runs a process without worker ranks makes at once. Whole runs are the
// cheapest way to use a core, so they come before threads.
func (s *session) localWorkers() int {
	if s.Workers > 0 {
		return s.Workers
	}
	cores := min(mpiwire.LocalNode().Cores, runtime.GOMAXPROCS(0))
	fitting := int(min(machine.Memory()/s.runMemory(), maxWorkers))
	return max(min(cores/cmp.Or(s.Threads, 1), s.tasks()-len(s.contents.Runs), fitting), 1)
}

// runMemory returns the bytes that the largest run needs.
func (s *session) runMemory() (most int64) {
	for i, p := range s.Problems {
		settings := s.contents.Settings.Settings
		settings.Population = s.contents.Problems[i].Population
		most = max(most, settings.Memory(p))
	}
	return most
}

// checkResultsFit refuses a job whose results rank 0 could not hold.
func (s *session) checkResultsFit() error {
	const fixed, history, copies = 250, 64 * 24, 4 // a summary, its JSON and a report copy them
	var need float64
	for _, p := range s.Problems {
		each := fixed + 8*(len(p.Variables)+len(p.Constraints))
		if s.Out != "" {
			each += history / copies
		}
		need += copies * float64(each) * float64(s.Runs)
	}
	if have := machine.Memory(); need > float64(have) {
		return fmt.Errorf("the results of %d runs need about %s of memory, and this machine has %s; ask for fewer runs",
			s.tasks(), gigabytes(need), gigabytes(float64(have)))
	}
	return nil
}

// checkRunsFit refuses a job whose runs some host could not hold.
func (s *session) checkRunsFit(hellos []*protocol.Hello) error {
	need, runs := s.runMemory(), map[string]int{}
	for _, hello := range hellos {
		host := hello.Node.Host
		if runs[host] = min(runs[host]+1, s.tasks()); float64(need)*float64(runs[host]) > float64(hello.Memory) {
			return fmt.Errorf("a run needs about %s of memory, and %s has %s for %d at once; "+
				"choose a smaller population, or fewer workers there",
				gigabytes(float64(need)), host, gigabytes(float64(hello.Memory)), runs[host])
		}
	}
	return nil
}

func gigabytes(bytes float64) string { return fmt.Sprintf("%.1f GB", bytes/1e9) }

// shareThreads returns the threads of each worker, and warns of a binding that wastes cores.
func (s *session) shareThreads(hellos []*protocol.Hello) []int {
	nodes, ranks := make([]mpiwire.Node, len(hellos)), map[string]int{}
	for i, hello := range hellos {
		nodes[i] = hello.Node
		ranks[hello.Node.Host]++
	}
	threads := mpiwire.ShareCores(nodes)
	for i, node := range nodes {
		if s.contents.Settings.Algorithm == tlbo.Sequential {
			threads[i] = 1
			continue
		}
		threads[i] = cmp.Or(s.Threads, threads[i])
		if s.launcher == nil || !node.Bound {
			continue
		}
		if threads[i] > node.Cores {
			s.warn(fmt.Sprintf("a worker is bound to %d of its node's %d cores, fewer than its %d threads; %s",
				node.Cores, node.HostCores, threads[i], s.launcher.BindingAdvice(threads[i])))
		} else if fair := node.HostCores / ranks[node.Host]; s.Threads == 0 && !node.Reserved && node.Cores == 1 &&
			fair > 1 && s.Size() <= 2 {
			s.warn(fmt.Sprintf("the worker is bound to 1 of its node's %d cores; to use them all, %s",
				node.HostCores, s.launcher.BindingAdvice(fair)))
		}
	}
	return threads
}

func (s *session) plan(hellos []*protocol.Hello, threads []int) Plan {
	hosts, levels := map[string]bool{}, map[string]bool{}
	for _, hello := range hellos {
		level := hello.SIMD
		if s.SIMD != "" && s.SIMD != "auto" {
			level = s.SIMD
		}
		hosts[hello.Node.Host], levels[level] = true, true
	}
	plan := Plan{Settings: s.contents.Settings, Problems: len(s.Problems), Finished: len(s.contents.Runs),
		Unfinished: len(s.contents.Checkpoints), Reused: s.reused,
		Workers: len(hellos), MinThreads: slices.Min(threads), MaxThreads: slices.Max(threads),
		Hosts: slices.Sorted(maps.Keys(hosts)), SIMD: slices.Sorted(maps.Keys(levels))}
	if s.remote() {
		plan.MPI = string(s.world.Library().ABI)
	}
	return plan
}
