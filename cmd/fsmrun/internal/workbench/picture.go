package workbench

import (
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
)

// picture is the geometry of a flowchart. It holds numbers and plain text only, so no markup from Graphviz, which
// may have been given a stranger's trace, ever reaches a page.
type picture struct {
	States []figure `json:"states"` // in the order of the declaration
	Edges  []figure `json:"edges"`
	Start  figure   `json:"start"` // the dot and its arrow
}

// figure is one state or edge. Its points are flat lists of x and y.
type figure struct {
	Curves   [][]float64 `json:"curves,omitempty"` // a point, then three for each cubic Bézier piece
	Polygons [][]float64 `json:"polygons,omitempty"`
	Ellipses [][]float64 `json:"ellipses,omitempty"` // the centre and the radii
	Labels   []label     `json:"labels,omitempty"`
}

type label struct {
	Text   string  `json:"text" xml:",chardata"`
	X      float64 `json:"x" xml:"x,attr"`
	Y      float64 `json:"y" xml:"y,attr"`
	Size   float64 `json:"size" xml:"font-size,attr"`
	Anchor string  `json:"anchor" xml:"text-anchor,attr"`
	Weight string  `json:"weight,omitempty" xml:"font-weight,attr"`
}

// svgGroup is a <g> as Graphviz writes it.
type svgGroup struct {
	ID     string     `xml:"id,attr"`
	Groups []svgGroup `xml:"g"`
	Links  []svgGroup `xml:"a"`
	Labels []label    `xml:"text"`
	Paths  []struct {
		Data string `xml:"d,attr"`
	} `xml:"path"`
	Polygons []struct {
		Points string `xml:"points,attr"`
	} `xml:"polygon"`
	Ellipses []struct {
		X  float64 `xml:"cx,attr"`
		Y  float64 `xml:"cy,attr"`
		RX float64 `xml:"rx,attr"`
		RY float64 `xml:"ry,attr"`
	} `xml:"ellipse"`
}

// readPicture returns nil unless the SVG shows every state of the machine.
func readPicture(svg []byte, machine *engine.Declaration) *picture {
	var root svgGroup
	if xml.Unmarshal(svg, &root) != nil || len(root.Groups) == 0 {
		return nil
	}
	p := &picture{States: make([]figure, len(machine.States)), Edges: make([]figure, len(machine.Transitions))}
	for _, group := range root.Groups[0].Groups {
		kind, suffix, _ := strings.Cut(group.ID, "-")
		figures := map[string][]figure{"state": p.States, "edge": p.Edges}[kind]
		if i, err := strconv.Atoi(suffix); err == nil && i >= 0 && i < len(figures) {
			figures[i].add(group)
		} else if kind == "start" || suffix == "start" {
			p.Start.add(group)
		}
	}
	for _, state := range p.States {
		if len(state.Curves)+len(state.Polygons)+len(state.Ellipses) == 0 {
			return nil
		}
	}
	return p
}

func (f *figure) add(group svgGroup) {
	for _, path := range group.Paths {
		f.Curves = append(f.Curves, numbersIn(path.Data))
	}
	for _, polygon := range group.Polygons {
		f.Polygons = append(f.Polygons, numbersIn(polygon.Points))
	}
	for _, e := range group.Ellipses {
		if finite(e.X + e.Y + e.RX + e.RY) {
			f.Ellipses = append(f.Ellipses, []float64{e.X, e.Y, e.RX, e.RY})
		}
	}
	for _, l := range group.Labels {
		if finite(l.X + l.Y + l.Size) {
			f.Labels = append(f.Labels, l)
		}
	}
	for _, inner := range append(group.Groups, group.Links...) {
		f.add(inner)
	}
}

var decimal = regexp.MustCompile(`-?\d+(\.\d+)?`)

func numbersIn(text string) []float64 {
	numbers := []float64{}
	for _, digits := range decimal.FindAllString(text, -1) {
		if number, err := strconv.ParseFloat(digits, 64); err == nil {
			numbers = append(numbers, number)
		}
	}
	return numbers
}
