package diagrams

import "math"

// Colours. Shapes differ too, so nothing depends on colour alone.
const (
	inkColour    = "#1f2933"
	lineColour   = "#52606d"
	unusedColour = "#9aa5b1"
	panelColour  = "#f7f8fa"
)

// paint is the colours of one kind of state.
type paint struct{ fill, stroke string }

var paints = map[string]paint{
	"action":   {"#e8f0fb", "#3d6cb3"},
	"decision": {"#fff4d6", "#b7791f"},
	"final":    {"#e3f5e6", "#2f7d43"},
	"nested":   {"#f0e9fb", "#6f4bb3"},
}

// font lists faces whose letters are equally wide, so that text stays centred wherever an SVG is shown.
const font = "Arial,Helvetica,sans-serif"

// Sizes of text, in points.
const (
	titleSize = 16
	nameSize  = 13
	textSize  = 12
)

// lineWidth grows with the root of an edge's share, so that rare edges still differ.
func lineWidth(uses, most int) float64 {
	const (
		thinnest = 1
		thickest = 5
	)
	return thinnest + (thickest-thinnest)*math.Sqrt(float64(uses)/float64(most))
}
