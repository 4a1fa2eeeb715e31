package auto

import (
	"fmt"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/feasible"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// Vars returns what watchers see. The verdict is why the last part handed over.
func (s *Search) Vars() engine.Vars {
	vars := engine.Vars{
		s.task.ShowPoint("x", s.best().X), s.task.ShowValue("fx", s.best().F), engine.Text("verdict", string(s.last.verdict)),
		engine.Count("descents", s.history.rounds), engine.Count("fruitless", s.history.fruitless),
	}
	if t := s.round.probation; t.behind() {
		vars = append(vars, engine.Count("allowance", max(0, t.until-s.task.Requests())))
	}
	if s.merit != nil && s.merit.Noise > 0 {
		vars = append(vars, engine.Number("noise", s.merit.Noise))
	}
	return vars
}

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome {
	if s.constraints.outside != nil {
		return s.outcomeOutside()
	}
	if s.best().Failed() {
		return states.Outcome{Status: states.Failed, Message: "no evaluation succeeded"}
	}
	outcome := states.Outcome{Iterations: s.history.rounds, X: s.best().X, F: s.best().F}
	outcome.Status, outcome.Message = s.explain()
	return outcome
}

func (s *Search) explain() (states.Status, string) {
	switch isFeasible := s.best().Violation <= s.task.Tolerance; {
	case s.merit == nil:
		return states.Stalled, "the run ended at its start"
	case s.incumbent.unbounded:
		return states.Unbounded, merit.UnboundedMessage
	case s.enumeration.complete() && isFeasible:
		return states.Converged, fmt.Sprintf("all %d points of the grid were tried, and this is the best", len(s.enumeration.tried))
	case s.enumeration.complete():
		return states.Infeasible, fmt.Sprintf("none of the %d points of the grid meets the constraints", len(s.enumeration.tried))
	case !isFeasible:
		return states.Infeasible, fmt.Sprintf("no descent found a point that meets the constraints; the least violation is %.3g", feasible.Violation(s.task, s.best()))
	case s.isConstant() && s.history.answer.verdict != merit.Blocked:
		return states.Stalled, "the objective had the same value at every point that was tried"
	}
	status, message := s.explainEnding()
	if s.jumpsOnGrid() && !strings.Contains(message, s.merit.StochasticAdvice()) {
		message += "; the values jump about from one step to the next, as noise would make them" + s.merit.StochasticAdvice()
	}
	if s.history.fruitless > 1 {
		message = fmt.Sprintf("%s; %d restarts found nothing better", message, s.history.fruitless)
	}
	if s.history.signs > 0 && !s.options.global && s.history.answer.verdict != merit.Noisy && len(s.history.minima) > 1 {
		message += "; there are other minima, and search=global may find a better one"
	}
	return status, message
}

// explainEnding says how the descent to the best point ended.
func (s *Search) explainEnding() (states.Status, string) {
	h := s.history.answer
	noisy := s.merit.Noise > 0
	margin := s.merit.Margin(s.best().F)
	switch {
	case h.verdict == merit.Blocked:
		return states.Stalled, "too many evaluations fail around the answer to tell whether it is the best there"
	case h.atWall && !noisy && (h.verdict != merit.Converged || s.incumbent.pole.steepBeside(s.best(), margin)):
		return states.Stalled, s.merit.AtWallMessage() + ", and the objective may keep improving toward it"
	case s.atPole():
		return states.Stalled, "the objective falls ever more steeply toward the answer, as at a pole, so it may have no minimum there"
	case s.confirmation.attempts > 0 && !s.confirmation.passed:
		return states.Stalled, fmt.Sprintf("each of %d fresh descents from the answer improved it further, so it may not be a minimum", s.confirmation.attempts)
	case s.confirmation.plateau != "":
		return states.Stalled, s.confirmation.plateau
	case h.atWall && s.merit.Terraced:
		return states.Converged, s.merit.AtWallMessage()
	case noisy && (h.verdict == merit.Noisy || h.verdict == merit.Stalled):
		return states.Converged, s.merit.NoiseMessage()
	case h.verdict == merit.Stalled || h.verdict == merit.Rough:
		return states.Stalled, "the function is too rough here to tell whether the answer is the best nearby" + s.merit.StochasticAdvice()
	case h.verdict == merit.Noisy:
		return states.Converged, "the function looks noisy or stepped here, so the last digits may mean nothing" + s.merit.StochasticAdvice()
	case h.verdict == merit.Flat:
		return states.Converged, "the objective is flat around the answer"
	case h.atWall:
		return states.Converged, s.merit.AtWallMessage()
	case noisy && !s.merit.Terraced:
		return states.Converged, fmt.Sprintf("no nearby point is better, but the objective has ripples or sharp bends of about %g", merit.Roughly(s.merit.Noise))
	}
	return states.Converged, "no nearby point is better"
}

// Remark says what was learnt, for a run that a limit has ended.
func (s *Search) Remark() string {
	switch count := len(s.history.minima); {
	case s.options.global && count == maxMinima:
		return fmt.Sprintf("the search saw %d minima or more", count)
	case s.options.global && count == 1:
		return "the search saw 1 minimum"
	case s.options.global && count > 1:
		return fmt.Sprintf("the search saw %d minima", count)
	case s.merit != nil && s.merit.Noise > 0:
		return s.merit.NoiseMessage()
	case s.history.rounds > 0 && s.history.answer.verdict == merit.Converged && s.merit.Feasible(s.best()) && !s.merit.Beats(s.best(), s.round.rival):
		return "the search had converged, and was restarting to look for a better minimum"
	}
	return ""
}
