package mpiwire

import (
	"fmt"
	"os"
	"strconv"
	"time"
)

// A launcher is the program that started this process, as the environment describes it.
type launcher struct {
	name string
	rank int
	size int // 0 if not given
	// abis lists the libraries that can work under it, the likeliest first. None: it offers no MPI.
	abis []ABI
	srun bool
	// unbind is what gives a rank more cores; {n} stands for their number.
	unbind string
}

// LaunchRank returns the rank that the launcher's environment promises this process, or 0 without a
// launcher. It needs no MPI library, so it can pick the one process that prints an error from Open.
//
// Launchers kill a job when one of its ranks fails. The other ranks should therefore leave in silence
// with status 0, and rank 0 alone print and fail: its status then becomes the launcher's.
func LaunchRank() int {
	if l := detectLauncher(os.Getenv); l != nil {
		return l.rank
	}
	return 0
}

// An environment looks up variables as os.Getenv does.
type environment func(name string) string

func (e environment) has(name string) bool { return e(name) != "" }

// count returns the first of the variables that holds a count, or 0.
func (e environment) count(names ...string) int {
	for _, name := range names {
		if n, err := strconv.Atoi(e(name)); err == nil && n >= 0 {
			return n
		}
	}
	return 0
}

// detectLauncher returns nil if there is none. The order matters: Open MPI's mpirun sets PMIX_RANK too,
// and either mpirun passes on the SLURM_ variables of the job or step that it runs in.
func detectLauncher(env environment) *launcher {
	tasks := env.count("SLURM_STEP_NUM_TASKS")
	srun := func(plugin string, abis ...ABI) *launcher {
		return &launcher{
			name: "srun --mpi=" + plugin, rank: env.count("SLURM_PROCID"), size: tasks, abis: abis,
			srun: true, unbind: "start the job with srun -c {n}",
		}
	}
	pmi := &launcher{
		name: "a PMI launcher", rank: env.count("PMI_RANK", "PMI_ID", "PALS_RANKID"),
		size: env.count("PMI_SIZE"), abis: []ABI{MPICH}, unbind: "have the launcher give each rank {n} cores",
	}
	switch {
	case env.has("OMPI_COMM_WORLD_SIZE"):
		return &launcher{
			name: "Open MPI's mpirun", rank: env.count("OMPI_COMM_WORLD_RANK"),
			size: env.count("OMPI_COMM_WORLD_SIZE"), abis: []ABI{OpenMPI},
			unbind: "start the job with mpirun --bind-to none, or --map-by slot:PE={n}",
		}
	case env.has("PMI_PORT"), env.has("PMI_SIZE") && env.has("MPI_LOCALNRANKS"):
		pmi.name = "MPICH's mpirun (Hydra)"
		pmi.unbind = "start the job with mpirun -bind-to none, or -bind-to core:{n}"
		return pmi
	case env.has("PALS_RANKID") && tasks > 0:
		return srun("cray_shasta", MPICH)
	case env.has("PMI_SIZE") && tasks > 0:
		return srun("pmi2", MPICH)
	case env.has("PMI_SIZE"), env.has("PALS_RANKID"):
		return pmi
	case env.has("PMIX_RANK") && tasks > 0:
		// Only some builds of MPICH speak PMIx; checkWorld catches the others.
		return srun("pmix", OpenMPI, MPICH)
	case env.has("PMIX_RANK"):
		// With no size to check, an MPICH that ignores PMIx would go unnoticed on rank 0.
		return &launcher{
			name: "a PMIx launcher", rank: env.count("PMIX_RANK"), abis: []ABI{OpenMPI}, unbind: pmi.unbind,
		}
	case tasks > 1:
		return srun("none")
	}
	return nil
}

const startLimitVariable = "TLBO_MPI_START_TIMEOUT"

// startLimit is how long this rank waits for the others to join. MPI itself would wait for ever for one
// that has left, as a rank does whose host lacks the library.
func (l *launcher) startLimit(env environment) (time.Duration, error) {
	limit := time.Minute + time.Duration(l.size)*50*time.Millisecond
	if text := env(startLimitVariable); text != "" {
		var err error
		if limit, err = time.ParseDuration(text); err != nil || limit <= 0 {
			return 0, fmt.Errorf("%s is %q; it must be a duration such as 10m", startLimitVariable, text)
		}
	}
	if l.rank > 0 {
		limit += time.Minute // so that rank 0 gets to say why before the job ends
	}
	return limit, nil
}

const srunCure = "use srun --mpi=pmix with Open MPI, or srun --mpi=pmi2 with MPICH"

// checkOffersMPI refuses a launcher whose processes could never find each other.
func (l *launcher) checkOffersMPI() error {
	if len(l.abis) > 0 {
		return nil
	}
	return fmt.Errorf("srun started %d tasks without MPI, so each would do all the work; %s, "+
		"or srun -n 1 for one process", l.size, srunCure)
}

// checkWorld catches the silent mismatch, in which each process makes a world of its own.
func (l *launcher) checkWorld(library Library, rank, size int) error {
	if rank == l.rank && (size == l.size || l.size == 0) {
		return nil
	}
	promise := "rank " + strconv.Itoa(l.rank)
	if l.size > 0 {
		promise += " of " + strconv.Itoa(l.size)
	}
	return fmt.Errorf("%s started this process as %s, but %s (%s) makes it rank %d of %d; %s",
		l.name, promise, library.Path, library.Version, rank, size, l.mismatchCure(library))
}

func (l *launcher) mismatchCure(library Library) string {
	cure := "start the job with the mpirun that came with that " + string(library.ABI)
	if l.srun {
		cure = srunCure
	}
	return cure + ", or name the launcher's own library with --mpi-library"
}
