package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// Probes are this many times n+5 evaluations apart at first, and further after each that finds nothing.
	firstProbeGap = 3.0
	probeGapRise  = 2.0
	// With each halving, the curvature that a bend suggests stays the same if it is smooth, and doubles at a kink.
	// It must grow by the first factor, and then by the second each time.
	halvings    = 5
	firstGrowth = 1.2
	bendGrowth  = 1.6
	// Over two halvings a kink's bend fades to about a quarter. One that keeps more than this may be noise.
	kinkFading = 0.4
)

// probes is when the search has looked for kinks.
type probes struct {
	last  int // the run's count of requests
	count int
}

// ProbeIsDue says whether a step has gone uphill, and it is long enough since the last probe.
func (s *Search) ProbeIsDue() engine.Event {
	gap := int((firstProbeGap + probeGapRise*float64(s.probes.count)) * float64(s.n+5))
	return engine.Answer(!s.missed.Failed() && !s.inNoise() && s.task.Requests()-s.probes.last > gap)
}

// Probe closes in on the sharpest bend along the step that went uphill. A smooth bend flattens; a kink or noise does not.
func (s *Search) Probe() engine.Event {
	fading, sharp := s.zoom()
	s.probes.last = s.task.Requests()
	switch {
	case !sharp:
		return Smooth
	case fading < kinkFading:
		return s.end(merit.Rough)
	}
	return s.suspect(math.Ldexp(s.distance(s.missed.X, s.centre().X), -halvings), true)
}

// zoom reports whether the bend stays sharp, and the share of it that is left after the last two halvings.
func (s *Search) zoom() (fading float64, sharp bool) {
	from := s.centre().X
	line := linear.Sum(s.other, s.missed.X, -1, from)
	if !s.mayEvaluate(linear.Sum(s.x, from, -1, line), line) {
		return 0, false
	}
	s.probes.count++
	linear.Sum(s.nextPoint(), from, -1, line)
	behind := s.evaluate()[0]
	s.keep(behind)
	heights := [3]float64{s.height(behind), s.height(s.centre()), s.height(&s.missed)}
	middle := 0.0
	spacing := 1.0
	least := firstGrowth * bend(heights[:])
	var seen [3]float64
	for range halvings {
		spacing /= 2
		linear.Sum(s.nextPoint(), from, middle-spacing, line)
		linear.Sum(s.nextPoint(), from, middle+spacing, line)
		between := s.evaluate()
		five := [5]float64{heights[0], s.height(between[0]), heights[1], s.height(between[1]), heights[2]}
		bends := [3]float64{bend(five[0:]), bend(five[1:]), bend(five[2:])}
		sharpest := slices.Max(bends[:])
		if !(sharpest > least*spacing*spacing && sharpest > s.merit.Negligible(heights[1])) {
			return 0, false
		}
		at := slices.Index(bends[:], sharpest)
		heights = [3]float64(five[at:])
		middle = middle + float64(at-1)*spacing
		least = least * bendGrowth
		seen = [3]float64{seen[1], seen[2], sharpest}
	}
	return seen[2] / seen[0], true
}

// mayEvaluate reports whether the gate would leave alone the points on a line that ends at x.
func (s *Search) mayEvaluate(x, line []float64) bool {
	for i, v := range x {
		if v < s.task.Lower[i] || v > s.task.Upper[i] || s.task.Step[i] > 0 && line[i] != 0 {
			return false
		}
	}
	return true
}

// height returns the Lagrangian, which unlike the merit has no kinks of its own. It is NaN for a point that failed.
func (s *Search) height(p *problem.Point) float64 {
	if p.Failed() {
		return math.NaN()
	}
	return p.F + linear.Dot(s.multipliers, p.Constraints)
}

// distance returns that between two points, in the frame. It overwrites s.other.
func (s *Search) distance(a, b []float64) float64 {
	return linear.Norm(s.surrogate.Offset(s.other, a, b))
}

func bend(heights []float64) float64 { return math.Abs(heights[0] - 2*heights[1] + heights[2]) }
