package model

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// The next resolution is this many lengths of the last step, within these shares of the present one.
	stepsPerResolution = 3.0
	usualFall          = 0.25
	deepestFall        = 0.03
	fallInNoise        = 0.5
	// Below the first resolution the search ends once nothing is left to gain. At the others it must: at a wall, and anywhere.
	fineResolution   = 1e-4
	wallResolution   = 1e-6
	finestResolution = 1e-8
	// Models whose curvature grew by less than this factor over a level are believed when they promise nothing.
	calm = 1.5

	gridShare     = 0.25 // of a variable's step: a resolution below it cannot move that variable
	blockedLevels = 3
	listenSpacing = 0.7 // in resolutions
)

// Judge decides, when nothing more can be gained at this resolution, whether a finer one is worth having.
func (s *Search) Judge() engine.Event {
	s.levels.close(s.resolution, s.surrogate.Models)
	switch {
	case s.belowGrid():
		return s.end(merit.Grid)
	case s.levels.blocked >= blockedLevels && !s.walled():
		return s.end(merit.Blocked)
	case s.resolution < finestResolution:
		return s.end(merit.Converged)
	case s.inNoise():
		return Noisy
	case s.onPlateau():
		return s.suspect(listenSpacing*s.resolution, false)
	case s.nothingLeft():
		return s.end(merit.Converged)
	case s.sharpens() || s.errorsPersist():
		return s.suspect(listenSpacing*s.resolution, false)
	}
	return Coarse
}

// Refine lowers the resolution, the further the shorter the last step was.
func (s *Search) Refine() engine.Event {
	const firstRadius = 5.0 / 3 // in the new resolution
	fall := usualFall
	if s.inNoise() {
		fall = fallInNoise
	} else if wanted := stepsPerResolution * linear.Norm(s.step) / s.resolution; wanted < fall && !s.walled() {
		fall = max(wanted, deepestFall)
	}
	s.resolution *= fall
	s.radius = firstRadius * s.resolution
	s.explored = 0
	s.forgetWalls()
	return engine.Done
}

// nothingLeft reports whether the centre is feasible, and all that could be gained within the resolution is negligible.
func (s *Search) nothingLeft() bool {
	if s.AtWall() {
		return s.resolution < wallResolution && s.merit.Feasible(s.centre())
	}
	left := s.curvature(0) * s.resolution * s.resolution
	if s.curvature(0) < calm*s.curvature(1) && linear.Norm(s.step) < shortestStep*s.resolution {
		left = min(left, s.hope)
	}
	return s.resolution < fineResolution && left < s.merit.Negligible(s.merit.Of(s.centre())) && s.merit.Feasible(s.centre())
}

// onPlateau reports whether half the points of the last level had the centre's very value, or the model is level,
// at a resolution not so fine that rounding explains it.
func (s *Search) onPlateau() bool {
	last := &s.levels.last
	level := last.ties > 0 && 2*last.ties >= last.points || s.surrogate.Slope() == 0 && last.points == 0
	return !s.constrained() && level &&
		s.resolution > wallResolution && s.noise.falseAlarms < maxFalseAlarms
}

func (s *Search) belowGrid() bool {
	for i, step := range s.task.Step {
		if s.resolution*linear.Norm(s.surrogate.Basis[i]) < gridShare*step {
			return true
		}
	}
	return false
}
