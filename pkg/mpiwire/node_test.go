package mpiwire

import (
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/tlbo-mpi/tlbo-mpi/internal/launcher"
)

func TestReadNode(t *testing.T) {
	type files = map[string]string
	const status, cgroup = "proc/self/status", "proc/self/cgroup"
	all := parseCPUList("0-7")
	for name, c := range map[string]struct {
		files    files
		env      string
		launcher *launcher.Launcher
		want     Node
	}{
		"not Linux": {files{"sys/devices/system/cpu/online": "", status: ""}, "", nil,
			Node{Cores: 3, HostCores: 3, CPUs: []int{0, 1, 2}}},
		"bound": {files{status: "Cpus_allowed:\t4c\nCpus_allowed_list:\t2-3,6\nMems_allowed:\t1\n"}, "", nil,
			Node{Cores: 3, HostCores: 8, CPUs: []int{2, 3, 6}, Bound: true}},
		"a parent's quota": {files{
			cgroup: "0::/a/b\n", "sys/fs/cgroup/a/b/cpu.max": "max 100000\n",
			"sys/fs/cgroup/a/cpu.max": "250000 100000\n", "sys/fs/cgroup/cpu.max": "600000 100000\n",
		}, "", nil, Node{Cores: 3, HostCores: 8, CPUs: all, Quota: 3}},
		"cgroup v1 in a container": {files{
			cgroup: "3:cpuset:/docker/x\n2:cpu,cpuacct:/docker/x\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us":  "50000\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
		}, "", nil, Node{Cores: 1, HostCores: 8, CPUs: all, Quota: 1}},
		"srun -c 2": {nil, "SLURM_CPUS_PER_TASK=2", &launcher.Launcher{Size: 3, Srun: true},
			Node{Cores: 2, HostCores: 8, CPUs: all, Reserved: true}},
		"mpirun in sbatch -c 2": {nil, "SLURM_CPUS_PER_TASK=2", &launcher.Launcher{Size: 3},
			Node{Cores: 2, HostCores: 8, CPUs: all}},
		"alone in PBS":      {nil, "NCPUS=3", nil, Node{Cores: 3, HostCores: 8, CPUs: all}},
		"one rank in PBS":   {nil, "NCPUS=3", &launcher.Launcher{Size: 1}, Node{Cores: 3, HostCores: 8, CPUs: all}},
		"many ranks in PBS": {nil, "NCPUS=1", &launcher.Launcher{Size: 3}, Node{Cores: 8, HostCores: 8, CPUs: all}},
	} {
		root := fstest.MapFS{
			"sys/devices/system/cpu/online": {Data: []byte("0-7\n")},
			status:                          {Data: []byte("Cpus_allowed_list:\t0-63\n")},
		}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		env := launcher.NewEnvironment(strings.Fields(c.env))
		if got := readNode(root, env, c.launcher, "", 3); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestLocalNodeAgreesWithTheRuntime(t *testing.T) {
	if node := LocalNode(); len(node.CPUs) != runtime.NumCPU() || node.Host == "" {
		t.Errorf("got %+v on %d CPUs", node, runtime.NumCPU())
	}
}

func on(host, list string) Node {
	cpus := parseCPUList(list)
	return Node{Host: host, Cores: len(cpus), CPUs: cpus}
}

func TestShareCores(t *testing.T) {
	whole := on("a", "0-7")
	quota, capped := whole, whole
	quota.Quota, quota.Cores, capped.Cores = 4, 4, 3
	reserved := capped
	reserved.Reserved = true
	for name, c := range map[string]struct {
		nodes []Node
		want  []int
	}{
		"unbound":        {[]Node{whole, whole, whole}, []int{3, 3, 2}},
		"two hosts":      {[]Node{whole, on("b", "0-7"), whole}, []int{4, 8, 4}},
		"by socket":      {[]Node{on("a", "0-3"), on("a", "4-7"), on("a", "0-3")}, []int{2, 4, 2}},
		"nested":         {[]Node{whole, on("a", "0-1")}, []int{6, 2}},
		"oversubscribed": {slices.Repeat([]Node{on("a", "0-1")}, 3), []int{1, 1, 1}},
		"quota":          {[]Node{quota, quota}, []int{2, 2}},
		"capped":         {[]Node{capped, capped}, []int{3, 3}},
		"reserved":       {slices.Repeat([]Node{reserved}, 3), []int{3, 3, 3}},
		"nonsense":       {[]Node{{}, {Cores: -1, Quota: -1, CPUs: []int{-5}}}, []int{1, 1}},
	} {
		if got := ShareCores(c.nodes); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestShareCoresUsesEachCoreOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var nodes []Node
		union := map[int]bool{}
		cpuSet := rapid.SliceOfNDistinct(rapid.IntRange(0, 15), 1, 12, rapid.ID)
		for _, cpus := range rapid.SliceOfN(cpuSet, 1, 8).Draw(t, "sets") {
			nodes = append(nodes, Node{Cores: len(cpus), CPUs: cpus})
			for _, cpu := range cpus {
				union[cpu] = true
			}
		}
		total, singles := 0, 0
		for i, threads := range ShareCores(nodes) {
			if threads < 1 || threads > nodes[i].Cores {
				t.Fatalf("rank %d got %d threads", i, threads)
			}
			if total += threads; threads == 1 {
				singles++
			}
		}
		if total < len(union) || total-singles > len(union) {
			t.Fatalf("%d threads for %d cores", total, len(union))
		}
	})
}

func ExampleShareCores() {
	unbound := Node{Host: "a", Cores: 4, CPUs: []int{0, 1, 2, 3}}
	alone := Node{Host: "b", Cores: 4, CPUs: []int{0, 1, 2, 3}}
	fmt.Println(ShareCores([]Node{unbound, unbound, alone}))
	// Output: [2 2 4]
}
