package child

import (
	"os"
	"strconv"
	"syscall"
)

// hideDescriptors keeps children from inheriting what the launcher or MPI left open. MPI opens sockets
// as it goes, so once is not enough.
func hideDescriptors() {
	for _, descriptor := range numberedEntries(descriptorFolder) {
		if descriptor > syscall.Stderr {
			syscall.CloseOnExec(descriptor)
		}
	}
}

// numberedEntries returns those names in a folder that are numbers.
func numberedEntries(path string) []int {
	folder, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer folder.Close()
	names, _ := folder.Readdirnames(0)
	var numbers []int
	for _, name := range names {
		if number, err := strconv.Atoi(name); err == nil {
			numbers = append(numbers, number)
		}
	}
	return numbers
}
