package child

import (
	"os"

	"golang.org/x/sys/unix"
)

const descriptorFolder = "/dev/fd"

func executable() (string, error) { return os.Executable() }

func processIDs() []int {
	processes, _ := unix.SysctlKinfoProcSlice("kern.proc.all")
	ids := make([]int, len(processes))
	for i := range processes {
		ids[i] = int(processes[i].Proc.P_pid)
	}
	return ids
}

// parentOf returns 0 for a process that has gone.
func parentOf(pid int) int {
	process, err := unix.SysctlKinfoProc("kern.proc.pid", pid)
	if err != nil {
		return 0
	}
	return int(process.Eproc.Ppid)
}
