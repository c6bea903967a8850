package tlbo

import "github.com/tlbo-mpi/tlbo-mpi/internal/codec"

const historyLength = 64

// A history keeps evenly spaced samples of a run of any length, by thinning them whenever it is full.
type history struct {
	samples      []Sample
	spacing, due int64 // in evaluations
}

func (h *history) add(s Sample) {
	if len(h.samples) == historyLength-1 {
		h.spacing = 2 * s.Evaluations / historyLength
		for i := range historyLength / 2 {
			h.samples[i] = h.samples[2*i]
		}
		h.samples = h.samples[:historyLength/2]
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
		s := &h.samples[i]
		codec.Int(c, &s.Evaluations)
		codec.Float(c, &s.Cost)
		codec.Bool(c, &s.Feasible)
	}
}
