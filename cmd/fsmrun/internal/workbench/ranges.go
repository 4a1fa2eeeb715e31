package workbench

import (
	"cmp"
	"math"
)

const (
	// The first evaluations show the scale on which a machine begins: for a simplex, its vertices and first reflection.
	openingPoints = 4
	// A point farther from the middle than this many times the way from the start to the answer is an excursion.
	farthestShown = 1.2
	// Bounds are shown if the search has covered this share of the room between them.
	worthBounds = 0.4
	margin      = 0.1
)

func finite(value float64) bool { return math.Abs(value) < math.Inf(1) }

type interval struct{ low, high float64 }

var nothing = interval{math.Inf(1), math.Inf(-1)}

func (i interval) with(value float64) interval {
	if finite(value) {
		return interval{min(i.low, value), max(i.high, value)}
	}
	return i
}

// Halves do not overflow.
func (i interval) middle() float64 { return i.low/2 + i.high/2 }
func (i interval) radius() float64 { return max(i.high/2-i.low/2, 0) }

func around(middle, radius float64) interval {
	const largest = math.MaxFloat64 / 2
	return interval{max(middle-radius, -largest), min(middle+radius, largest)}
}

// rangesOf returns, for each variable, the interval in which the search took place. It holds the start and the answer.
// It holds the other points too if they are all that there is to see.
func rangesOf(p progress, stated problemView, variables []int, hasContours bool) []reals {
	core, reach := coreOf(p.Points, pick(stated.Start, variables))
	lower := pick(stated.Lower, variables)
	upper := pick(stated.Upper, variables)
	ranges := make([]reals, len(variables))
	for i, seen := range core {
		isNear := func(x float64) bool { return math.Abs(x-core[i].middle()) <= 2*farthestShown*reach }
		roamed := seen
		for _, point := range p.Points {
			x := point[pointColumns+i]
			roamed = roamed.with(x)
			if isNear(x) && (point[columnRecord] == 1 || !hasContours) {
				seen = seen.with(x)
			}
		}
		for _, corner := range p.Path {
			if isNear(corner[1+i]) {
				seen = seen.with(corner[1+i])
			}
		}
		shown := around(seen.middle(), (1+2*margin)*cmp.Or(seen.radius(), min(roamed.radius(), reach), reach, max(1, math.Abs(seen.middle()))))
		if bounds := (interval{lower[i], upper[i]}); roamed.radius() > worthBounds*bounds.radius() {
			shown = around(bounds.middle(), (1+margin)*bounds.radius())
		}
		ranges[i] = reals{shown.low, shown.high}
		if lower[i] < upper[i] { // nothing happens beyond a bound
			room := margin * shown.radius()
			ranges[i] = reals{max(shown.low, lower[i]-room), min(shown.high, upper[i]+room)}
		}
	}
	return ranges
}

// coreOf returns what must be shown of each variable, and how far around that to look.
func coreOf(points []reals, start reals) (core []interval, reach float64) {
	must := []reals{start}
	var answer reals
	for i, point := range points {
		if i < openingPoints {
			must = append(must, point[pointColumns:])
		}
		if point[columnRecord] == 1 {
			answer = point[pointColumns:]
		}
	}
	widest := 0.0
	for i := range start {
		seen := nothing
		for _, x := range append(must, answer) {
			if x != nil {
				seen = seen.with(x[i])
			}
		}
		if seen == nothing {
			seen = interval{}
		}
		widest = max(widest, seen.radius())
		core = append(core, seen)
	}
	return core, widest
}
