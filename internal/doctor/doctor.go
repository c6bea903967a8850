// Package doctor checks how a machine or an MPI job is set up, and says what to change.
package doctor

import (
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/pkg/mpiwire"
)

// patience is how long a rank may take to answer.
const patience = 10 * time.Second

// A report is what the doctor found. Faults keep a job from running; advice makes it faster.
type report struct {
	OK bool `json:"ok"`
	// Launcher started this job. Without one, Launchers and Libraries list what is installed.
	Launcher  string            `json:"launcher,omitempty"`
	Launchers []launcher        `json:"launchers,omitempty"`
	Libraries []mpiwire.Library `json:"libraries,omitempty"`
	Ranks     []rank            `json:"ranks"`
	Faults    []string          `json:"faults"`
	Advice    []string          `json:"advice"`

	mpiOff bool
}

// A profile is what a rank says of itself.
type profile struct {
	mpiwire.Node
	SIMD       string `json:"simd"`
	MPIVersion string `json:"mpiVersion,omitempty"`
}

type rank struct {
	Rank     int  `json:"rank"`
	Answered bool `json:"answered"`
	profile
	// Threads is what a job would give the rank: none to rank 0, if it has workers.
	Threads   int     `json:"threads"`
	RoundTrip float64 `json:"roundTripSeconds,omitempty"`
}

func (r *report) fault(format string, args ...any) {
	r.Faults = append(r.Faults, fmt.Sprintf(format, args...))
}

func (r *report) advise(format string, args ...any) {
	r.Advice = append(r.Advice, fmt.Sprintf(format, args...))
}

// Run examines the job, or this process if world is nil. Every rank calls it, with its own vector level,
// and only rank 0 prints. It reports false, on rank 0, for a fault that would keep a job from running.
// If that is a silent rank, the caller's Close will fail too.
func Run(world *mpiwire.World, library, simd string, out io.Writer, asJSON bool) (ok bool, err error) {
	found := &report{Faults: []string{}, Advice: []string{}}
	if world == nil {
		found.examineAlone(profile{Node: mpiwire.LocalNode(), SIMD: simd}, library)
	} else {
		self := profile{Node: world.Node(), SIMD: simd, MPIVersion: world.Library().Version}
		if world.Rank() > 0 {
			err := answer(world, self, patience)
			return err == nil, err
		}
		found.Launcher, found.Libraries = world.Launcher(), []mpiwire.Library{world.Library()}
		found.examineJob(survey(world, self, patience), world.BindingAdvice)
	}
	found.OK = len(found.Faults) == 0
	if asJSON {
		return found.OK, json.NewEncoder(out).Encode(found)
	}
	_, err = io.WriteString(out, found.text())
	return found.OK, err
}
