package plots

import (
	"testing"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// inked keeps what a canvas is asked to draw.
type inked struct {
	vg.CanvasWriterTo
	texts  []string
	shapes []vg.Path
}

func (c *inked) FillString(_ font.Face, _ vg.Point, text string) { c.texts = append(c.texts, text) }
func (c *inked) Fill(shape vg.Path)                              { c.shapes = append(c.shapes, shape) }

func TestPDFDrawsTextBeyondASCIIAsShapes(t *testing.T) {
	if canvas, err := newCanvas("pdf", width, height); err != nil {
		t.Fatal(err)
	} else if _, is := canvas.(pdfCanvas); !is {
		t.Fatalf("a PDF is drawn on a %T", canvas)
	}
	const (
		text = "τ = é"
		size = 10
	)
	page := new(inked)
	face := font.DefaultCache.Lookup(font.Font{Typeface: "Liberation", Variant: "Sans"}, size)
	pdfCanvas{page}.FillString(face, vg.Point{}, "plain")
	pdfCanvas{page}.FillString(face, vg.Point{}, text)
	if len(page.texts) != 1 || page.texts[0] != "plain" || len(page.shapes) != 3 {
		t.Fatalf("it wrote %q and %d shapes", page.texts, len(page.shapes))
	}
	for _, corner := range page.shapes[2] {
		if at := corner.Pos; at.X < face.Width("τ = ") || at.X > face.Width(text) || at.Y < -size/10 || at.Y > size {
			t.Errorf("the last letter reaches %v", at)
		}
	}
}
