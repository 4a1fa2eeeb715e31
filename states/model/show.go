package model

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const autoGoesOn = "; the machine auto goes on from such points"

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	lengths := engine.Vars{engine.Number("radius", s.region.Radius), engine.Number("resolution", s.region.Resolution)}
	if s.surrogate == nil {
		return lengths
	}
	vars := append(s.showPoints(), lengths...)
	vars = append(vars, engine.Number("predicted_gain", s.trial.predictedReduction), engine.Number("ratio", s.trial.ratio))
	if s.constrained() {
		vars = append(vars, engine.Number("merit", s.merit.Of(s.centre())), engine.Number("penalty", s.merit.Penalty))
	}
	if s.surrogate.Noisy() {
		vars = append(vars, engine.Number("noise", s.noiseInMerit()))
	}
	if s.walled() {
		vars = append(vars, engine.Count("walls", len(s.subproblem.Cuts)))
	}
	if s.verdict != merit.Unfinished {
		vars = append(vars, engine.Text("verdict", string(s.verdict)))
	}
	return append(vars, engine.Count("points", len(s.surrogate.Samples)+1), s.task.ShowDirections("region", s.surrogate.Region(s.region.Radius)))
}

func (s *Search) showPoints() engine.Vars {
	vars := engine.Vars{s.task.ShowPoint("x", s.centre().X), s.task.ShowValue("fx", s.centre().F)}
	if s.evaluator.planned == 0 && len(s.evaluator.tried) > 0 {
		vars = append(vars, s.task.ShowPoint("trial", s.evaluator.tried[0].X))
	}
	return vars
}

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome {
	outcome := states.Outcome{Iterations: s.iterations}
	if s.surrogate != nil {
		outcome.X = s.centre().X
		outcome.F = s.centre().F
		if lucky := &s.noise.luckiest; s.verdict == merit.Noisy && !lucky.Failed() {
			outcome.X = lucky.X
			outcome.F = lucky.F
		}
		outcome.Status, outcome.Message = s.explain()
	}
	return outcome
}

func (s *Search) explain() (states.Status, string) {
	switch s.verdict {
	case merit.Converged:
		if s.AtWall() {
			return states.Converged, s.merit.AtWallMessage()
		}
		return states.Converged, "no nearby point promises a gain that matters"
	case merit.Noisy:
		return states.Converged, s.merit.NoiseMessage()
	case merit.Unbounded:
		return states.Unbounded, merit.UnboundedMessage
	case merit.Rough:
		return states.Stalled, "the function has a kink, a jump or uneven noise here, which a quadratic cannot follow" + autoGoesOn
	case merit.Flat:
		return states.Stalled, "the objective has the same value all around this point" + autoGoesOn
	case merit.Grid:
		return states.Stalled, "the steps have become finer than the grid of a stepped variable" + autoGoesOn
	}
	return states.Stalled, "too many evaluations fail around this point" + autoGoesOn
}
