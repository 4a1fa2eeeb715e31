package bundle

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	// The first cut is taken this many radii from the start, which may well be on a kink.
	firstOffset = 0.1
	// Three points this far apart, as a share of each variable's size, must be in line to within a share of their rise.
	testSpacing = 1e-7
	testBend    = 0.01
	rounding    = 1e-15
	maxTests    = 6
)

// Test begins a descent. It checks near the centre that values at very close points lie on a line.
func (s *Search) Test() engine.Event {
	if len(s.step) == 0 {
		return s.run.Stop(merit.Converged, "no neighbour on the grid is better")
	}
	s.cuts = nil
	s.anchor = nil
	s.history = nil
	s.steepest = 0
	s.length = s.run.Radius
	s.leapt = false
	points := s.threeInLine(math.Ldexp(firstOffset*s.length, -2*s.tests))
	s.run.Task.EvaluateAll(points)
	if slices.ContainsFunc(points, (*problem.Point).Failed) {
		s.tests++
		if s.tests < maxTests {
			return Failed
		}
		s.tests = 0
		return s.run.Stop(merit.Blocked, "the evaluations around the point fail")
	}
	s.tests = 0
	s.line.only(points[0])
	return s.judgeLine(points)
}

// threeInLine returns a point about that far from the centre, and two just beside it on the way back.
func (s *Search) threeInLine(distance float64) []*problem.Point {
	points := s.run.Batch(3)
	centre := s.centre().X
	first := s.frame.Place(points[0].X, centre, distance/math.Sqrt(float64(len(s.step))), linear.Gaussian(s.step, s.run.Task.Random))
	s.run.Mirror(first, centre)
	share := testSpacing / max(scale.MaxDistance(first, centre, s.run.Scales), 2*testSpacing)
	for i, v := range first {
		points[1].X[i] = v + share*(centre[i]-v)
		points[2].X[i] = v + 2*share*(centre[i]-v)
	}
	return points
}

func (s *Search) judgeLine(points []*problem.Point) engine.Event {
	flat := true
	for o := range 1 + len(s.centre().Constraints) {
		a := points[0].Output(o)
		b := points[1].Output(o)
		c := points[2].Output(o)
		flat = flat && a == c
		if !(math.Abs((c-b)-(b-a)) <= testBend*math.Abs(c-a)+rounding*math.Abs(b)) {
			return s.run.Stop(merit.Noisy, "the values are too noisy for finite differences; try the machine auto or cmaes")
		}
	}
	if flat {
		return s.run.Stop(merit.Flat, "points close together have the same value, so there is no slope to follow; try the machine auto or cmaes")
	}
	return engine.Done
}
