package model

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// The next resolution is this many lengths of the last step, within these fractions of the present one.
	// NEWUOA always takes a tenth; these were tuned on the smooth class.
	stepsPerResolution = 3.0
	usualFall          = 0.25
	deepestFall        = 0.03
	fallInNoise        = 0.5
	// Below the first resolution the search ends once nothing is left to gain. At the others it must: at a wall, and anywhere.
	fineResolution   = 1e-4
	wallResolution   = 1e-6
	finestResolution = 1e-8
	// Models whose curvature grew by less than this factor over a level are believed when they promise nothing.
	steadyCurvature = 1.5

	gridFraction  = 0.25 // of a variable's step: a resolution below it cannot move that variable
	blockedLevels = 3
	tableSpacing  = 0.7 // in resolutions
)

// IsSuspect says whether a probe has asked for the noise to be measured.
func (s *Search) IsSuspect() engine.Event { return engine.Answer(s.noise.asked) }

// Judge decides, when nothing more can be gained at this resolution, whether a finer one is worth having.
func (s *Search) Judge() engine.Event {
	s.levels.close(s.region.Resolution, s.surrogate.Models)
	switch {
	case s.belowGrid():
		return s.end(merit.Grid)
	case s.levels.blocked >= blockedLevels && !s.walled():
		return s.end(merit.Blocked)
	case s.region.Resolution < finestResolution:
		return s.end(merit.Converged)
	case s.surrogate.Noisy():
		return Noisy
	case s.onPlateau():
		return s.noise.ask(tableSpacing*s.region.Resolution, false)
	case s.nothingLeft():
		return s.end(merit.Converged)
	case s.looksRough():
		return s.noise.ask(tableSpacing*s.region.Resolution, false)
	}
	return Coarse
}

// Refine lowers the resolution, the further the shorter the last step was.
func (s *Search) Refine() engine.Event {
	fall := usualFall
	if s.surrogate.Noisy() {
		fall = fallInNoise
	} else if wanted := stepsPerResolution * s.trial.length() / s.region.Resolution; wanted < fall && !s.walled() {
		fall = max(wanted, deepestFall)
	}
	s.region.Refine(fall)
	s.geometryRounds = 0
	s.forgetWalls()
	return engine.Done
}

// LeaveResolution says whether the review of the resolution has ended the search, or asks for more points.
func (s *Search) LeaveResolution(*Search) engine.Event {
	if s.noise.averaging {
		s.noise.averaging = false
		return Unsure
	}
	return s.ending(engine.Done)
}

// nothingLeft reports whether the centre is feasible, and all that could be gained within the resolution is negligible.
func (s *Search) nothingLeft() bool {
	resolution := s.region.Resolution
	if s.AtWall() {
		return resolution < wallResolution && s.merit.Feasible(s.centre())
	}
	curvature := s.levels.curvature(0, s.multipliers)
	left := curvature * resolution * resolution
	if curvature < steadyCurvature*s.levels.curvature(1, s.multipliers) && s.trial.length() < shortestStep*resolution {
		left = min(left, s.trial.predictedReduction)
	}
	return resolution < max(fineResolution, math.Sqrt(s.merit.Tolerance)) && left < s.merit.Negligible(s.merit.Of(s.centre())) && s.merit.Feasible(s.centre())
}

// looksRough reports whether the last levels went as they do at a kink or in noise.
func (s *Search) looksRough() bool {
	return s.levels.curvatureGrows(s.multipliers, s.surrogate.Slope()) || s.levels.errorsPersist(s.merit.Negligible(s.centre().F))
}

// onPlateau reports whether half the points of the last level had the centre's very value, or the model is level,
// at a resolution not so fine that rounding explains it.
func (s *Search) onPlateau() bool {
	last := &s.levels.last
	level := last.ties > 0 && 2*last.ties >= last.points || s.surrogate.Slope() == 0 && last.points == 0
	return !s.constrained() && level && s.region.Resolution > wallResolution && s.noise.falseAlarms < maxFalseAlarms
}

func (s *Search) belowGrid() bool {
	for i, step := range s.task.Step {
		if s.region.Resolution*linear.Norm(s.surrogate.Basis[i]) < gridFraction*step {
			return true
		}
	}
	return false
}
