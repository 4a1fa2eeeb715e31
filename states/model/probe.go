package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// At a kink the second derivative that a bend suggests doubles with each halving, and in noise it quadruples.
const (
	kinkFading  = 0.4
	halvings    = 5
	firstGrowth = 1.2
	bendGrowth  = 1.6
)

// Probe closes in on the sharpest bend along the step that went uphill. A smooth bend flattens; a kink or noise does not.
func (s *Search) Probe() engine.Event {
	fading := s.bendPersists()
	s.probed = s.task.Requests()
	switch {
	case fading == 0:
		return Smooth
	case fading < kinkFading:
		return s.end(merit.Rough)
	}
	return s.suspect(linear.Norm(s.near.Offset(s.other, s.missed.X, s.near.centre.X))/16, true)
}

func (s *Search) bendPersists() float64 {
	centre := &s.near.centre.Point
	line := linear.Sum(s.other, s.missed.X, -1, centre.X)
	behind := linear.Sum(s.x, centre.X, -1, line)
	for i, v := range behind {
		if v < s.task.Lower[i] || v > s.task.Upper[i] || s.task.Step[i] > 0 && line[i] != 0 {
			return 0
		}
	}
	copy(s.nextPoint(), behind)
	back := s.evaluate()[0]
	s.keep(back)
	heights := [3]float64{s.height(back), s.height(centre), s.height(&s.missed)}
	middle, spacing, least := 0.0, 1.0, firstGrowth*bend(heights[:])
	var seen [3]float64
	for range halvings {
		spacing /= 2
		linear.Sum(s.nextPoint(), centre.X, middle-spacing, line)
		linear.Sum(s.nextPoint(), centre.X, middle+spacing, line)
		between := s.evaluate()
		five := [5]float64{heights[0], s.height(between[0]), heights[1], s.height(between[1]), heights[2]}
		bends := [3]float64{bend(five[0:]), bend(five[1:]), bend(five[2:])}
		sharpest := slices.Max(bends[:])
		if !(sharpest > least*spacing*spacing && sharpest > s.merit.Negligible(heights[1])) {
			return 0
		}
		seen = [3]float64{seen[1], seen[2], sharpest}
		at := slices.Index(bends[:], sharpest)
		middle, heights, least = middle+float64(at-1)*spacing, [3]float64(five[at:]), least*bendGrowth
	}
	return seen[2] / seen[0]
}

// height returns the Lagrangian, which unlike the merit has no kinks of its own. It is NaN for a point that failed.
func (s *Search) height(p *problem.Point) float64 {
	if p.Failed() {
		return math.NaN()
	}
	return p.F + linear.Dot(s.multipliers, p.Constraints)
}

func bend(heights []float64) float64 { return math.Abs(heights[0] - 2*heights[1] + heights[2]) }
