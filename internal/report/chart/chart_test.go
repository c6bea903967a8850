package chart

import (
	"bytes"
	"image"
	"image/png"
	"os/exec"
	"strings"
	"testing"

	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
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

func TestPDFFallsBackOnlyWhereItMust(t *testing.T) {
	const european = "Résumé Ωμέγα Привет −1"
	for text, want := range map[string]string{european: european, "圧力": "p", "לחץ": "p"} {
		if got := drawable(Name{Text: text, Fallback: "p"}); got != want {
			t.Errorf("%q is drawn as %q; want %q", text, got, want)
		}
	}
}

func TestPDFInAViewer(t *testing.T) {
	const red = 0xff0000
	f := Figure{
		Title: Name{Text: "Ωμέγα"}, X: Linear("x", 0, 1), Y: Linear("y", 0, 1), Width: 200, Height: 200,
		Draw: func(a Area) { a.Marks(Pen{Shape: Dot, Colour: red}, Point{0.9, 0.9}) },
	}
	var pdf, complaints bytes.Buffer
	if err := f.WritePDF(&pdf); err != nil {
		t.Fatal(err)
	}
	viewer := exec.Command(testenv.Need(t, "pdftoppm"), "-png", "-r", "72", "-")
	viewer.Stdin, viewer.Stderr = &pdf, &complaints
	output, err := viewer.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatal(err, complaints.String())
	}
	picture, err := png.Decode(bytes.NewReader(output))
	if err != nil {
		t.Fatal(err)
	}
	count := func(area image.Rectangle, matches func(r, g uint32) bool) (n int) {
		for y := area.Min.Y; y < area.Max.Y; y++ {
			for x := area.Min.X; x < area.Max.X; x++ {
				if r, g, _, _ := picture.At(x, y).RGBA(); matches(r>>8, g>>8) {
					n++
				}
			}
		}
		return n
	}
	title := count(image.Rect(0, 0, 50, 20), func(r, _ uint32) bool { return r < 160 })
	dot := count(image.Rect(150, 25, 200, 60), func(r, g uint32) bool { return r > 200 && g < 128 })
	if title < 30 || dot < 8 || dot > 20 {
		t.Errorf("the title has %d dark pixels and the dot %d red ones", title, dot)
	}
}
