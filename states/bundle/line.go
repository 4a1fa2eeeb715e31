package bundle

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// The step aims at a kink. A random nudge that costs this share of the hope puts the point on one side of it.
	nudge = 5e-4
	// A step that keeps this share of its promise is extended. One that rises by so many hopes is shortened.
	goodRatio = 0.7
	badRatio  = 2.0
	longest   = 1e3
	shortest  = 1e-3
	// A step that keeps this share makes the metric softer, by at least a factor; one that rises makes it stiffer.
	softenFrom    = 0.5
	minSoftening  = 2.0
	minStiffening = 1.2
)

// Idle jobs try these multiples of the step together with the step itself.
var ahead = [...]float64{1, 2, 0.5, 4, 0.25, 0.125, 8, 0.0625}

// line is the points that have been evaluated along the step.
type line struct {
	tried    []*attempt
	chosen   *problem.Point
	multiple float64 // of the step, at the chosen point
	blocked  bool    // the full step failed
}

type attempt struct {
	problem.Point
	multiple float64
}

func (l *line) begin() {
	l.tried = l.tried[:0]
	l.chosen = nil
}

func (l *line) choose(a *attempt) {
	l.chosen = &a.Point
	l.multiple = a.multiple
}

// only makes a point that lies on no step the chosen one.
func (l *line) only(p *problem.Point) {
	l.begin()
	l.choose(l.keep(0, p))
}

func (l *line) keep(multiple float64, p *problem.Point) *attempt {
	l.tried = linear.Resize(l.tried, len(l.tried)+1)
	last := &l.tried[len(l.tried)-1]
	if *last == nil {
		*last = new(attempt)
	}
	(*last).Set(p)
	(*last).multiple = multiple
	return *last
}

// along returns the point at a multiple of the step. If it must be evaluated, idle jobs take the next multiples.
func (s *Search) along(multiple, next float64) *attempt {
	if i := slices.IndexFunc(s.line.tried, func(a *attempt) bool { return a.multiple == multiple }); i >= 0 {
		return s.line.tried[i]
	}
	var multiples [len(ahead)]float64
	for i := range multiples {
		multiples[i] = multiple * math.Pow(next, float64(i))
	}
	return s.evaluate(multiples[:])
}

// evaluate tries as many of the multiples as there are jobs, and returns the first.
func (s *Search) evaluate(multiples []float64) *attempt {
	points := s.run.Batch(min(s.run.Task.Jobs, len(multiples)))
	first := len(s.line.tried)
	for i, p := range points {
		s.frame.Place(p.X, s.centre().X, multiples[i], s.step)
	}
	s.run.Task.EvaluateAll(points)
	for i, p := range points {
		s.line.keep(multiples[i], p)
	}
	return s.line.tried[first]
}

// fall returns by how many hopes a point is below the centre.
func (s *Search) fall(p *problem.Point) float64 { return s.drop(s.centre(), p) / s.hope }

// Try evaluates the step.
func (s *Search) Try() engine.Event {
	slope := linear.Norm(s.cuts[len(s.cuts)-1].slopes[0]) + s.hope/s.length
	if s.run.Constrained() {
		slope += s.penalty.price
	}
	linear.AddScaled(s.step, nudge*s.hope/slope, linear.Gaussian(s.work[0], s.run.Task.Random))
	s.line.begin()
	s.line.choose(s.evaluate(ahead[:]))
	s.ratio = s.fall(s.line.chosen)
	s.line.blocked = s.line.chosen.Failed()
	if lost := s.penalty.price * s.penalty.violation(s.line.chosen.Constraints) / s.hope; s.ratio < goodRatio && lost > 1-goodRatio {
		return Outside
	}
	return s.grade()
}

func (s *Search) grade() engine.Event {
	switch {
	case s.ratio > goodRatio:
		return Good
	case s.ratio >= -badRatio:
		return Fair
	}
	return Bad
}

// Correct solves again with the constraints moved by what their planes missed, which bends the step along them.
func (s *Search) Correct() engine.Event {
	tried := s.line.chosen
	corrected := s.work[2]
	for k, c := range tried.Constraints {
		s.program.shifts[1+k] = c - s.centre().Constraints[k] - linear.Dot(s.anchor.slopes[1+k], s.step)
	}
	if _, _, ok := s.solve(corrected); ok && linear.Distance(corrected, s.step) < s.length {
		p := s.run.Batch(1)[0]
		s.frame.Place(p.X, s.centre().X, 1, corrected)
		s.run.Task.Evaluate(p)
		if s.fall(p) > s.ratio {
			tried.Set(p)
			s.ratio = s.fall(p)
		}
	}
	if s.grade() == Bad {
		return Bad
	}
	return Fair
}

// Extend tries twice as far, but not further out of the constraints, where the price may be too low to hold it.
func (s *Search) Extend() engine.Event {
	further := s.along(2*s.line.multiple, 2)
	if !(s.fall(&further.Point) > s.fall(s.line.chosen)) || further.Violation > max(s.centre().Violation, s.line.chosen.Violation) {
		return Fair
	}
	s.line.choose(further)
	if further.multiple > longest {
		return Fair
	}
	return Good
}

// Backtrack tries half as far: a cut from much higher up would say little about the ground near the centre.
func (s *Search) Backtrack() engine.Event {
	s.line.choose(s.along(s.line.multiple/2, 0.5))
	if !(s.fall(s.line.chosen) >= -badRatio) && s.line.multiple > shortest {
		return Bad
	}
	return Fair
}

// Move makes the chosen point the centre if it is lower, and scales the metric by how the step went.
func (s *Search) Move() engine.Event {
	switch {
	case s.ratio > softenFrom:
		s.metric.SetScaled(1/max(s.line.multiple, minSoftening), s.metric)
	case s.ratio < 0:
		s.metric.SetScaled(max(1/math.Sqrt(s.line.multiple), minStiffening), s.metric)
	}
	if s.fall(s.line.chosen) > 0 {
		s.centre().Set(s.line.chosen)
	}
	return engine.Done
}
