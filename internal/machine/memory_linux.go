package machine

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func installedMemory() int64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return unknown
	}
	return min(int64(info.Totalram)*int64(info.Unit), cgroupLimit())
}

// cgroupLimit returns the tightest limit of the process's cgroup and its parents, which is how Slurm
// and containers ration memory.
func cgroupLimit() int64 {
	limit := int64(unknown)
	groups, _ := os.ReadFile("/proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		file, ok := "", len(fields) == 3
		if ok {
			file, ok = map[string]string{"": "memory.max", "memory": "memory.limit_in_bytes"}[fields[1]]
		}
		for group := fields[len(fields)-1]; ok; group = filepath.Dir(group) {
			text, _ := os.ReadFile(filepath.Join("/sys/fs/cgroup", fields[1], group, file))
			if bytes, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
				limit = min(limit, bytes)
			}
			ok = group != filepath.Dir(group)
		}
	}
	return limit
}
