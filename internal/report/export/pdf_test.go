package export

import (
	"bytes"
	"image"
	"image/png"
	"os/exec"
	"testing"
	"unicode"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/chart"
	"github.com/tlbo-mpi/tlbo-mpi/internal/testenv"
)

func TestGlyphWidthsAreTheFonts(t *testing.T) {
	for r := range unicode.MaxRune {
		if got, known := chart.GlyphWidth(r); known {
			want, err := sans().GlyphAdvance(nil, glyph(r), chart.UnitsPerEm, 0)
			if err != nil || glyph(r) == 0 || got != int(want) {
				t.Errorf("%q is %d wide; the font says %d, %v", r, got, want, err)
			}
		}
	}
	for _, r := range "Az09 éŁΩέПё–…−∞≤≥" {
		if _, known := chart.GlyphWidth(r); !known {
			t.Errorf("%q has no width", r)
		}
	}
}

func TestPDFFallsBackOnlyWhereItMust(t *testing.T) {
	const european = "Résumé Ωμέγα Привет −1"
	for text, want := range map[string]string{european: european, "圧力": "p", "לחץ": "p"} {
		if got := drawable(chart.Name{Text: text, Fallback: "p"}); got != want {
			t.Errorf("%q is drawn as %q; want %q", text, got, want)
		}
	}
}

func TestPDFInAViewer(t *testing.T) {
	const red = 0xff0000
	f := chart.Figure{
		Title: chart.Name{Text: "Ωμέγα"}, X: chart.Linear("x", 0, 1), Y: chart.Linear("y", 0, 1), Width: 200, Height: 200,
		Draw: func(a chart.Area) { a.Marks(chart.Pen{Shape: chart.Dot, Colour: red}, chart.Point{X: 0.9, Y: 0.9}) },
	}
	var pdf, complaints bytes.Buffer
	if err := writePDF(&pdf, &f); err != nil {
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
