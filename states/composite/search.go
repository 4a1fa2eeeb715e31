// Package composite holds the actions of a trust-region method that looks inside a problem's formula.
//
// Each step minimises the formula itself, with its squares, abs, max and min kept as they are, and only its smooth
// pieces approximated. Where the whole problem is a formula, the pieces have exact derivatives (exact.go). Where it
// uses the outputs of a program, each output gets a quadratic model of its own (models.go).
package composite

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/part"
)

// The events of the machine.
const (
	Failed    = part.Failed
	Converged = part.Converged
	Stalled   = part.Stalled

	Exact     engine.Event = "exact"     // the whole problem is a formula
	Measured  engine.Event = "measured"  // the formula has inputs that need models
	Unsampled engine.Event = "unsampled" // those models have no points yet
	Promising engine.Event = "promising" // the step is worth an evaluation
	TooShort  engine.Event = "too_short" // it is not
	Paid      engine.Event = "paid"      // the step gained enough of what it promised
	Missed    engine.Event = "missed"    // it did not
	Again     engine.Event = "again"     // one more correction may help
	Wide      engine.Event = "wide"      // the radius can still shrink
	Unsure    engine.Event = "unsure"    // the points are too poorly spread for the models to be trusted
	Sure      engine.Event = "sure"      // they are spread well
	Coarse    engine.Event = "coarse"    // the resolution is too coarse to tell a minimum
	Fine      engine.Event = "fine"      // it is fine enough
	Ended     engine.Event = "ended"     // the descent can go no further, or has had its turn
	Better    engine.Event = "better"    // the check found a way further down
	NoBetter  engine.Event = "no_better" // it found none
)

// nestedIterations, times n+1, limits a search inside another machine, which has other methods to turn to.
const nestedIterations = 150

// Search is the data of the machine.
type Search struct {
	run     *part.Run
	task    *states.Task
	formula formula
	sub     *subproblem

	trial            problem.Point
	expected         problem.Point // what the models expect at the end of their step
	predicted, ratio float64       // the gain in merit that the step promises, and the share of that which came true

	exact    exactRegion
	attempts attempts
	models   models
}

// New returns a search from the task's start.
func New(task *states.Task, settings engine.Settings) *Search {
	return newSearch(part.Alone(task, settings))
}

// Continue returns a search from a point that has been evaluated.
func Continue(from merit.Handover) *Search {
	return newSearch(part.Continue(from, nestedIterations*(from.Task.Dimension()+1)))
}

func newSearch(run *part.Run) *Search {
	return &Search{run: run, task: run.Task, formula: formulaOf(run.Task), sub: newSubproblem(run.Task)}
}

// Start evaluates the start, unless it was handed over.
func (s *Search) Start() engine.Event { return s.run.Open() }

// Scatter looks for any point that has a value.
func (s *Search) Scatter() engine.Event { return s.run.Scatter() }

// Limit counts an iteration, and answers whether it was the last one allowed or the objective seems unbounded.
func (s *Search) Limit() engine.Event { return s.run.Limit() }

// Choose says where the derivatives come from.
func (s *Search) Choose() engine.Event {
	switch {
	case s.formula.isExact:
		return Exact
	case s.models.set == nil:
		return Unsampled
	}
	return Measured
}

// gain returns by how much the merit of p is lower than that of the current point. It takes the differences first, so
// that a large objective does not hide a small violation.
func (s *Search) gain(p *problem.Point) float64 {
	if p.Failed() {
		return math.Inf(-1)
	}
	here := s.run.Point
	m := s.run.Merit
	return here.F - p.F + m.Penalty*(m.Violation(here.Constraints)-m.Violation(p.Constraints))
}

// updateMerit sets the merit for the step that the subproblem has just found from the current point, and returns what that
// step should gain. Each violation counts as a distance, at a penalty above what the multipliers ask for.
func (s *Search) updateMerit() (predicted float64) {
	const (
		margin   = 1.5
		least    = 1e-3 // in slopes of the objective
		flattest = 1e-100
	)
	p := s.sub
	m := s.run.Merit
	if len(m.Weights) == 0 {
		return -p.changes[0]
	}
	expected := make([]float64, len(m.Weights))
	logRescaling := 0.0
	for k, old := range m.Weights {
		m.Weights[k] = 1 / max(p.slopes[1+k], flattest)
		logRescaling += math.Log(old/m.Weights[k]) / float64(len(m.Weights))
		expected[k] = p.Value(1+k) + p.changes[1+k]
	}
	needed := max(margin*p.multiplierNorm(), least*p.slopes[0], flattest)
	repair := m.Violation(s.run.Point.Constraints) - m.Violation(expected)
	if repair > least*linear.Norm(p.step) {
		needed = max(needed, margin*p.changes[0]/repair)
	}
	// A penalty comes down slowly, so that the search cannot go round in circles.
	m.Penalty = max(needed, min((m.Penalty*math.Exp(logRescaling)+needed)/2, maxPenaltyFactor*needed))
	return m.Penalty*repair - p.changes[0]
}

// Report returns the best point that a descent has reached, and the verdict.
func (s *Search) Report() merit.Report {
	report := s.run.Report()
	if s.isBehindRival() {
		report.Point = s.attempts.rival
	}
	return report
}

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome { return s.run.Outcome() }

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	radius := s.exact.radius
	if !s.formula.isExact {
		radius = s.models.Radius
	}
	return s.run.Vars(
		s.task.ShowPoint("trial", s.trial.X), engine.Number("radius", radius),
		engine.Number("predicted_gain", s.predicted), engine.Number("ratio", s.ratio),
		engine.Count("residuals", len(s.sub.Residuals)), engine.Count("cuts", len(s.sub.cuts)),
	)
}
