package model

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	nudge = 1e-9 // the share of its way to the centre that a point moves before it is tried again
	// Retries stop once this many have failed, and this many more for each that succeeded.
	firstRetries      = 2
	retriesPerSuccess = 4
)

// luck tells a program that crashes at random from one that has a region where it fails.
type luck struct {
	recovered, confirmed int // retries that succeeded, and that failed
	again                []*problem.Point
}

// retry evaluates the points that failed once more, a hair away, unless experience says that it does not help.
func (s *Search) retry(points []*problem.Point) {
	l := &s.luck
	l.again = l.again[:0]
	for _, p := range points {
		if !p.Failed() || l.confirmed+len(l.again) >= firstRetries+retriesPerSuccess*l.recovered {
			continue
		}
		linear.AddScaled(linear.Scale(s.x, 1-nudge, p.X), nudge, s.near.centre.X)
		if s.task.Snap(s.x) && !slices.Equal(s.x, p.X) {
			copy(p.X, s.x)
			l.again = append(l.again, p)
		}
	}
	s.task.EvaluateAll(l.again)
	for _, p := range l.again {
		if p.Failed() {
			l.confirmed++
		} else {
			l.recovered++
		}
	}
}
