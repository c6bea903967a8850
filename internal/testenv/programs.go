package testenv

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
)

// crashesOnSeveralPrograms tries the launcher, since Debian 13's Open MPI crashes on any "A : B".
func (m MPI) crashesOnSeveralPrograms() bool {
	cmd := exec.Command(m.Launcher, slices.Concat(m.Flags, strings.Fields("-np 1 true : -np 1 true"))...)
	cmd.Env = append(os.Environ(), m.Env...)
	return cmd.Run() != nil && !cmd.ProcessState.Exited()
}

// asOneProgram takes the manual's way round that crash: a shell picks each rank's program. Each part of
// the job is "-np N [-wdir FOLDER] PROGRAM ARGS...".
func asOneProgram(job []string) []string {
	script, ranks, first := "", 0, 0
	for _, part := range strings.Split(strings.Join(job, "\x00"), "\x00:\x00") {
		words := strings.Split(part, "\x00")
		count, _ := strconv.Atoi(words[1])
		ranks += count
		script += fmt.Sprintf(`if [ "$OMPI_COMM_WORLD_RANK" -lt %d ]; then `, ranks)
		// The words reach the shell as its arguments, and so need no quotes.
		at := 2
		if words[at] == "-wdir" {
			script += fmt.Sprintf(`cd "${%d}"; `, first+at+2)
			at += 2
		}
		script += "exec"
		for ; at < len(words); at++ {
			script += fmt.Sprintf(` "${%d}"`, first+at+1)
		}
		script += "; fi; "
		first += len(words)
	}
	words := slices.DeleteFunc(slices.Clone(job), func(word string) bool { return word == ":" })
	return append([]string{"-np", strconv.Itoa(ranks), "sh", "-c", script, "sh"}, words...)
}
