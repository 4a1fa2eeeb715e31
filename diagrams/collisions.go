package diagrams

import (
	"context"
	"encoding/json"
	"math"
	"slices"
)

// A larger chart is laid out once, since each further layout would take seconds.
const maxRespacedEdges = 120

// spacing is room that is added between nodes and between ranks, in inches.
type spacing struct{ nodes, ranks float64 }

var spacings = []spacing{
	{0, 0}, {0.1, 0}, {0.2, 0}, {0, 0.06}, {0.1, 0.06}, {0.3, 0}, {0.2, 0.06}, {0.4, 0},
	{0.1, 0.12}, {0.3, 0.06}, {0.2, 0.12}, {0.3, 0.12}, {0.4, 0.12}, {0.2, 0.2}, {0.4, 0.2},
}

// clearest returns the DOT of the tightest spacing with the fewest collisions. Graphviz now and then leads an edge
// through a label or along the side of a box, and a little more room makes it choose another way.
func (c Chart) clearest(ctx context.Context) string {
	best := c.DOT()
	fewest := math.MaxInt
	for _, more := range spacings {
		source := c.spaced(more)
		l, err := layOut(ctx, source)
		if err != nil {
			break // drawing will report it
		}
		if count := l.collisions(); count < fewest {
			best = source
			fewest = count
		}
		if fewest == 0 {
			break
		}
	}
	return best
}

// layout is what Graphviz's JSON says of where things are drawn, in points.
type layout struct {
	Objects []struct {
		ID      int       `json:"_gvid"`
		Shape   string    `json:"shape"`
		Outline []drawing `json:"_draw_"`
	} `json:"objects"`
	Edges []struct {
		Tail  int       `json:"tail"`
		Head  int       `json:"head"`
		Line  []drawing `json:"_draw_"`
		Label []drawing `json:"_ldraw_"`
	} `json:"edges"`
}

type drawing struct {
	Op     string  `json:"op"`
	Points []point `json:"points"`
	At     point   `json:"pt"` // the middle of a text's baseline
	Width  float64 `json:"width"`
}

type point [2]float64

func layOut(ctx context.Context, source string) (l layout, err error) {
	text, err := runDot(ctx, source, "-Tjson")
	if err == nil {
		err = json.Unmarshal(text, &l)
	}
	return l, err
}

// collisions counts the labels that an edge runs through, and the boxes that another box's edge grazes.
func (l layout) collisions() (count int) {
	const (
		clearance    = 3
		blank        = 4 // at each end of a label
		letterHeight = 8
	)
	for _, edge := range l.Edges {
		line := sample(edge.Line)
		for _, labelled := range l.Edges {
			for _, text := range labelled.Label {
				reach := text.Width/2 - blank
				corners := []point{{text.At[0] - reach, text.At[1]}, {text.At[0] + reach, text.At[1] + letterHeight}}
				if text.Op == "T" && enters(line, corners, 0) {
					count++
				}
			}
		}
		for _, node := range l.Objects {
			isNear := func(outline drawing) bool { return enters(line, outline.Points, clearance) }
			if node.Shape == "box" && node.ID != edge.Tail && node.ID != edge.Head && slices.ContainsFunc(node.Outline, isNear) {
				count++
			}
		}
	}
	return count
}

// sample returns points along an edge's cubic Bézier curves.
func sample(drawings []drawing) (line []point) {
	const perCurve = 40
	for _, d := range drawings {
		for p := d.Points; len(p) >= 4; p = p[3:] {
			for i := range perCurve + 1 {
				t := float64(i) / perCurve
				s := 1 - t
				along := func(k int) float64 { return s*s*s*p[0][k] + 3*s*s*t*p[1][k] + 3*s*t*t*p[2][k] + t*t*t*p[3][k] }
				line = append(line, point{along(0), along(1)})
			}
		}
	}
	return line
}

// enters reports whether the line comes within a margin of the rectangle around the corners.
func enters(line, corners []point, margin float64) bool {
	low := point{math.Inf(1), math.Inf(1)}
	high := point{math.Inf(-1), math.Inf(-1)}
	for _, corner := range corners {
		low = point{min(low[0], corner[0]-margin), min(low[1], corner[1]-margin)}
		high = point{max(high[0], corner[0]+margin), max(high[1], corner[1]+margin)}
	}
	return slices.ContainsFunc(line, func(p point) bool { return low[0] < p[0] && p[0] < high[0] && low[1] < p[1] && p[1] < high[1] })
}
