package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

const (
	nudge = 1e-9 // the share of its way to the centre that a point moves before it is tried again
	// Retries stop once this many have failed, and this many more for each that succeeded.
	firstRetries      = 2
	retriesPerSuccess = 4
	// The first steps that fail only shrink the radius, which is enough when the minimum is clear of the failures.
	failuresBeforeSurvey = 5
	// A value that comes twice stands for failure if it is at least this large, and this many times the centre's.
	minStandIn   = 999.0
	standInShare = 100.0
)

// failures is what the search knows of evaluations that fail.
type failures struct {
	recovered, confirmed int // retries that succeeded, and that failed
	steps                int // that failed
	blindSurveys         int // in a row, which found no plane
	suspect, standIn     float64
	again                []*problem.Point
}

// unmask marks as failed the points at which a program gave a value such as 1e20 in place of failing.
func (s *Search) unmask(points []*problem.Point) {
	f := &s.failures
	for _, p := range points {
		if p.Failed() || p.F < max(minStandIn, standInShare*math.Abs(s.centre().F)) {
			continue
		}
		if p.F == f.suspect && p.F != f.standIn && isRound(p.F) {
			f.standIn = p.F
			s.surrogate.Remove(func(old *surrogate.Sample) bool { return old.F == p.F })
		}
		f.suspect = p.F
		if p.F == f.standIn {
			p.Fail()
		}
	}
}

// isRound reports whether v is a number that a person would pick for "very large": a power of ten, nines, or huge.
func isRound(v float64) bool {
	const (
		huge  = 1e15
		slack = 1e-3
	)
	return v > huge || math.Abs(math.Remainder(math.Log10(v), 1)) < slack
}

// retry evaluates the points that failed once more, a hair away, unless experience says that it does not help.
// That tells a program that crashes at random from one that has a region where it fails.
func (s *Search) retry(points []*problem.Point) {
	f := &s.failures
	f.again = f.again[:0]
	for _, p := range points {
		if !p.Failed() || f.confirmed+len(f.again) >= firstRetries+retriesPerSuccess*f.recovered {
			continue
		}
		linear.AddScaled(linear.Scale(s.x, 1-nudge, p.X), nudge, s.centre().X)
		if s.task.Snap(s.x) && !slices.Equal(s.x, p.X) {
			copy(p.X, s.x)
			f.again = append(f.again, p)
		}
	}
	s.task.EvaluateAll(f.again)
	s.unmask(f.again)
	for _, p := range f.again {
		if p.Failed() {
			f.confirmed++
		} else {
			f.recovered++
		}
	}
}

// surveyIsDue counts a step that failed, and reports whether it is time to measure the edge of the failing region.
func (s *Search) surveyIsDue() bool {
	s.failures.steps++
	return !s.subproblem.HasGrid() && (s.walled() || s.atResolution && s.failures.steps >= failuresBeforeSurvey)
}
