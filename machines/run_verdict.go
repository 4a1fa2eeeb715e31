package machines

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// The answer is beside the last iterate when each coordinate, or else the value, agrees to this share of its size.
const (
	besideInX = 1e-2
	besideInF = 1e-6
)

// A search that stops by itself below this value has run into the end of the floating-point numbers.
const overflowing = -1e300

// remarker is a search that has something to add to the message when a limit ends it.
type remarker interface{ Remark() string }

// verdict says why the run stopped. It overrules a machine that claims more than the gate's best point bears out.
func (r *Run) verdict(outcome states.Outcome) (states.Status, string) {
	status, message := r.limitReached()
	best := r.gate.Best()
	switch {
	case r.trouble != nil:
		return states.Failed, r.trouble.Error()
	case status == states.Interrupted || status == "" && !r.engine.Done():
		return status, message
	case r.task.Stochastic && r.busy: // the answer is still being sampled
		return "", ""
	case best.Failed() && r.gate.FirstFailure() != nil:
		return states.Failed, "no evaluation succeeded; the first failed because " + r.gate.FirstFailure().Error()
	case status == states.Stalled && errors.Is(r.gate.Closed(), problem.ErrIdle):
		outcome.Status = status
		outcome.Message = message
	case status != "":
		if search, ok := r.search.(remarker); ok && search.Remark() != "" {
			message += "; " + search.Remark()
		}
		return status, message
	}
	status, message = r.judge(outcome)
	if status == states.Converged || status == states.Stalled {
		message += r.shortfall()
	}
	return status, message
}

// shortfall says what the user may have taken for granted of a search that ended by itself, and is not so.
func (r *Run) shortfall() (text string) {
	if best := r.gate.Best(); len(best.Residuals) > 0 && best.F > max(r.task.Tolerance, defaultTolerance) {
		largest := max(slices.Max(best.Residuals), -slices.Min(best.Residuals))
		text = fmt.Sprintf("; the equations are not all met (largest residual %.3g)", largest)
	}
	if target := r.gate.Rules().Target; target != nil {
		text += fmt.Sprintf("; the target %v was not reached", *target)
	}
	return text
}

func (r *Run) judge(outcome states.Outcome) (states.Status, string) {
	status := outcome.Status
	best := r.gate.Best()
	if status == "" {
		status = states.Stalled
	}
	feasible := best.Violation <= r.task.Tolerance
	switch {
	case best.Failed() && status == states.Infeasible && outcome.X != nil && r.task.Cheap != nil:
		return status, outcome.Message
	case best.Failed():
		return states.Failed, "no point was evaluated: " + outcome.Message
	case !feasible && slices.Contains([]states.Status{states.Converged, states.Stalled, states.Target, states.Unbounded}, status):
		return states.Infeasible, fmt.Sprintf("%s, but no point was feasible (least violation %.3g)", outcome.Message, r.largestViolation(best))
	case feasible && best.F < overflowing && status != states.Unbounded:
		return states.Unbounded, "the objective improved until the numbers ran out, so it seems to have no optimum"
	case feasible && status == states.Infeasible:
		return states.Stalled, outcome.Message + "; the answer is a feasible point that it passed on the way"
	case status == states.Converged && r.task.Objectives == 1 && !r.isBeside(outcome, best):
		return states.Stalled, outcome.Message + ", but not at the answer, which it passed on the way"
	}
	return status, outcome.Message
}

func (r *Run) isBeside(last states.Outcome, best *problem.Point) bool {
	agree := func(a, b, share float64) bool { return math.Abs(a-b) <= share*max(1, math.Abs(b)) }
	if len(last.X) != r.task.Dimension() || math.IsInf(last.F, 0) {
		return false
	}
	for i, v := range r.task.ShowPoint("x", last.X).List {
		if !agree(v, best.X[i], besideInX) {
			return agree(last.F, best.F, besideInF)
		}
	}
	return true
}

// limitReached returns what cut the run short, or nothing if the machine was left alone.
func (r *Run) limitReached() (states.Status, string) {
	rules := r.gate.Rules()
	closed := r.gate.Closed()
	status := gateStatus(closed)
	switch {
	case status == states.Target:
		return status, fmt.Sprintf("a feasible point reached the target %v", *rules.Target)
	case r.halted == states.MaxTime:
		return r.halted, fmt.Sprintf("the time limit of %v was reached", r.config.maxTime)
	case r.halted == states.Interrupted:
		return r.halted, "stopped on request, before the search had ended"
	case status == states.MaxEvaluations && rules.MaxEvaluations == 1:
		return status, "the budget of 1 evaluation is spent"
	case status == states.MaxEvaluations:
		return status, fmt.Sprintf("the budget of %d evaluations is spent", rules.MaxEvaluations)
	case status != "" && errors.Is(closed, problem.ErrStall):
		return status, fmt.Sprintf("the limit on evaluations in a row without a gain, %d, was reached", rules.Stall)
	case status != "":
		return status, closed.Error()
	}
	return "", ""
}

// gateStatus returns the status of a run whose gate closed by itself with err, else nothing.
func gateStatus(err error) states.Status {
	switch {
	case problem.IsAbort(err):
		return ""
	case errors.Is(err, problem.ErrTarget):
		return states.Target
	case errors.Is(err, problem.ErrBudget):
		return states.MaxEvaluations
	case errors.Is(err, problem.ErrHopeless):
		return states.Failed
	case errors.Is(err, problem.ErrIdle), errors.Is(err, problem.ErrStall):
		return states.Stalled
	}
	return ""
}
