package model

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	lengths := engine.Vars{engine.Number("radius", s.radius), engine.Number("resolution", s.resolution)}
	if s.near == nil {
		return lengths
	}
	centre := &s.near.centre.Point
	vars := append(engine.Vars{s.task.ShowPoint("x", centre.X), s.task.ShowValue("fx", centre.F)}, lengths...)
	vars = append(vars, engine.Number("predicted_gain", s.hope), engine.Number("ratio", s.ratio), engine.Count("points", len(s.near.samples)+1))
	if len(s.multipliers) > 0 {
		vars = append(vars, engine.Number("merit", s.merit.Of(centre)), engine.Number("penalty", s.merit.Penalty))
	}
	vars = append(vars, engine.Number("noise", s.noise.sizes[0]))
	if s.walled() {
		vars = append(vars, engine.Count("walls", len(s.sub.walls)))
	}
	if len(s.tried) > 0 {
		vars = append(vars, s.task.ShowPoint("trial", s.tried[0].X))
	}
	return append(vars, s.task.ShowDirections("region", s.near.Region(s.radius)))
}

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome {
	outcome := states.Outcome{Status: states.Stalled, Iterations: s.iterations}
	if s.near != nil {
		outcome.X, outcome.F = s.near.centre.X, s.near.centre.F
	}
	switch s.verdict {
	case merit.Converged:
		outcome.Status, outcome.Message = states.Converged, "no step nearby promises a gain that matters"
	case merit.Unbounded:
		outcome.Status, outcome.Message = states.Unbounded, "the objective keeps improving without limit; a bound or a constraint may be missing"
	case merit.Rough:
		outcome.Message = "the function has a kink or a jump here, which a quadratic cannot follow; auto goes on from such points"
	case merit.Blocked:
		outcome.Message = "too many evaluations fail around this point; auto goes on from such points"
	case merit.Grid:
		outcome.Message = "the steps have become finer than the grid of a stepped variable; auto goes on from such points"
	}
	return outcome
}
