package doctor

import (
	"context"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	launch "github.com/tlbo-mpi/tlbo-mpi/internal/launcher"
	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
)

// A launcher is an mpirun or srun on PATH.
type launcher struct {
	Path string `json:"path"`
	// ABI is empty for srun, which serves both, and for a launcher of an unknown kind.
	ABI     mpiwire.ABI `json:"abi,omitempty"`
	Version string      `json:"version,omitempty"`
	// Use lists the commands that work with the libraries found here.
	Use []string `json:"use,omitempty"`
}

// examineAlone is for a process that would do a job by itself, without MPI.
func (r *report) examineAlone(self profile, library string) {
	r.Ranks, r.mpiOff = []rank{{Answered: true, profile: self, Threads: self.Cores}}, library == launch.Off
	var err error
	if r.Libraries, err = mpiwire.FindLibraries(library); err != nil {
		r.fault("--mpi-library is unusable: %v.", err)
	}
	if l := launch.Detect(library); l != nil { // of one rank
		r.Launcher = l.Name
		r.Libraries = slices.DeleteFunc(r.Libraries, func(found mpiwire.Library) bool {
			return library == "" && !slices.Contains(l.Families, string(found.ABI))
		})
		if len(r.Libraries) > 0 {
			r.Ranks[0].MPIVersion = r.Libraries[0].Version
		}
		r.checkCores(r.Ranks, l.BindingAdvice)
		r.advise("A job of one rank does not start MPI. To check MPI, start the doctor with two ranks or more.")
	} else if !r.mpiOff {
		r.Launchers = findLaunchers()
		r.match()
	}
}

// findLaunchers lists each launcher once, under the first of its names.
func findLaunchers() []launcher {
	var found []launcher
	seen := map[string]bool{}
	for _, name := range []string{"mpirun", "mpiexec", "mpirun.openmpi", "mpirun.mpich", "srun"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		if file, err := filepath.EvalSymlinks(path); err == nil && !seen[file] {
			seen[file] = true
			found = append(found, identify(path))
		}
	}
	return found
}

func isSrun(path string) bool { return filepath.Base(path) == "srun" }

func identify(path string) launcher {
	l := launcher{Path: path}
	if isSrun(path) {
		return l // even for its version, it may go looking for a controller
	}
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	cmd := exec.CommandContext(ctx, path, "--version")
	cmd.WaitDelay = time.Second
	out, _ := cmd.CombinedOutput()
	switch text := string(out); {
	case strings.Contains(text, "open-mpi.org"), strings.Contains(text, "Open MPI"):
		l.ABI, l.Version = mpiwire.OpenMPI, versionNumber(text)
	case strings.Contains(text, "HYDRA"), strings.Contains(text, "Intel(R) MPI"):
		l.ABI, l.Version = mpiwire.MPICH, versionNumber(text)
	}
	return l
}

func versionNumber(text string) string { return regexp.MustCompile(`\d+(\.\d+)+`).FindString(text) }

// match pairs the launchers with the libraries.
func (r *report) match() {
	for i := range r.Launchers {
		for _, library := range r.Libraries {
			r.pair(&r.Launchers[i], library)
		}
	}
	usable := slices.ContainsFunc(r.Launchers, func(l launcher) bool { return len(l.Use) > 0 })
	for _, l := range r.Launchers {
		if l.ABI == "" || len(l.Use) > 0 {
			continue
		}
		complain := r.fault
		if usable {
			complain = r.advise
		}
		complain("%s needs a library of the %s family, and none was found. Install it or load its module, "+
			"or name it with --mpi-library.", l.Path, l.ABI)
	}
	switch {
	case usable || len(r.Faults) > 0:
	case len(r.Libraries) > 0:
		r.advise("No launcher for %s is on PATH. To use several machines, install its mpirun or load its "+
			"module.", r.Libraries[0].Version)
	default:
		r.advise("No MPI library was found. One machine needs none; to use several, install Open MPI or MPICH.")
	}
}

func (r *report) pair(l *launcher, library mpiwire.Library) {
	name := filepath.Base(l.Path)
	if isSrun(l.Path) {
		plugin := map[mpiwire.ABI]string{mpiwire.OpenMPI: "pmix", mpiwire.MPICH: "pmi2"}[library.ABI]
		l.Use = append(l.Use, name+" --mpi="+plugin)
	}
	if l.ABI != library.ABI {
		return
	}
	l.Use = append(l.Use, name)
	if l.Version != "" && l.Version != versionNumber(library.Version) {
		r.advise("%s has version %s, but %s is %s. If a job does not start, name the launcher's own "+
			"library with --mpi-library.", l.Path, l.Version, library.Path, library.Version)
	}
}
