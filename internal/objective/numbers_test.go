package objective

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAnswersThatRealProgramsPrint(t *testing.T) {
	for text, want := range map[string]string{
		"1 2":                     "1 2",
		"  1.0D+02\t-2.5d-1\r":    "100 -0.25",
		"1.0-100 -0.25+101":       "1e-100 -2.5e+100",
		"1.5Q0,+.5":               "1.5 0.5",
		"inf, -Infinity,":         "+Inf -Inf",
		"1e999 1e-999":            "+Inf 0",
		"-nan(ind) NA":            "NaN NaN",
		"-nan":                    "NaN 0",
		"[1.0, 2.0]":              "1 2",
		"(1., 0x1.8p1)":           "1 3",
		byteOrderMark + "7E0 8e0": "7 8",
	} {
		out := make([]float64, 2)
		if f := parseAnswer([]byte(text), out); f != nil || written(out) != want {
			t.Errorf("%q: got %v, %v; want %s", text, out, f, want)
		}
	}
}

func TestGarbageIsNoAnswer(t *testing.T) {
	for _, text := range []string{
		"", "1", "1 2 3", "cost: 1", "1 ******", "2024-100 1", "1.0-2 1", "1.5D 1", "[1] 2", "1 2ms", "done 1",
	} {
		if out := make([]float64, 2); parseAnswer([]byte(text), out) == nil {
			t.Errorf("%q was read as %v", text, out)
		}
	}
}

func TestPointsRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	x := []float64{math.Copysign(0, -1), 5e-324, math.MaxFloat64, 1e17 + 16, 0.1}
	for len(x) < 10_000 {
		if v := math.Float64frombits(random.Uint64()); !math.IsNaN(v) {
			x = append(x, v)
		}
	}
	back := make([]float64, len(x))
	if f := parseAnswer(appendPoint(nil, x), back); f != nil {
		t.Fatal(f)
	}
	for j := range x {
		if math.Float64bits(back[j]) != math.Float64bits(x[j]) {
			t.Errorf("%v came back as %v", x[j], back[j])
		}
	}
	if got := written([]float64{3, 25e6, -0.5}); got != "3 25000000 -0.5" {
		t.Errorf("whole numbers are written as %s", got)
	}
}

func FuzzAnswer(f *testing.F) {
	f.Add("[1.0D+02, 1.0-100]")
	f.Add("-nan(ind) inf")
	f.Fuzz(func(t *testing.T, text string) {
		out, again := make([]float64, 2), make([]float64, 2)
		if parseAnswer([]byte(text), out) != nil {
			return
		}
		if parseAnswer(appendPoint(nil, out), again) != nil || written(again) != written(out) {
			t.Errorf("%v came back as %v", out, again)
		}
	})
}
