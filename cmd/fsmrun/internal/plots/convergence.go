package plots

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// These stay apart for colour-blind readers, and each kind of point has its own shape too.
var (
	blue   = color.RGBA{0x00, 0x72, 0xb2, 0xff}
	sky    = color.RGBA{0x86, 0xb9, 0xdb, 0xff}
	orange = color.RGBA{0xd5, 0x5e, 0x00, 0xff}
	grey   = color.Gray{0x55}
	faint  = color.Gray{0xe6}
)

// Save draws the value of each evaluation, and the best feasible value so far.
func (c *Convergence) Save(path string) error {
	chart, err := c.chart()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return Save(chart, path)
}

func (c *Convergence) chart() (*plot.Plot, error) {
	axis := chooseAxis(slices.Concat(c.feasible.marks(), c.infeasible.marks(), c.best.marks()), c.best.marks(), c.maximize)
	chart := New(c.title, "evaluations", axis.label)
	for _, kind := range []struct {
		name  string
		marks []mark
		style draw.GlyphStyle
	}{
		{"feasible", c.feasible.marks(), draw.GlyphStyle{Color: sky, Radius: 1.8, Shape: draw.CircleGlyph{}}},
		{"infeasible", c.infeasible.marks(), draw.GlyphStyle{Color: orange, Radius: 2.2, Shape: draw.CrossGlyph{}}},
		{"failed (drawn at the top)", c.failed.marks(), draw.GlyphStyle{Color: grey, Radius: 2.5, Shape: draw.TriangleGlyph{}}},
	} {
		if len(kind.marks) == 0 {
			continue
		}
		points, err := plotter.NewScatter(axis.place(kind.marks))
		if err != nil {
			return nil, err
		}
		points.GlyphStyle = kind.style
		chart.Add(points)
		chart.Legend.Add(kind.name, points)
	}
	if err := c.addBest(chart, axis); err != nil {
		return nil, err
	}
	chart.X.Min = 0
	chart.X.Max = float64(c.count + 1)
	chart.Legend.Top = true
	axis.apply(&chart.Y)
	return chart, nil
}

func (c *Convergence) addBest(chart *plot.Plot, axis valueAxis) error {
	best := c.best.marks()
	if len(best) == 0 {
		return nil
	}
	line, err := plotter.NewLine(axis.place(append(best, mark{c.count, best[len(best)-1].f})))
	if err != nil {
		return err
	}
	line.Width = vg.Points(1.8)
	line.StepStyle = plotter.PostStep
	line.Color = blue
	chart.Add(line)
	chart.Legend.Add("best feasible so far", line)
	return nil
}
