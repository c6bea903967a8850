package chart

import (
	"bytes"
	"io"

	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/tlbo-mpi/tlbo-mpi/internal/report/display"
)

// vgsvg names one font. Arial and Helvetica have the same widths, for viewers that lack it.
const (
	oneFont      = `style="font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;`
	fontFamilies = `style="font-family:Liberation Sans,Arial,Helvetica,sans-serif;`
)

// WriteSVG writes the figure as SVG. Its text stays text, which the viewer draws in any script.
func (f *Figure) WriteSVG(w io.Writer) error {
	var svg bytes.Buffer
	canvas := render(f, vgsvg.New, func(n Name) string { return display.Text(n.Text) })
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	_, err := w.Write(bytes.ReplaceAll(svg.Bytes(), []byte(oneFont), []byte(fontFamilies)))
	return err
}
