package bench

import (
	"fmt"
	"image/color"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/plots"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
)

const (
	machineWidth vg.Length = 2.4
	peerWidth    vg.Length = 1.2
	// A title names the classes if that takes at most this many bytes.
	longestClassList = 45
)

var (
	// The colours of Okabe and Ito, which colour-blind readers can tell apart.
	palette = []color.RGBA{
		{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
		{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x77, 0x77, 0x77, 0xff},
	}
	dashes = [][]vg.Length{nil, {6, 3}, {2, 2}, {8, 2, 2, 2}}
)

// SaveDataProfile draws the share of the runs that each solver solves within each budget.
func (r *Results) SaveDataProfile(path string) error {
	chart := plots.New(r.title("Data profile"), strings.ToLower(r.unit())+" / (n+1)", "per cent solved")
	return drawProfiles(chart, r.dataProfiles(), float64(r.plan.Budget), path)
}

// SavePerformanceProfile draws the share of the runs that each solver solves within each multiple of the least cost.
func (r *Results) SavePerformanceProfile(path string) error {
	chart := plots.New(r.title("Performance profile"), strings.ToLower(r.unit())+" / the fewest that any solver shown needs", "per cent solved")
	profiles := performanceProfiles(r.drawn())
	widest := 1.0
	for _, p := range profiles {
		for _, ratio := range p.measures {
			if !math.IsInf(ratio, 1) {
				widest = max(widest, ratio)
			}
		}
	}
	return drawProfiles(chart, profiles, roundAbove(widest), path)
}

func (r *Results) title(kind string) string {
	var names []string
	for _, c := range r.classes() {
		names = append(names, show.Line(c.name))
	}
	classes := strings.Join(names, ", ")
	if len(classes) > longestClassList {
		classes = fmt.Sprint(len(names), " classes")
	}
	return fmt.Sprintf("%s: %s (%s), τ = %s", kind, classes, show.Count(len(r.problems), "problem"), tauText(r.plan.Tau))
}

func drawProfiles(chart *plot.Plot, profiles []profile, right float64, path string) error {
	right = max(right, 2)
	lines := make([]*plotter.Line, len(profiles))
	for i, p := range profiles {
		lines[i] = p.line(i, right)
		chart.Legend.Add(show.Line(p.solver), lines[i])
	}
	for i := range lines {
		chart.Add(lines[len(lines)-1-i]) // the machines lie on top
	}
	chart.X.Tick.Marker = plot.TickerFunc(roundTicks)
	chart.X.Scale = plot.LogScale{}
	chart.X.Min = 1
	chart.X.Max = right
	chart.Y.Tick.Marker = plot.ConstantTicks(ticksAt(0, 20, 40, 60, 80, 100))
	chart.Y.Min = 0
	chart.Y.Max = 101
	chart.Legend.ThumbnailWidth = 28
	chart.Legend.YOffs = 4
	return plots.Save(chart, path)
}

// line draws the profile from 1 to right, in the style of its place in the legend.
func (p profile) line(place int, right float64) *plotter.Line {
	corners := plotter.XYs{{X: 1}}
	for i, measure := range p.measures {
		if measure <= right {
			corners = append(corners, plotter.XY{X: max(measure, 1), Y: 100 * float64(i+1) / float64(len(p.measures))})
		}
	}
	line := &plotter.Line{XYs: append(corners, plotter.XY{X: right, Y: corners[len(corners)-1].Y}), StepStyle: plotter.PostStep}
	line.Color = palette[place%len(palette)]
	line.Dashes = dashes[place/len(palette)%len(dashes)]
	line.Width = machineWidth
	if p.recorded {
		line.Width = peerWidth
	}
	if p.solver == bestPerProblem {
		line.Color = color.Black
		line.Dashes = dashes[2]
	}
	return line
}

// roundAbove returns the first of 2, 5, 10, 20 and so on that is above a value, so that an axis ends on a tick.
func roundAbove(value float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(value)))
	for _, round := range []float64{2 * power, 5 * power} {
		if round > value {
			return round
		}
	}
	return 10 * power
}

// roundTicks marks 1, 2, 5, 10 and so on, or only the powers of ten on a long axis.
func roundTicks(_, right float64) []plot.Tick {
	const longAxis = 1e4
	var values []float64
	for power := 1.0; power <= right; power *= 10 {
		for _, value := range []float64{power, 2 * power, 5 * power} {
			if value <= right && (right <= longAxis || value == power) {
				values = append(values, value)
			}
		}
	}
	return ticksAt(values...)
}

func ticksAt(values ...float64) (ticks []plot.Tick) {
	for _, value := range values {
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'f', -1, 64)})
	}
	return ticks
}
