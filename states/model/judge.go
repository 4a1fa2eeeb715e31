package model

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	wallFall       = 0.3
	wallResolution = 1e-6
	refinement     = 0.3
	spacingShare   = 0.7
	useSharp       = 1
	errPower       = 1.5
	errMatter      = 0.01
	deepestFall    = 0.03
	stepFall       = 3.0
	calm           = 1.5
	// Below the first resolution the search may end once nothing is left to gain; at the second it must.
	fineResolution   = 1e-4
	finestResolution = 1e-8
	knownDistance    = 0.03 // in scales, from a minimum that was found before
	gridShare        = 0.25 // of a variable's step: a resolution below it cannot move that variable
	blockedLevels    = 3    // in a row, in each of which a third of the evaluations failed
	farthest         = 1e20 // in scales from the start; a search that gets there has no minimum to find
)

// level counts what has happened since the resolution last fell.
type level struct {
	evaluations, failures, ties int
	logErr, errs, resolution    float64
}

// Judge decides, when nothing more can be gained at this resolution, whether a finer one is worth having.
func (s *Search) Judge() engine.Event {
	s.noteLevel()
	centre := &s.near.centre.Point
	left := s.curvature(0) * s.resolution * s.resolution
	if s.walled() {
		left = math.Inf(1)
	} else if s.curvature(0) < calm*s.curvature(1) && linear.Norm(s.step) < shortestStep*s.resolution {
		left = min(left, s.hope)
	}
	switch {
	case s.nearsKnown():
		return s.end(merit.Known)
	case s.belowGrid():
		return s.end(merit.Grid)
	case s.blocked >= blockedLevels && !s.walled():
		return s.end(merit.Blocked)
	case s.walled() && s.resolution < wallResolution:
		return s.end(merit.Converged)
	case s.noise.heard():
		return s.judgeInNoise()
	case s.onPlateau():
		return s.suspect(s.resolution/2, false)
	case s.resolution < finestResolution,
		s.resolution < fineResolution && left < s.merit.Negligible(s.merit.Of(centre)) && s.merit.Feasible(centre):
		return s.end(merit.Converged)
	case useSharp > 0 && s.sharpens() || s.stubborn:
		return s.suspect(s.resolution*spacingShare, false)
	}
	return Coarse
}

// Refine lowers the resolution.
func (s *Search) Refine() engine.Event {
	fall := linear.Clamp(stepFall*linear.Norm(s.step)/s.resolution, deepestFall, refinement)
	if s.walled() {
		fall = wallFall
	}
	if s.noise.heard() {
		fall = noisyFall
	}
	s.explored, s.resolution = 0, fall*s.resolution
	s.radius = s.resolution / 0.6
	s.forgetWalls()
	return engine.Done
}

func (s *Search) noteLevel() {
	for _, q := range s.near.models {
		s.levels = append(s.levels, q.hessian.Norm())
	}
	if s.blocked++; s.level.failures == 0 || 3*s.level.failures < s.level.evaluations {
		s.blocked = 0
	}
	s.level.resolution = s.resolution
	s.stubborn = s.level.errs >= 3 && s.last.errs >= 3 && s.last.resolution > s.resolution && s.level.logErr/s.level.errs-s.last.logErr/s.last.errs > errPower*math.Log(s.resolution/s.last.resolution) &&
		math.Exp(s.level.logErr/s.level.errs) > 100*s.merit.Negligible(s.near.centre.F)
	s.last, s.level = s.level, level{}
}

// curvature returns the size of the Lagrangian's Hessian some levels ago, or NaN if there were not so many.
func (s *Search) curvature(ago int) float64 {
	at := len(s.levels) - (ago+1)*len(s.near.models)
	if at < 0 {
		return math.NaN()
	}
	size := s.levels[at]
	for k, multiplier := range s.multipliers {
		size += math.Abs(multiplier) * s.levels[at+1+k]
	}
	return size
}

// sharpens reports whether the curvature keeps growing as the resolution falls, as it does at a kink and in noise.
func (s *Search) sharpens() bool {
	const steadily, overTwo, overThree, matters = 1.3, 4, 10, 1e-3
	now, last, before := s.curvature(0), s.curvature(1), s.curvature(2)
	return now*s.resolution > matters*linear.Norm(s.near.models[0].gradient) &&
		(now > steadily*last && last > steadily*before && now > overTwo*before || now > overThree*s.curvature(3))
}

func (s *Search) nearsKnown() bool {
	centre := &s.near.centre.Point
	here := s.merit.Of(centre)
	for _, p := range s.known {
		if merit.Distance(centre.X, p.X, s.scales) < knownDistance && here >= s.merit.Of(p)-s.merit.Negligible(here) {
			return true
		}
	}
	return false
}

func (s *Search) belowGrid() bool {
	for i, step := range s.task.Step {
		if s.resolution*linear.Norm(s.near.Basis[i]) < gridShare*step {
			return true
		}
	}
	return false
}

// runsAway reports whether the objective, or the distance from the start, has left all reasonable bounds.
func (s *Search) runsAway() bool {
	centre := &s.near.centre.Point
	if s.merit.Unbounded(centre) || s.merit.Feasible(centre) && merit.Distance(centre.X, s.task.Start, s.scales) > farthest {
		s.verdict = merit.Unbounded
	}
	return s.verdict == merit.Unbounded
}
