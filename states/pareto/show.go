package pareto

import (
	"fmt"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// Vars returns what watchers see. The front itself would make every line of a trace long, and follows from the
// objectives of the evaluations.
func (s *Search) Vars() engine.Vars {
	a := s.current
	if a == nil {
		a = new(attempt)
	}
	centre := a.centre
	if centre == nil {
		centre = new(sample)
	}
	vars := engine.Vars{
		engine.Count("front_size", len(s.front.Items())), engine.Text("move", string(a.move)),
		s.task.ShowPoint("x", centre.X), s.task.ShowObjectives("objectives", centre.Objectives),
		s.task.ShowPoint("trial", a.trial.X), s.task.ShowObjectives("corner", a.goal.corner),
		engine.Number("radius", a.radius), engine.Count("gaps", len(s.gaps)), engine.Count("planned", len(s.planned)),
	}
	if last := s.progress.last[0]; last.front != nil {
		vars = append(vars, engine.Number("growth", last.gain))
	}
	return vars
}

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome {
	outcome := states.Outcome{Iterations: s.progress.iterations}
	outcome.Status, outcome.Message = s.explain()
	return outcome
}

func (s *Search) explain() (states.Status, string) {
	p := &s.progress
	switch {
	case !s.FoundFeasible():
		return s.verdict.Status, s.verdict.Message
	case p.unbounded:
		return states.Unbounded, "an objective keeps improving without limit; a bound or a constraint may be missing"
	case slices.Equal(p.lowest, p.highest):
		return states.Stalled, "the objectives had the same values at every point that was tried"
	case s.objectivesAgree():
		return s.verdict.Status, "no conflict between the objectives was found, so the front is one point; " + s.verdict.Message
	}
	return states.Converged, "the front has stopped improving: " + growth(p.last[0].gain+p.last[1].gain, p.last[0].requests-p.last[2].requests)
}

// Remark says how fast the front was improving, for a run that a limit has ended.
func (s *Search) Remark() string {
	last := s.progress.last
	if last[1].front == nil || len(last[0].front) == 1 {
		return ""
	}
	return "when the front was last measured, " + growth(last[0].gain, last[0].requests-last[1].requests)
}

func growth(gain float64, evaluations int) string {
	if gain < 1e-9 {
		return fmt.Sprintf("its hypervolume had not grown in %d evaluations", evaluations)
	}
	return fmt.Sprintf("its hypervolume had grown by about %g%% in %d evaluations", merit.Roughly(100*gain), evaluations)
}
