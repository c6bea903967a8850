package mpiwire

import (
	"fmt"
	"strconv"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/launcher"
)

// LaunchRank returns the rank that the launcher's environment promises this process, or 0 without a
// launcher. It needs no MPI library, so it can pick the one process that prints an error from Open.
//
// Launchers kill a job when one of its ranks fails. The other ranks should therefore leave in silence
// with status 0, and rank 0 alone print and fail: its status then becomes the launcher's.
func LaunchRank() int {
	if l := launcher.Detect(""); l != nil {
		return l.Rank
	}
	return 0
}

const startLimitVariable = "TLBO_MPI_START_TIMEOUT"

// startLimit is how long this rank waits for the others to join. MPI itself would wait for ever for one
// that has left, as a rank does whose host lacks the library.
func startLimit(l *launcher.Launcher, env launcher.Environment) (time.Duration, error) {
	limit := time.Minute + time.Duration(l.Size)*50*time.Millisecond
	if text := env(startLimitVariable); text != "" {
		var err error
		if limit, err = time.ParseDuration(text); err != nil || limit <= 0 {
			return 0, fmt.Errorf("%s is %q; it must be a duration such as 10m", startLimitVariable, text)
		}
	}
	if l.Rank > 0 {
		limit += time.Minute // so that rank 0 gets to say why before the job ends
	}
	return limit, nil
}

const srunCure = "use srun --mpi=pmix with Open MPI, or srun --mpi=pmi2 with MPICH"

// checkOffersMPI refuses a launcher whose processes could never find each other.
func checkOffersMPI(l *launcher.Launcher) error {
	if len(l.Families) > 0 {
		return nil
	}
	return fmt.Errorf("srun started %d tasks without MPI, so each would do all the work; %s, "+
		"srun -n 1 for one process, or --mpi-library none for tasks that work alone", l.Size, srunCure)
}

// checkWorld catches the silent mismatch, in which each process makes a world of its own.
func checkWorld(l *launcher.Launcher, library Library, rank, size int) error {
	if rank == l.Rank && (size == l.Size || l.Size == 0) {
		return nil
	}
	promise := "rank " + strconv.Itoa(l.Rank)
	if l.Size > 0 {
		promise += " of " + strconv.Itoa(l.Size)
	}
	return fmt.Errorf("%s started this process as %s, but %s (%s) makes it rank %d of %d; %s",
		l.Name, promise, library.Path, library.Version, rank, size, mismatchCure(l, library))
}

func mismatchCure(l *launcher.Launcher, library Library) string {
	cure := "start the job with the mpirun that came with that " + string(library.ABI)
	if l.Srun {
		cure = srunCure
	}
	cure += ", or name the launcher's own library with --mpi-library"
	if library.ABI == MPICH {
		cure += ". Under srun, Intel MPI needs I_MPI_PMI_LIBRARY set to the path of Slurm's libpmi2.so. " +
			"Ubuntu 24.04's MPICH starts each rank alone even under its own mpirun, so use Open MPI there"
	}
	return cure
}
