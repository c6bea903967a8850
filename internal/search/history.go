package search

import "github.com/tlbo-mpi/tlbo-mpi/internal/codec"

const historyLength = 64

// A Sample has the fields of tlbo.Sample.
type Sample struct {
	Evaluations int64
	Cost        float64
	Feasible    bool
}

// Transfer writes or reads the sample.
func (s *Sample) Transfer(c *codec.Codec) {
	codec.Int(c, &s.Evaluations)
	codec.Float(c, &s.Cost)
	codec.Bool(c, &s.Feasible)
}

// A history keeps samples of a run of any length, by thinning them whenever it is full. They are evenly
// spaced, but for a few more at the start, where the cost falls fastest.
type history struct {
	samples      []Sample
	spacing, due int64 // in evaluations
}

func (h *history) add(s Sample) {
	if len(h.samples) == historyLength-1 {
		h.spacing = s.Evaluations / 32
		kept := h.samples[:1]
		for _, sample := range h.samples[1:] {
			last := kept[len(kept)-1].Evaluations
			if sample.Evaluations-last >= min(h.spacing, last) {
				kept = append(kept, sample)
			}
		}
		h.samples = kept[:min(len(kept), historyLength-2)]
	}
	h.samples, h.due = append(h.samples, s), s.Evaluations+max(h.spacing, 1)
}

// ending returns the samples, closed by the last state of the run.
func (h *history) ending(last Sample) []Sample {
	if n := len(h.samples); n > 0 && h.samples[n-1].Evaluations == last.Evaluations || last.Evaluations == 0 {
		return h.samples
	}
	return append(h.samples, last)
}

func (h *history) transfer(c *codec.Codec) {
	codec.Int(c, &h.spacing, &h.due)
	h.samples = h.samples[:c.Count(len(h.samples), historyLength-1)]
	for i := range h.samples {
		h.samples[i].Transfer(c)
	}
}
