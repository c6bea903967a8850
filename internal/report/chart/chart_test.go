package chart

import (
	"strings"
	"testing"
)

func TestTicks(t *testing.T) {
	for want, axis := range map[string]Axis{
		"0.1 0.2 0.3 0.4 0.5":    Linear("", 0.05, 0.55),
		"-1e308 0 1e308":         Linear("", -1.79e308, 1.79e308),
		"3":                      Linear("", 3, 3),
		"1 2":                    Counting("", 1, 2),
		"0 100k 200k 300k 400k":  Counting("", 0, 480240),
		"0 0.5M 1M 1.5M 2M 2.5M": Counting("", 0, 2.5e6),
		"10^-3 10^-2 10^-1":      Logarithmic("", 1e-3, 1e-1),
	} {
		var labels []string
		for _, tick := range axis.Ticks {
			labels = append(labels, strings.TrimSuffix(tick.Label+"^"+tick.Exponent, "^"))
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got the ticks %s; want %s", got, want)
		}
	}
}

func TestLabelsThatWouldTouchAreLeftOut(t *testing.T) {
	for width, want := range map[float64]int{150: 3, 600: 6} {
		var svg strings.Builder
		f := Figure{X: Linear("", 1000000, 1000005), Width: width, Height: 100, Draw: func(Area) {}}
		if err := f.WriteSVG(&svg); err != nil {
			t.Fatal(err)
		}
		if got := strings.Count(svg.String(), ">100000"); got != want {
			t.Errorf("a figure %v wide has %d labels; want %d", width, got, want)
		}
	}
}
