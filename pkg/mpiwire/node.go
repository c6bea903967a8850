package mpiwire

import (
	"io/fs"
	"os"
	"path"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/tlbo-mpi/tlbo-mpi/internal/launcher"
)

// A Node is the part of a machine that one rank may use. A core is whatever the system counts as a CPU,
// so it may be a hardware thread.
type Node struct {
	Host string `json:"host"`
	// Cores is how many cores the rank may use if no other rank competes: its CPUs, cut down to Quota and
	// to SLURM_CPUS_PER_TASK. A process that is the whole job also keeps to what its batch system granted.
	Cores int `json:"cores"`
	// HostCores is how many cores the machine has.
	HostCores int `json:"hostCores"`
	// CPUs lists the cores that the rank may run on.
	CPUs []int `json:"cpus"`
	// Bound says that CPUs leaves out some of the machine's cores.
	Bound bool `json:"bound"`
	// Quota is the cgroup's limit in cores, rounded up, or 0 without one. The host's ranks share it.
	Quota int `json:"quota,omitempty"`
	// Reserved says that srun set Cores aside for this rank alone.
	Reserved bool `json:"reserved,omitempty"`
}

// LocalNode describes where this process runs. It needs no MPI.
func LocalNode() Node {
	host, _ := os.Hostname()
	return readNode(os.DirFS("/"), os.Getenv, launcher.Detect(""), host, runtime.NumCPU())
}

// readNode reads Linux's files under root. Where there are none, the rank has all of numCPU cores.
func readNode(root fs.FS, env launcher.Environment, l *launcher.Launcher, host string, numCPU int) Node {
	_, allowed, _ := strings.Cut(readText(root, "proc/self/status"), "Cpus_allowed_list:")
	allowed, _, _ = strings.Cut(allowed, "\n")
	online := parseCPUList(readText(root, "sys/devices/system/cpu/online"))
	// The allowed list may include cores that could be plugged in but are not.
	cpus := slices.DeleteFunc(parseCPUList(allowed), func(cpu int) bool {
		_, found := slices.BinarySearch(online, cpu)
		return !found && len(online) > 0
	})
	if len(cpus) == 0 {
		for cpu := range numCPU {
			cpus = append(cpus, cpu)
		}
	}
	node := Node{Host: host, CPUs: cpus, HostCores: max(len(online), len(cpus)), Quota: readQuota(root)}
	node.Bound = len(cpus) < node.HostCores
	perTask := env.Count("SLURM_CPUS_PER_TASK")
	node.Cores = tighter(tighter(len(cpus), node.Quota), perTask)
	if l.Alone() { // several ranks may have been granted different parts of several hosts
		node.Cores = tighter(node.Cores, launcher.GrantedCores(env, root, host))
	}
	// Under mpirun the variable is only a cap, since a task may hold many ranks.
	node.Reserved = perTask > 0 && l != nil && l.Srun
	return node
}

// tighter returns the lower of two limits, of which 0 means none.
func tighter(a, b int) int {
	if a == 0 || b == 0 {
		return a + b
	}
	return min(a, b)
}

// readText returns "" for a file that cannot be read.
func readText(root fs.FS, name string) string {
	text, _ := fs.ReadFile(root, name)
	return strings.TrimSpace(string(text))
}

// parseCPUList reads the kernel's form, such as "0-3,8". It returns nil for any other.
func parseCPUList(list string) []int {
	var cpus []int
	for span := range strings.SplitSeq(strings.TrimSpace(list), ",") {
		low, high, isRange := strings.Cut(span, "-")
		if !isRange {
			high = low
		}
		first, errFirst := strconv.Atoi(low)
		last, errLast := strconv.Atoi(high)
		if errFirst != nil || errLast != nil {
			return nil
		}
		for cpu := first; cpu <= last; cpu++ {
			cpus = append(cpus, cpu)
		}
	}
	return cpus
}

// readQuota returns the tightest CPU limit of this process's cgroup and those above it. Going up also
// finds the limit of a container that sees its own cgroup as the root.
func readQuota(root fs.FS) int {
	quota := 0
	for line := range strings.Lines(readText(root, "proc/self/cgroup")) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		if controllers != "" && !slices.Contains(strings.Split(controllers, ","), "cpu") {
			continue
		}
		for group = path.Clean("/" + group); ; group = path.Dir(group) {
			quota = tighter(quota, groupQuota(root, path.Join("sys/fs/cgroup", controllers, group)))
			if group == "/" {
				break
			}
		}
	}
	return quota
}

func groupQuota(root fs.FS, dir string) int {
	limit, period, isVersion2 := strings.Cut(readText(root, dir+"/cpu.max"), " ")
	if !isVersion2 {
		limit, period = readText(root, dir+"/cpu.cfs_quota_us"), readText(root, dir+"/cpu.cfs_period_us")
	}
	allowed, _ := strconv.Atoi(limit) // "max" and -1 mean no limit
	every, _ := strconv.Atoi(period)
	if allowed <= 0 || every <= 0 {
		return 0
	}
	return (allowed + every - 1) / every
}
