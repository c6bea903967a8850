package launcher

import (
	"io/fs"
	"strconv"
	"strings"
	"syscall"
)

// A process is an entry of Linux's /proc. One that is gone or hidden reads as empty.
type process struct {
	proc fs.FS
	pid  int
}

// readLineage returns a process and its ancestors, up to the task that Slurm started if there is one.
// It then also returns the title of the task's slurmstepd.
func readLineage(proc fs.FS, pid int) (lineage []process, stepDaemon string) {
	for p := (process{proc, pid}); ; {
		lineage = append(lineage, p)
		if p.pid, _ = strconv.Atoi(p.status("PPid")); p.pid == 0 {
			return lineage, ""
		}
		if title := p.read("cmdline"); strings.HasPrefix(title, "slurmstepd: [") {
			return lineage, title
		}
	}
}

func (p process) read(file string) string {
	text, _ := fs.ReadFile(p.proc, strconv.Itoa(p.pid)+"/"+file)
	return string(text)
}

func (p process) status(field string) string {
	_, rest, _ := strings.Cut(p.read("status"), "\n"+field+":")
	value, _, _ := strings.Cut(rest, "\n")
	return strings.TrimSpace(value)
}

// environment returns the variables that the process began with.
func (p process) environment() Environment {
	return NewEnvironment(strings.Split(p.read("environ"), "\x00"))
}

// controlsJobs knows an interactive shell by what sets it apart from one that runs a script: it has a
// terminal, and ignores Ctrl-Z.
func (p process) controlsJobs() bool {
	const terminalField = 4 // after the name: state, parent, group, session, terminal
	stat := p.read("stat")
	fields := strings.Fields(stat[strings.LastIndexByte(stat, ')')+1:])
	ignored, _ := strconv.ParseUint(p.status("SigIgn"), 16, 64)
	return len(fields) > terminalField && fields[terminalField] != "0" && ignored&(1<<(syscall.SIGTSTP-1)) != 0
}
