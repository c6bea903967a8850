package simd

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const sentinel = 12345.678

// A bench is a random population, and room for every kernel's output with a sentinel after it.
type bench struct {
	*Kernels
	n              int
	slack          float64
	blocks, trials []Vector
	floats         []float64
	words          []uint64
}

func newBench(level Level, seed uint64) *bench {
	random := rand.New(rand.NewPCG(seed, 0))
	dim, n := 1+random.IntN(1<<random.IntN(7)), 2+random.IntN(1<<random.IntN(8))
	lower, upper := make([]float64, dim), make([]float64, dim)
	for j := range dim {
		lower[j], upper[j] = -float64(random.IntN(3))+0, float64(random.IntN(3))
	}
	b := &bench{Kernels: New(level, lower, upper), n: n, slack: float64(random.IntN(2))}
	some := []float64{0, 0, 0, 0.5, 1, 2, math.Inf(1)} // few, so that scores tie
	fill := func() []Vector {
		blocks := append(b.NewBlocks(new(Arena), n), Vector{sentinel})
		for i := range n {
			b.SetScore(blocks, i, NewScore(some[random.IntN(7)]-1, some[random.IntN(7)]))
			for j := range dim {
				*b.At(blocks, i, FirstRow+j) = random.NormFloat64()
			}
		}
		return blocks
	}
	b.blocks, b.trials = fill(), fill()
	b.floats = slices.Repeat([]float64{sentinel}, len(b.blocks)*Lanes)
	b.words = slices.Repeat([]uint64{math.MaxUint64}, Blocks(n)*Lanes+1)
	return b
}

func normals(n int) []Vector {
	vectors := NewVectors(n)
	Off.Normals(vectors, new(Vector), 7, 0)
	return vectors
}

var kernelCalls = map[string]func(b *bench) any{
	"Teach": func(b *bench) any {
		b.Point(b.floats[:b.Dim], b.trials, 0)
		b.Teach(b.trials, b.blocks, b.n, b.floats)
		return nil
	},
	"Partners": func(b *bench) any { b.Partners(b.words, b.n, 9, 100, 5, b.n+7, 40); return nil },
	"Learn":    func(b *bench) any { b.Learn(b.trials, b.blocks, b.n, 9, 24, b.slack); return nil },
	"Accept":   func(b *bench) any { return b.Accept(b.blocks, b.trials, b.n-1, b.slack) },
	"Best":     func(b *bench) any { return b.Best(b.blocks, b.n, b.slack) },
	"Hash":     func(b *bench) any { b.Hash(b.words, b.blocks, b.n); return nil },
	"Score": func(b *bench) any {
		*b.At(b.trials, b.n/2, CostRow), *b.At(b.trials, Blocks(b.n)*Lanes-1, CostRow) = math.NaN(), math.NaN()
		failures := b.Score(b.trials, b.n, -1)
		for i := b.n; i < Blocks(b.n)*Lanes; i++ {
			b.SetScore(b.trials, i, Score{})
		}
		return failures
	},
	"ToRows and Gather": func(b *bench) any {
		for i := range Blocks(b.n) * Lanes {
			b.words[i] = uint64(i * 7 % b.n)
		}
		b.ToRows(b.floats, b.blocks, b.n)
		b.Gather(b.trials, b.floats, b.words, b.n)
		return nil
	},
	"Vary": func(b *bench) any {
		v := Variation{Step: b.blocks[FirstRow], Rate: Vector{0, 0.1, 0.5, 0.9, 1, 0, 0.3, 0.7}}
		for lane := range Lanes {
			v.Forced[lane] = float64(lane * 5 % b.Dim)
		}
		others := NewVectors(3 * b.Width)
		for at := 0; at < len(others); at += b.Width {
			Off.Normals(others[at+FirstRow:][:b.Dim], new(Vector), 9, at*Lanes)
		}
		b.Vary(b.trials, others, &v, 9, 24)
		return nil
	},
	"Order": func(b *bench) any {
		var ranking Ranking
		ranking.Resize(b.n)
		for i := range b.n {
			ranking.Keys[i] = b.ScoreOf(b.blocks, i).Key(b.slack)
		}
		return ranking.Order(b.Level)
	},
	"Normals": func(b *bench) any { b.Level.Normals(b.trials[1:][:b.Dim], &b.trials[0], 9, 5); return nil },
	"Place": func(b *bench) any {
		v := Floats(normals(3 * b.Dim))
		b.Place(b.trials, b.blocks[FirstRow:], &b.blocks[0], v, v[b.Dim:], v[2*b.Dim:])
		return nil
	},
	"Product and Transpose": func(b *bench) any {
		v := normals(2*Lanes + 4*b.n)
		b.Level.Product((*Tile)(v), 0.7, Floats(v[2*Lanes:]), 1+b.Dim%3, 1+b.Dim%8, v[2*Lanes:][:b.n])
		b.Level.Transpose((*Tile)(v[Lanes:]), (*Tile)(v))
		return v
	},
	"Moments": func(b *bench) any {
		v, weights := normals(3+2*b.n), Floats(normals(b.n))
		b.Level.Moments((*[2]Vector)(v), v[2+b.n:], v[2:][:b.n], weights, weights[b.n:])
		return v
	},
	"Sum": func(b *bench) any {
		b.Sum(b.floats, b.blocks, b.n, 24)
		for i := range (b.n + 23) / 24 * b.Width {
			if row := i % b.Width; row < FirstRow || row >= FirstRow+b.Dim {
				b.floats[i] = 0
			}
		}
		return nil
	},
}

func TestEachKernelEqualsItsGoTwin(t *testing.T) {
	for name, call := range kernelCalls {
		for seed := range uint64(100) {
			outcome := func(level Level) string {
				b := newBench(level, seed)
				return fmt.Sprint(call(b), b.blocks, b.trials, b.floats, b.words)
			}
			want := outcome(Off)
			for _, level := range Supported()[1:] {
				if outcome(level) != want {
					t.Fatalf("%s differs on %v with seed %d", name, level, seed)
				}
			}
		}
	}
}

// The assembler would take these without a word, and they would run on any machine with AVX-512.
func TestAVX2KernelsUseNoRegisterOfAVX512(t *testing.T) {
	assembly, err := os.ReadFile("kernels_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	wide, checked := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`), 0
	for kernel := range strings.SplitSeq(string(assembly), "\nTEXT ·") {
		if name, _, _ := strings.Cut(kernel, "("); strings.HasSuffix(name, "AVX2") {
			if checked++; wide.MatchString(kernel) {
				t.Errorf("%s uses %s", name, wide.FindString(kernel))
			}
		}
	}
	if checked == 0 {
		t.Error("found no kernels")
	}
}

func TestAStreamIsSplitMix64(t *testing.T) {
	for i, want := range []uint64{6457827717110365317, 3203168211198807973, 9817491932198370423} {
		if got := Stream(1234567).Bits(i); got != want {
			t.Errorf("number %d is %d, want %d", i, got, want)
		}
	}
}

func TestPartnersAreUniformOverTheOthers(t *testing.T) {
	const size, draws = 5, 8000
	k, out := New(Fastest(), []float64{0}, []float64{1}), make([]uint64, Lanes)
	var counts [size][size]float64
	for draw := range draws {
		k.Partners(out, size, Stream(1).Child(draw), 0, 0, size, 0)
		for self, partner := range out[:size] {
			counts[self][partner]++
		}
	}
	for self := range size {
		for partner, count := range counts[self] {
			if self == partner && count > 0 || self != partner && math.Abs(count-draws/(size-1)) > 160 { // 4 sigma
				t.Errorf("learner %d met %d %v times in %d", self, partner, count, draws)
			}
		}
	}
}

func TestNormalsHaveMeanZeroAndVarianceOne(t *testing.T) {
	var sum, squares float64
	values := Floats(normals(10_000))
	for _, z := range values {
		sum, squares = sum+z, squares+z*z
	}
	if n := float64(len(values)); math.Abs(sum/n) > 0.015 || math.Abs(squares/n-1) > 0.02 { // 4 sigma
		t.Errorf("mean %v, variance %v", sum/n, squares/n)
	}
}

func TestTheOrderOfScores(t *testing.T) {
	inf := math.Inf(1)
	ranked := []Score{NewScore(-inf, 0), NewScore(1, 0), NewScore(inf, 0), NewScore(-9, 0.1), NewScore(0, 0.1),
		NewScore(-9, 2), NewScore(inf, inf), NewScore(0, math.NaN())}
	for i, a := range ranked {
		for j, b := range ranked {
			if a.Better(b, 0) != (i < j) {
				t.Errorf("%v better than %v: %v", a, b, i >= j)
			}
			if tied := a.Violation == b.Violation && a.Violation > 0; !tied && a.Key(0) < b.Key(0) != (i < j) {
				t.Errorf("the keys of %v and %v are out of order", a, b)
			}
		}
	}
	if !NewScore(-9, 0.1).Better(NewScore(1, 0), 0.1) {
		t.Error("a violation within the slack was not forgiven")
	}
}

func TestAnArenaGivesZerosThatOverlapNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var arena Arena
	for range 30 {
		arena.Reset()
		for range 12 {
			if random.IntN(3) == 0 {
				arena.Gap()
			}
			floats := Take[float64](&arena, random.IntN(1<<random.IntN(17)))
			for i, v := range floats {
				if floats[i] = 1; v != 0 {
					t.Fatal("got memory that is in use or not cleared")
				}
			}
		}
	}
}
