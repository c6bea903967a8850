package tlbo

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

func (h *history) transfer(c *codec) {
	c.ints(&h.spacing, &h.due)
	h.samples = h.samples[:c.length(len(h.samples), historyLength-1)]
	for i := range h.samples {
		s := &h.samples[i]
		c.ints(&s.Evaluations)
		c.float(&s.Cost)
		c.flag(&s.Feasible)
	}
}
