package plots

import (
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas draws text beyond ASCII as shapes. gonum would write its UTF-8 bytes in a font that reads them as
// Windows-1252, so that τ came out as Ï„.
type pdfCanvas struct{ vg.CanvasWriterTo }

func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		c.CanvasWriterTo.FillString(face, at, text)
		return
	}
	for _, letter := range text {
		if shape := outline(face, at, letter); len(shape) > 0 {
			c.Fill(shape)
		}
		at.X += face.Width(string(letter))
	}
}

// outline returns the shape of a letter whose baseline begins at a point. One that the font lacks is a box.
func outline(face font.Face, at vg.Point, letter rune) (shape vg.Path) {
	em := fixed.I(int(face.Face.UnitsPerEm()))
	glyph, _ := face.Face.GlyphIndex(nil, letter)           // on an error, it is the box
	segments, _ := face.Face.LoadGlyph(nil, glyph, em, nil) // on an error, there are none
	scale := face.Font.Size / vg.Length(em)
	var pen vg.Point
	for _, segment := range segments {
		var p [len(segment.Args)]vg.Point
		for i, corner := range segment.Args {
			p[i] = at.Add(vg.Point{X: vg.Length(corner.X), Y: -vg.Length(corner.Y)}.Scale(scale))
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			shape.Move(p[0])
		case sfnt.SegmentOpLineTo:
			shape.Line(p[0])
		case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
			shape.CubeTo(pen.Add(p[0].Sub(pen).Scale(2.0/3)), p[1].Add(p[0].Sub(p[1]).Scale(2.0/3)), p[1])
		case sfnt.SegmentOpCubeTo:
			shape.CubeTo(p[0], p[1], p[2])
		}
		pen = shape[len(shape)-1].Pos
	}
	return shape
}
