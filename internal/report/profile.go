package report

import "math"

// A profile adds up busy seconds in equal slices of the job's time.
type profile struct {
	seconds float64 // that the slices cover
	busy    []float64
}

// newProfile takes an even number of slices.
func newProfile(seconds float64, slices int) *profile {
	const shortest = 1e-6
	return &profile{max(seconds, shortest), make([]float64, slices)}
}

// add counts an interval in which so many threads were busy. The slices widen if it ends after them.
func (p *profile) add(when interval, threads float64) {
	for when.end > p.seconds {
		half := len(p.busy) / 2
		for k := range half {
			p.busy[k] = p.busy[2*k] + p.busy[2*k+1]
		}
		clear(p.busy[half:])
		p.seconds *= 2
	}
	width := p.seconds / float64(len(p.busy))
	start, end := when.start/width, min(when.end/width, float64(len(p.busy)))
	for k := math.Floor(start); k < end; k++ {
		p.busy[int(k)] += (min(end, k+1) - max(start, k)) * width * threads
	}
}

// addProfile adds another profile, which has nothing after this one's end.
func (p *profile) addProfile(other *profile) {
	width := other.seconds / float64(len(other.busy))
	for k, busy := range other.busy {
		if when := (interval{float64(k) * width, min(float64(k+1)*width, p.seconds)}); busy > 0 && when.length() > 0 {
			p.add(when, busy/when.length())
		}
	}
}
