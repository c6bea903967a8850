package display

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestExamples(t *testing.T) {
	for _, c := range [][2]string{
		{Number(6059.714335), "6059.714"},
		{Number(-1.23456e-200), "-1.235e-200"},
		{Number(9999999.9), "1e7"},
		{Number(1200.0), "1200"},
		{Number(math.Copysign(0, -1)), "0"},
		{Number(math.MaxFloat64), "1.798e308"},
		{Number(math.Inf(-1)), "-∞"},
		{Number(math.NaN()), None},
		{Plural(1, "run"), "1 run"},
		{Plural(1234567, "run"), "1,234,567 runs"},
		{Time(0.01234), "12.3 ms"},
		{Time(5400), "90 min"},
		{Text("a\tb\x1b[0m\u202e\xff"), "a b�[0m��"},
		{Shorten("abcde", 5), "abcde"},
		{Shorten("abcdef", 5), "abcd…"},
		{Shorten("圧力容器", 6), "圧力…"},
		{Shorten("e\u0301e\u0301e\u0301", 2), "e\u0301…"},
		{List([]string{"a", "b", "c"}, 2), "a, b and 1 more"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q; want %q", c[0], c[1])
		}
	}
}

func TestExactReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 4000 {
		v := math.Ldexp(random.NormFloat64(), i%2090-1074)
		if back, err := strconv.ParseFloat(Exact(v), 64); err != nil || back != v {
			t.Fatalf("%v was written %s", v, Exact(v))
		}
	}
}
