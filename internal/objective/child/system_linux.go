package child

import (
	"bytes"
	"fmt"
	"os"
)

const descriptorFolder = "/proc/self/fd"

// executable holds even if the file was replaced while the job ran.
func executable() (string, error) { return "/proc/self/exe", nil }

func processIDs() []int { return numberedEntries("/proc") }

// parentOf returns 0 for a process that has gone.
func parentOf(pid int) (parent int) {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	afterName := stat[bytes.LastIndexByte(stat, ')')+1:]
	var state string
	_, _ = fmt.Sscan(string(afterName), &state, &parent)
	return parent
}
