package tlbo

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"slices"
	"time"

	"github.com/tlbo-mpi/tlbo-mpi/internal/checkpoint"
	"github.com/tlbo-mpi/tlbo-mpi/internal/codec"
	"github.com/tlbo-mpi/tlbo-mpi/internal/search"
	"github.com/tlbo-mpi/tlbo-mpi/internal/vector/simd"
)

const (
	// A checkpoint has the results since its state, and this many of the latest in any case.
	rememberedResults = 1 << 14
	// A quick function's run that was shorter than this is made again if it is to go on, which costs less
	// than saving the end of every run.
	quickRun = time.Second
)

// saving is what a run keeps for its checkpoints.
type saving struct {
	planned search.Limits
	// latest is the state at the end of some iteration. trusted is the last one that holds no failure which
	// an outage could still turn out to have caused.
	latest, trusted checkpoint.Checkpoint
	latestAt        int64 // evaluations
	saved           time.Time
	savedCalls      int64
	remembered      int
	// beforeRewind is the best point of before the run went back, which it has yet to come to again, and
	// valuesBeforeRewind counts the evaluations that had not failed.
	beforeRewind       *Solution
	valuesBeforeRewind int64
}

func (r *run) readCheckpoint(data []byte) error {
	r.trusted, r.remembered = checkpoint.Checkpoint{Kind: checkpoint.Unsigned}, rememberedResults
	if len(data) == 0 {
		return nil
	}
	c, err := checkpoint.Decode(data)
	switch {
	case err != nil:
		return fmt.Errorf("%w: %w", ErrCheckpoint, err)
	case c.Engine != Engine:
		return fmt.Errorf("%w: another engine wrote it", ErrCheckpoint)
	}
	r.trusted, r.earlier = *c, c.Elapsed
	return nil
}

// resume begins the run from the checkpoint that was read, which may be that of no work at all.
func (r *run) resume() error {
	c := &r.trusted
	if c.Population == 0 || c.Earlier != nil {
		c.Planned = r.limits()
	}
	if c.Kind != checkpoint.Unsigned && c.Fingerprint != r.fingerprint(c.Planned, c.Kind) || !r.limits().Covers(c.Planned) {
		return fmt.Errorf("%w: it is for another problem, run number or settings", ErrCheckpoint)
	}
	if err := r.restore(); err != nil {
		return fmt.Errorf("%w: %w", ErrCheckpoint, err)
	}
	if r.queue != nil {
		if c.Kind == checkpoint.Format1 {
			c.Calls, c.Unrecorded = r.tally.Evaluations, r.tally.Evaluations
		}
		r.queue.Cache().Fill(&c.Results)
		r.queue.Resume(c.Calls, c.Unrecorded)
		if r.tally.HasCost() {
			r.queue.Host.Evidence.Worked(r.solution().X)
		}
	}
	if r.between {
		r.endIteration()
	}
	return nil
}

// restore puts the run in the trusted state.
func (r *run) restore() error {
	c := &r.trusted
	r.begin()
	r.latest, r.planned = *c, c.Planned
	r.tally.Plan(r.searchLimits(r.planned))
	switch {
	case len(c.State) > 0:
		if err := codec.Read(c.State, r.transfer); err != nil {
			return err
		}
		r.between = true
		r.tally.Decide()
	case c.Earlier != nil:
		r.goOnFrom(c.Earlier)
	}
	r.latestAt = r.tally.Evaluations
	return nil
}

// goOnFrom makes the run a new search from an earlier one's best point, with what that left of the limits.
func (r *run) goOnFrom(e *checkpoint.Earlier) {
	r.tally.Continue(e.Iterations, e.Evaluations, e.Failures, e.History)
	if len(e.X) == len(r.problem.Variables) && len(e.Outputs) == 1+r.space.Width {
		x := make([]float64, len(r.space.Axes))
		r.space.Encode(x, e.X)
		r.space.Starts = [][]float64{e.X}
		r.tally.OfferPoint(x, simd.NewScore(r.tally.Sign*e.Outputs[0], r.space.Constraints.Total(e.Outputs[1:])), e.Outputs[1:])
		if r.queue != nil {
			r.queue.Cache().Put(e.X, e.Outputs)
		}
	}
	r.tally.Decide()
}

// rewind takes the run back to before some failures that have been withdrawn. The cache brings it forward again.
func (r *run) rewind() {
	r.beforeRewind = new(r.bestSoFar().clone())
	r.valuesBeforeRewind = max(r.valuesBeforeRewind, r.tally.Evaluations-r.tally.Failures)
	_ = r.restore() // it has been read before
	if r.between {
		r.endIteration()
	}
	if r.host.OnRewind != nil {
		r.host.OnRewind()
	}
	r.save()
}

func (r *run) transfer(c *codec.Codec) {
	r.tally.Transfer(c)
	r.searcher.Transfer(c)
}

// fingerprint covers all that decides the result, but for the objective, which cannot be compared.
func (r *run) fingerprint(planned search.Limits, kind checkpoint.Kind) uint64 {
	settings, p := r.Settings, r.problem
	settings.Iterations, settings.MaxEvaluations, settings.TimeLimit = planned.Iterations, planned.Evaluations, 0
	identity := []any{settings, r.Run, p.Maximize, p.equalityTolerance(), p.Constraints}
	if kind == checkpoint.Format1 {
		identity = append(identity, p.Variables)
	} else {
		variables := slices.Clone(p.Variables)
		for j, v := range variables {
			if v.Values != nil || v.Choices != nil { // its bounds are ignored, and may be ones that JSON cannot hold
				variables[j].Min, variables[j].Max = 0, 0
			}
		}
		identity = append(identity, variables, p.Name, p.Outputs)
	}
	sum := crc32.NewIEEE()
	_ = json.NewEncoder(sum).Encode(identity) // fails only for format 1, which then wrote 0
	return uint64(sum.Sum32())
}

func (r *run) saveIfDue() {
	every := r.CheckpointEvery
	switch {
	case r.Checkpoint == nil && r.beforeRewind == nil:
		return
	case r.Checkpoint == nil: // a further outage must not take the run as far back again
		every = quickRun
	}
	if r.saved.IsZero() && r.between && !r.costly() {
		r.saved = time.Now() // a cheap first population is not worth saving
	}
	news := r.between && r.stage == searching || r.queue != nil && r.queue.Cache().Calls > r.savedCalls
	if news && time.Since(r.saved) >= every {
		r.save()
	}
}

// save gives the run's checkpoint to whoever wants it.
func (r *run) save() {
	if r.Checkpoint == nil && r.beforeRewind == nil {
		return
	}
	if r.takeState(); r.Checkpoint != nil {
		r.Checkpoint(r.encode())
	}
	if r.saved = time.Now(); r.queue != nil {
		r.savedCalls = r.queue.Cache().Calls
	}
}

// takeState brings the latest state up to date, if the search is at the end of an iteration. One that the
// evaluations may have cut short is passed over, so that a larger limit can make it whole.
func (r *run) takeState() {
	if !r.between || r.stage != searching || r.tally.Stop == search.StopMaxEvaluations && !r.Polish && !r.Noisy {
		return
	}
	r.setLatest()
	if r.queue == nil || !r.queue.InDoubt() {
		r.trusted = r.latest
	}
}

func (r *run) setLatest() {
	r.latest, r.latestAt = checkpoint.Checkpoint{Planned: r.planned, Population: r.Population,
		State: codec.Write(r.transfer)}, r.tally.Evaluations
}

func (r *run) encode() []byte {
	c := r.latest
	c.Kind, c.Engine, c.Population, c.Elapsed = checkpoint.Current, Engine, r.Population, r.elapsed()
	if c.Fingerprint = r.fingerprint(c.Planned, c.Kind); r.queue != nil {
		c.Calls, c.Unrecorded = r.queue.Calls()
		c.Results = *r.queue.Cache().Recent(r.latestAt, r.remembered)
	}
	return c.Encode()
}

// saveEnd gives the host the state from which a run that met a limit can go on under a larger one.
func (r *run) saveEnd() {
	stop := r.tally.Stop
	quick := len(r.Resume) == 0 && r.elapsed() < quickRun && (r.queue == nil || r.queue.Cache().Len() == 0)
	switch {
	case r.host.OnEnd == nil, stop != search.StopIterations && stop != search.StopMaxEvaluations && stop != search.StopTimeLimit:
		return
	case r.Polish || r.Noisy:
		r.setLatest() // the search as it ended, with what the later stages have spent and found
	case quick && stop != search.StopTimeLimit:
		return
	case stop != search.StopMaxEvaluations && r.between:
		r.setLatest()
	}
	r.host.OnEnd(r.encode())
}
