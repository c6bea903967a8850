package child

import (
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// cleanEnvironment drops what tells a process that it is a rank of our job. With it, a child that uses
// MPI itself would hang or fail. The user's own choices of network and rights stay.
func cleanEnvironment(environment []string) []string {
	launcher := []string{"OMPI_", "PMIX_", "PMI_", "SLURM_", "ORTE_", "PRTE_", "HYDI_", "MPI_LOCAL"}
	wanted := []string{
		"OMPI_ALLOW_RUN_AS_ROOT", "OMPI_MCA_btl", "OMPI_MCA_pml", "OMPI_MCA_mtl", "OMPI_MCA_oob_tcp_if_",
		"SLURM_CONF",
	}
	return slices.DeleteFunc(environment, func(entry string) bool {
		starts := func(prefix string) bool { return strings.HasPrefix(entry, prefix) }
		return slices.ContainsFunc(launcher, starts) && !slices.ContainsFunc(wanted, starts)
	})
}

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
