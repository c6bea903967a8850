package simd

const golden = 0x9e3779b97f4a7c15

// A Stream is a SplitMix64 sequence (Steele, Lea and Flood 2014). Any of its numbers can be had
// without the ones before, so who draws them, and in what order, changes nothing.
type Stream uint64

// Bits returns number i of the stream.
func (s Stream) Bits(i int) uint64 { return mix(s.counter(i)) }

// Child returns the stream that belongs to a label: a run, an iteration, a phase.
func (s Stream) Child(label int) Stream { return Stream(mix(s.Bits(label))) }

// Float returns number i as a uniform value in [0, 1).
func (s Stream) Float(i int) float64 { return float64(float64(int64(s.Bits(i)>>11)) * 0x1p-53) }

// Below returns number i as a uniform value in [0, n).
func (s Stream) Below(i, n int) int { return int(s.Bits(i) & (1<<32 - 1) * uint64(n) >> 32) }

// Pair returns number i as two uniform values in [0, 1), of 32 bits each.
func (s Stream) Pair(i int) (low, high float64) { return halves(s.Bits(i), 0x1p-32) }

func (s Stream) counter(i int) uint64 { return uint64(s) + uint64(i+1)*golden }

func halves(bits uint64, scale float64) (low, high float64) {
	return float64(float64(uint32(bits)) * scale), float64(float64(uint32(bits>>32)) * scale)
}

func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
