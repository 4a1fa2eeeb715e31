package plots

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

const (
	// Values that span this factor are drawn on a log scale.
	logFrom = 100
	// The value itself is drawn if that hides no more than this many decades of the approach to the answer.
	hiddenDecades = 4
	// The share of the height that is left free for the legend, which has up to four lines.
	headroom = 0.36
	// A linear axis holds values up to this size without overflow.
	largest = 1e300
)

// valueAxis maps values to heights. A log scale is drawn as the logarithm on a linear axis, which cannot overflow.
type valueAxis struct {
	label     string
	log       bool
	origin    float64 // on a log scale, heights are distances from this value
	low, high float64
}

// chooseAxis prefers the value itself on a log scale, then its distance from the answer, then a linear scale.
func chooseAxis(all, best []mark, maximize bool) valueAxis {
	if len(all) == 0 {
		return valueAxis{label: "objective", high: 1}
	}
	plain := valueAxis{label: "objective (log scale)", log: true}.fitted(all)
	negative := slices.ContainsFunc(all, func(m mark) bool { return m.f < 0 })
	if len(best) == 0 {
		if !negative && plain.spansDecades() {
			return plain
		}
		return valueAxis{label: "objective"}.fitted(all)
	}
	answer := best[len(best)-1].f
	gap := valueAxis{label: fmt.Sprintf("distance of the objective from %.10g (log scale)", answer), log: true, origin: answer}.fitted(all)
	switch {
	case !negative && !maximize && plain.spansDecades() && math.Log10(answer) <= gap.low+hiddenDecades:
		return plain
	case gap.spansDecades():
		return gap
	}
	return valueAxis{label: "objective"}.fitted(all)
}

func (a valueAxis) spansDecades() bool { return a.high-a.low >= math.Log10(logFrom) }

func (a valueAxis) height(f float64) float64 {
	f = min(max(f, -largest), largest)
	if a.log {
		return math.Log10(math.Abs(f - min(max(a.origin, -largest), largest)))
	}
	return f
}

func (a valueAxis) fitted(marks []mark) valueAxis {
	a.low = math.Inf(1)
	a.high = math.Inf(-1)
	for _, m := range marks {
		if h := a.height(m.f); !math.IsInf(h, 0) {
			a.low = min(a.low, h)
			a.high = max(a.high, h)
		}
	}
	if !a.log && a.high-a.low <= 1e-12*math.Abs(a.low) {
		spread := max(1, math.Abs(a.low)) / 10
		a.low = a.low - spread
		a.high = a.high + spread
	}
	return a
}

// place puts a distance of 0 at the bottom, and a failure at the top.
func (a valueAxis) place(marks []mark) plotter.XYs {
	points := make(plotter.XYs, len(marks))
	for i, m := range marks {
		points[i] = plotter.XY{X: float64(m.at), Y: max(a.height(m.f), a.low-a.gutter())}
		if math.IsNaN(m.f) {
			points[i].Y = a.high + a.gutter()
		}
	}
	return points
}

func (a valueAxis) gutter() float64 { return (a.high - a.low) / 25 }

func (a valueAxis) apply(axis *plot.Axis) {
	axis.Min = a.low - 1.5*a.gutter()
	axis.Max = a.high + a.gutter() + headroom*(a.high-a.low)
	if a.log {
		axis.Tick.Marker = plot.TickerFunc(decades)
	}
}

// evenTicks are gonum's with other labels. Its own can be so short that 100, 100.05 and 100.1 all read 1e+02.
func evenTicks(low, high float64) []plot.Tick {
	const (
		spareDigits = 3
		shownInFull = 15
	)
	ticks := plot.DefaultTicks{}.Ticks(low, high)
	for i, tick := range ticks {
		if tick.IsMinor() {
			continue
		}
		rounded := 0.0
		if digits := spareDigits + math.Ceil(math.Log10(math.Abs(tick.Value)/(high-low))); digits > 0 {
			rounded, _ = strconv.ParseFloat(strconv.FormatFloat(tick.Value, 'g', int(digits), 64), 64) // it is a number
		}
		ticks[i].Label = strconv.FormatFloat(rounded, 'g', shownInFull, 64)
	}
	return ticks
}

func decades(low, high float64) (ticks []plot.Tick) {
	const maxTicks = 9
	every := math.Ceil((high - low) / maxTicks)
	for power := every * math.Ceil(low/every); power <= high; power += every {
		ticks = append(ticks, plot.Tick{Value: power, Label: "1e" + strconv.Itoa(int(power))})
	}
	return ticks
}
