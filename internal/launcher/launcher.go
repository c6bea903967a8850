// Package launcher tells, without MPI, what started this process: mpirun, srun or a batch system.
package launcher

import (
	"os"
	"strconv"
	"strings"
)

// Off, in place of the name of an MPI library, makes a process ignore its launcher.
const Off = "none"

// The families of MPI libraries.
const (
	OpenMPI = "Open MPI"
	MPICH   = "MPICH"
)

// A Launcher is the program that started this process.
type Launcher struct {
	Name string
	Rank int
	Size int // 0 if not given
	// Families lists the libraries that usually work under it, the likeliest first. None: it offers no MPI.
	Families []string
	Srun     bool
	// unbind is what gives a rank more cores; {n} stands for their number.
	unbind string
}

// Detect returns this process's launcher, or nil if it has none or the MPI library is Off.
func Detect(mpiLibrary string) *Launcher {
	if mpiLibrary == Off {
		return nil
	}
	return detect(os.Getenv, os.DirFS("/proc"), os.Getpid())
}

// Alone reports whether there is no other rank to talk to.
func (l *Launcher) Alone() bool { return l == nil || l.Size == 1 }

// BindingAdvice says how to make the launcher give each rank a number of cores.
func (l *Launcher) BindingAdvice(cores int) string {
	return strings.ReplaceAll(l.unbind, "{n}", strconv.Itoa(cores))
}

const unbindAny = "have the launcher give each rank {n} cores"

// describe takes the environment at its word. The order matters: Open MPI's mpirun sets PMIX_RANK too,
// and either mpirun passes on the SLURM_ variables of the job or step that it runs in.
func describe(env Environment) *Launcher {
	pmi := &Launcher{
		Name: "a PMI launcher", Rank: env.Count("PMI_RANK", "PMI_ID", "PALS_RANKID"),
		Size: env.Count("PMI_SIZE"), Families: []string{MPICH}, unbind: unbindAny,
	}
	switch {
	case env.has("OMPI_COMM_WORLD_SIZE"):
		return &Launcher{
			Name: "Open MPI's mpirun", Rank: env.Count("OMPI_COMM_WORLD_RANK"),
			Size: env.Count("OMPI_COMM_WORLD_SIZE"), Families: []string{OpenMPI},
			unbind: "start the job with mpirun --bind-to none, or --map-by slot:PE={n}",
		}
	case env.has("PMI_PORT"), env.has("PMI_SIZE") && env.has("MPI_LOCALNRANKS"):
		pmi.Name = "MPICH's mpirun (Hydra)"
		pmi.unbind = "start the job with mpirun -bind-to none, or -bind-to core:{n}"
		return pmi
	case env.Count(stepTasks) > 0:
		return describeSrun(env)
	case env.has("PMI_SIZE"), env.has("PALS_RANKID"):
		return pmi
	case env.has("PMIX_RANK"):
		// With no size to check, an MPICH that ignores PMIx would go unnoticed on rank 0.
		return &Launcher{
			Name: "a PMIx launcher", Rank: env.Count("PMIX_RANK"), Families: []string{OpenMPI}, unbind: unbindAny,
		}
	}
	return nil
}

func describeSrun(env Environment) *Launcher {
	tasks := env.Count(stepTasks)
	srun := func(plugin string, families ...string) *Launcher {
		return &Launcher{
			Name: "srun --mpi=" + plugin, Rank: env.Count("SLURM_PROCID"), Size: tasks, Families: families,
			Srun: true, unbind: "start the job with srun -c {n}",
		}
	}
	switch {
	case env.has("PALS_RANKID"):
		return srun("cray_shasta", MPICH)
	case env.has("PMI_SIZE") && !namesAnotherStep(env, env("PMI_JOBID")):
		return srun("pmi2", MPICH)
	case env.has("PMIX_RANK") && !namesAnotherStep(env, strings.TrimPrefix(env("PMIX_NAMESPACE"), "slurm.pmix.")):
		// Only some builds of MPICH speak PMIx; the size of the world gives the others away.
		return srun("pmix", OpenMPI, MPICH)
	}
	if tasks > 1 {
		return srun("none")
	}
	return nil
}
