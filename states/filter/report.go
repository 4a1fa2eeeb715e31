package filter

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
	"github.com/fsmrun/fsmrun/states/internal/ending"
)

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	fx := engine.Null("fx")
	trialF := engine.Null("trial_f")
	trialH := engine.Null("trial_h")
	if !s.centre.Failed() {
		fx = s.task.ShowValue("fx", s.centre.F)
	}
	if !s.trial.IsEmpty() {
		trialF = s.task.ShowValue("trial_f", s.trial.F)
		trialH = engine.Number("trial_h", s.trial.Measure)
	}
	vars := engine.Vars{
		s.task.ShowPoint("x", s.centre.X), fx, s.task.ShowPoint("trial", s.trial.X), trialF, trialH,
		engine.Number("h_max", s.ceiling), s.front.showPairs(s.task),
		engine.Number("step", s.step), engine.Count("iteration", s.iterations), engine.Count("iteration_limit", s.limit),
		engine.Count("point", s.index), engine.Count("points", s.task.Dimension()),
		engine.Number("move", s.move), engine.Number("change", s.change), engine.Number("pivot_h", s.pivot().Measure),
		engine.Number("chosen_violation", s.front.choice().Violation), engine.Number("feasibility_tolerance", s.task.Tolerance),
	}
	if s.reached != nil {
		move, change := s.innerProgress()
		vars = append(vars, engine.Number("inner_move", move), engine.Number("inner_change", change))
	}
	return vars
}

// Outcome returns how the search stands. The published variants end at their last trial point, as their tables do;
// the tightening one ends at the filter's choice.
func (s *Search) Outcome() states.Outcome {
	chosen := s.front.choice()
	last := chosen
	if s.variant != tightening && !s.trial.IsEmpty() {
		last = &s.trial
	}
	outcome := states.Outcome{Iterations: s.iterations, X: last.X, F: last.F}
	outcome.Status, outcome.Message = s.reason()
	outcome.Details = engine.Vars{
		last.Show(s.task, "last", "h"), chosen.Show(s.task, "chosen", "h"),
		s.bestFeasible.Show(s.task, "best_feasible", "h"), s.bestInfeasible.Show(s.task, "best_infeasible", "h"),
		s.front.showEntries(s.task),
		engine.Count("f_evaluations", 1+s.iterations+s.innerF), engine.Count("h_evaluations", 1+s.iterations+s.innerH),
		engine.Number("h_max", s.ceiling), engine.Number("step", s.step),
		engine.Number("move", s.move), engine.Number("change", s.change),
	}
	return outcome
}

func (s *Search) reason() (states.Status, string) {
	switch {
	case s.variant != tightening && s.isSmall(s.move, s.change):
		return states.Converged, "the filter accepted a point that hardly differs from its centre"
	case !s.isSettled():
		return ending.AtLimit(s.limit)
	case s.cutShort:
		return direct.CutShort()
	}
	return states.Converged, "neither the poll nor the inner runs moved the centre"
}
