package launcher

import (
	"io/fs"
	"strconv"
	"strings"
)

// GrantedCores returns how many cores a batch system has granted the job on this host, or 0 if none says.
// Many sites do not enforce the grant with a cpuset.
func GrantedCores(env Environment, root fs.FS, host string) int {
	granted := 0
	limit := func(cores int) {
		if cores > 0 && (granted == 0 || cores < granted) {
			granted = cores
		}
	}
	limit(env.Count("SLURM_CPUS_ON_NODE"))
	limit(env.Count("NCPUS", "PBS_NUM_PPN")) // PBS Professional, Torque

	// LSF and SGE give a total, and list each host's part of it.
	limit(env.Count("LSB_DJOB_NUMPROC"))
	limit(coresOn(host, strings.Fields(env("LSB_MCPU_HOSTS"))))
	limit(env.Count("NSLOTS"))
	hostFile, _ := fs.ReadFile(root, strings.TrimPrefix(env("PE_HOSTFILE"), "/"))
	var pairs []string
	for line := range strings.Lines(string(hostFile)) {
		if fields := strings.Fields(line); len(fields) >= 2 {
			pairs = append(pairs, fields[:2]...)
		}
	}
	limit(coresOn(host, pairs))
	return granted
}

// coresOn adds up a host's entries in a list of names and counts. A name may have a domain or not.
func coresOn(host string, pairs []string) (cores int) {
	host, _, _ = strings.Cut(host, ".")
	for ; len(pairs) >= 2; pairs = pairs[2:] {
		if name, _, _ := strings.Cut(pairs[0], "."); name == host {
			count, _ := strconv.Atoi(pairs[1])
			cores += count
		}
	}
	return cores
}
