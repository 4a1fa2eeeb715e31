package model

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/trust"
)

const (
	// A wall's tilt is measured to an angle that falls with the resolution, within limits. Steps keep away from it by the
	// likely error, which is a share of that angle. These were chosen on the classes rough and synthetic-failing.
	tiltPerResolution = 0.07
	coarsestTilt      = 0.03
	finestTilt        = 2e-3
	tiltError         = 0.6
	// A point that must not fail keeps this share of its step away from the walls.
	clearance = 0.05
	leanDepth = 0.05 // in resolutions
	// A wall is forgotten when its tilt leaves its place in doubt by this many resolutions.
	wallDoubt        = 3.0
	wallsPerVariable = 4
)

// hiddenConstraints is what the search knows of regions in which evaluations fail, beside the subproblem's cuts.
type hiddenConstraints struct {
	failedSteps  int
	blindSurveys int // in a row, which found no plane
	tested       map[*trust.Cut]bool
}

func (s *Search) surveyIsDue() bool {
	const failuresBeforeSurvey = 5
	return !s.subproblem.HasGrid() && (s.walled() || s.trial.atResolution && s.hidden.failedSteps >= failuresBeforeSurvey)
}

func (s *Search) walled() bool { return len(s.subproblem.Cuts) > 0 }

// AtWall reports whether a region in which evaluations fail held the last step back.
func (s *Search) AtWall() bool {
	return slices.ContainsFunc(s.subproblem.Cuts, func(w *trust.Cut) bool { return w.Binds })
}

// addWall keeps a wall, in place of the oldest that does not bind once there are many.
func (s *Search) addWall(w *trust.Cut) {
	walls := s.subproblem.Cuts
	if len(walls) == wallsPerVariable*s.n {
		oldest := max(0, slices.IndexFunc(walls, func(w *trust.Cut) bool { return !w.Binds }))
		walls = slices.Delete(walls, oldest, oldest+1)
	}
	s.subproblem.Cuts = append(walls, w)
	s.hidden.tested[w] = true
}

// forgetWalls drops those that were measured too far away for a new resolution, and has the others tested again.
func (s *Search) forgetWalls() {
	clear(s.hidden.tested)
	s.subproblem.Cuts = slices.DeleteFunc(s.subproblem.Cuts, func(w *trust.Cut) bool {
		return w.TiltError/tiltError*s.distance(w.Point, s.centre().X) > wallDoubt*s.region.Resolution
	})
}

func (s *Search) untestedWall() int {
	return slices.IndexFunc(s.subproblem.Cuts, func(w *trust.Cut) bool { return w.Binds && !s.hidden.tested[w] })
}

// Lean evaluates just beyond a wall that holds the step back, and drops the wall if that succeeds.
// The edge of the region may have curved away since it was measured.
func (s *Search) Lean() engine.Event {
	j := s.untestedWall()
	s.hidden.tested[s.subproblem.Cuts[j]] = true
	clear(s.d)
	s.subproblem.KeepClear(s.d, leanDepth*s.region.Resolution, j)
	s.plan(s.d)
	if points := s.evaluate(); !points[0].Failed() {
		s.subproblem.Cuts = slices.Delete(s.subproblem.Cuts, j, j+1)
		s.learn(points)
	}
	return engine.Done
}

// continuesWall reports whether w is nearly parallel to a wall that binds, and so more of the same curved edge.
func (s *Search) continuesWall(w *trust.Cut) bool {
	const parallel = 0.9 // a cosine
	normal := s.surrogate.Basis.ApplyTransposed(s.x, w.Normal)
	return slices.ContainsFunc(s.subproblem.Cuts, func(old *trust.Cut) bool {
		other := s.surrogate.Basis.ApplyTransposed(s.d, old.Normal)
		return old.Binds && linear.Dot(normal, other) > parallel*linear.Norm(normal)*linear.Norm(other)
	})
}
