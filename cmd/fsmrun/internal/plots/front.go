package plots

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem/front"
)

const (
	// With more than two objectives, each pair gets a square of this side.
	pairSide     = 7 * vg.Centimeter
	titleHeight  = 9 * vg.Millimeter
	longestLabel = 36
	// The axes reach this fraction of the front's range beyond it.
	frontMargin = 0.06
)

// frontLayer is points of one kind, each with all its objectives.
type frontLayer struct {
	name   string
	points [][]float64
	style  draw.GlyphStyle
}

// Save draws the front: one chart for two objectives, and one for each pair of more.
func (f *Front) Save(path string) error {
	title := f.title
	result := f.result
	if result.Objectives == nil {
		return nil // the run never began
	}
	if len(result.Front) == 0 {
		return Save(New(title+": no feasible point", axisLabel(result.Objectives[0]), axisLabel(result.Objectives[1])), path)
	}
	layers := frontLayers(result)
	side := len(result.Objectives) - 1
	charts := make([][]*plot.Plot, side)
	for row := range charts {
		charts[row] = make([]*plot.Plot, side)
		for column := range row + 1 {
			chart, err := pairChart(result.Objectives, layers, column, row+1)
			if err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
			charts[row][column] = chart
		}
	}
	heading := New(title, "", "")
	legend := heading.Legend
	legend.Top = true
	for _, layer := range layers {
		legend.Add(layer.name, &plotter.Scatter{GlyphStyle: layer.style})
	}
	across := max(width, vg.Length(side)*pairSide)
	up := height
	if side > 1 {
		up = across
	}
	return savePage(path, across, up, func(page draw.Canvas) {
		page.FillText(heading.Title.TextStyle, vg.Point{X: page.Center().X, Y: page.Max.Y}, title)
		page = draw.Crop(page, 0, 0, 0, -titleHeight)
		legend.Draw(page)
		if side == 1 {
			page = draw.Crop(page, 0, legend.Rectangle(page).Min.X-legend.Rectangle(page).Max.X-margin, 0, 0)
		}
		tiles := plot.Align(charts, draw.Tiles{Rows: side, Cols: side, PadX: margin, PadY: margin}, page)
		for row := range charts {
			for column := range row + 1 {
				charts[row][column].Draw(tiles[row][column])
			}
		}
	})
}

func frontLayers(result machines.Tradeoffs) []frontLayer {
	var all, ends [][]float64
	for i := 0; i < len(result.Front); i += 1 + len(result.Front)/maxMarks {
		all = append(all, result.Front[i].F)
	}
	for _, objective := range result.Objectives {
		ends = append(ends, result.Front[objective.Best].F)
	}
	radius := vg.Length(2.4)
	if len(all) > 100 {
		radius = 1.4
	}
	return []frontLayer{
		{"front, " + show.Count(len(result.Front), "point"), all, draw.GlyphStyle{Color: blue, Radius: radius, Shape: draw.CircleGlyph{}}},
		{"best in one objective", ends, draw.GlyphStyle{Color: grey, Radius: 5, Shape: draw.SquareGlyph{}}},
		{"compromise", [][]float64{result.Front[result.Compromise].F}, draw.GlyphStyle{Color: orange, Radius: 6, Shape: draw.PyramidGlyph{}}},
	}
}

func pairChart(objectives []machines.Objective, layers []frontLayer, across, up int) (*plot.Plot, error) {
	chart := New("", axisLabel(objectives[across]), axisLabel(objectives[up]))
	var all [][]float64
	for _, layer := range layers {
		var pairs plotter.XYs
		for _, p := range layer.points {
			pairs = append(pairs, plotter.XY{X: drawable(p[across]), Y: drawable(p[up])})
		}
		marks, err := plotter.NewScatter(pairs)
		if err != nil {
			return nil, err
		}
		marks.GlyphStyle = layer.style
		chart.Add(marks)
		all = slices.Concat(all, layer.points)
	}
	low, high := front.Extent(all)
	span(&chart.X, drawable(low[across]), drawable(high[across]))
	span(&chart.Y, drawable(low[up]), drawable(high[up]))
	return chart, nil
}

// drawable keeps a value within the sizes for which gonum can place ticks.
func drawable(v float64) float64 { return min(max(v, -1e150), 1e150) }

func span(axis *plot.Axis, low, high float64) {
	room := max(frontMargin*(high-low), 1e-9*math.Abs(low), 1e-150)
	if low == high {
		room = max(1, frontMargin*math.Abs(low))
	}
	axis.Min = low - room
	axis.Max = high + room
}

func axisLabel(objective machines.Objective) string {
	name := []rune(show.Line(objective.Name))
	if len(name) > longestLabel {
		name = append(name[:longestLabel-1], '…')
	}
	if objective.Maximize {
		return string(name) + " (max)"
	}
	return string(name) + " (min)"
}
