package auto

import (
	"fmt"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
)

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	return engine.Vars{
		s.task.ShowPoint("x", s.best.X), s.task.ShowValue("fx", s.best.F),
		engine.Text("verdict", string(s.verdict)), engine.Count("descents", s.history.rounds),
		engine.Count("fruitless", s.history.fruitless),
	}
}

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome {
	outcome := states.Outcome{Status: s.status, Iterations: s.history.rounds}
	if !s.best.Failed() {
		outcome.X, outcome.F = s.best.X, s.best.F
	}
	switch s.status {
	case states.Converged:
		outcome.Message = fmt.Sprintf("no nearby point is better, and %d restarts found nothing better", s.history.fruitless)
	case states.Infeasible:
		outcome.Message = fmt.Sprintf("no point met the constraints; the least violation is %.3g", s.best.Violation)
	case states.Unbounded:
		outcome.Message = "the objective keeps improving without limit; a bound or a constraint may be missing"
	case states.Failed:
		outcome.Message = "no evaluation succeeded"
	}
	return outcome
}
