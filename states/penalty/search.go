// Package penalty holds the actions of Correia's PenBar, which minimises a series of ever harsher penalty or barrier
// functions with any unconstrained machine.
package penalty

import (
	"fmt"
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
	"github.com/fsmrun/fsmrun/states/internal/ending"
	"github.com/fsmrun/fsmrun/states/internal/scale"
	"github.com/fsmrun/fsmrun/states/restore"
)

// A weak penalty can leave the merit without a minimum. An inner run that multiplies the violation by more than
// this has run away, and its result is not built upon.
const runaway = 1e6

// Search is the data of PenBar.
type Search struct {
	task            *states.Task
	merit           merit
	termIsViolation bool
	need            *restore.Need
	mayRestore      bool

	limit                         int
	moveTolerance, valueTolerance float64

	subproblem *states.Task
	inner      direct.InnerRun
	cutShort   bool

	from                         problem.Point // where the inner run starts
	last                         direct.Record // where it ended; its measure is the penalty paid there
	lastMerit, previousMerit     float64       // each under the parameters of its own iteration
	move, change                 float64
	bestFeasible, bestInfeasible direct.Record
	iterations                   int
}

// NewSearch returns a search that has evaluated nothing yet.
func NewSearch(task *states.Task, settings engine.Settings) *Search {
	need, task := restore.NewNeed(task)
	s := &Search{
		need: need, mayRestore: settings.Choice("restore") == "yes",
		task: task, limit: settings.Whole("max_iterations"),
		moveTolerance: settings.Real("move_tolerance"), valueTolerance: settings.Real("value_tolerance"),
		lastMerit: math.Inf(1), move: math.Inf(1), change: math.Inf(1),
	}
	s.merit, s.termIsViolation = newMerit(task, settings)
	s.last.Fail()
	return s
}

// Start evaluates the start.
func (s *Search) Start() engine.Event {
	s.evaluate(s.task.Start)
	s.from.Set(&s.last.Point)
	s.previousMerit = s.lastMerit
	return engine.Done
}

// BuildMerit poses the unconstrained problem of this iteration.
func (s *Search) BuildMerit() engine.Event {
	s.subproblem = s.task.Minimizing(s.meritOf).From(s.from.X)
	return engine.Done
}

// Minimise starts the inner machine on that problem.
func (s *Search) Minimise() engine.Instance { return s.inner.Start(s.task.Inner, s.subproblem) }

// Minimised counts the iteration.
func (s *Search) Minimised() engine.Event {
	s.iterations++
	s.cutShort = s.inner.WasCutShort()
	return engine.Done
}

// Evaluate finds the objective, the violations and the merit at the inner run's result.
func (s *Search) Evaluate() engine.Event {
	s.evaluate(s.inner.Result())
	return engine.Done
}

func (s *Search) evaluate(x []float64) {
	s.last.X = append(s.last.X[:0], x...)
	s.last.Iteration = s.iterations
	s.task.Evaluate(&s.last.Point)
	s.lastMerit = s.meritOf(&s.last.Point)
	switch {
	case math.IsInf(s.lastMerit, 1):
		s.last.Measure = math.Inf(1)
	case s.termIsViolation:
		s.last.Measure = s.merit.term(&s.last.Point)
	default:
		s.last.Measure = direct.SumOfViolations(s.task, &s.last.Point, 1)
	}
}

func (s *Search) meritOf(p *problem.Point) float64 {
	if p.Failed() {
		return math.Inf(1)
	}
	return p.F + s.merit.term(p)
}

// Feasible asks whether the iterate violates nothing at all.
func (s *Search) Feasible() engine.Event { return engine.Answer(s.last.Violation == 0) }

// KeepFeasible records the iterate if it is the lowest feasible one.
func (s *Search) KeepFeasible() engine.Event {
	if s.bestFeasible.IsEmpty() || s.last.F < s.bestFeasible.F {
		s.bestFeasible.Keep(&s.last.Point, s.iterations, s.last.Measure)
	}
	return engine.Done
}

// KeepInfeasible records the iterate if it is the infeasible one that pays least.
func (s *Search) KeepInfeasible() engine.Event {
	if paid := s.last.Measure; paid < math.Inf(1) && (s.bestInfeasible.IsEmpty() || paid < s.bestInfeasible.Measure) {
		s.bestInfeasible.Keep(&s.last.Point, s.iterations, paid)
	}
	return engine.Done
}

// Measure finds how far the point and its merit have moved in this iteration.
func (s *Search) Measure() engine.Event {
	s.move = scale.RelativeDistance(s.last.X, s.from.X)
	s.change = math.Abs(s.lastMerit - s.previousMerit)
	s.previousMerit = s.lastMerit
	return engine.Done
}

// Converged asks whether a harsher penalty has changed next to nothing.
func (s *Search) Converged() engine.Event { return engine.Answer(s.isSettled()) }

func (s *Search) isSettled() bool {
	return s.iterations >= 2 && s.move < s.moveTolerance && s.change < s.valueTolerance
}

// Limit asks whether the iterations are used up.
func (s *Search) Limit() engine.Event { return engine.Answer(s.iterations >= s.limit) }

// Update moves to the iterate, unless the inner run ran away, and makes the penalty harsher.
func (s *Search) Update() engine.Event {
	if s.last.Violation <= runaway*max(1, s.from.Violation) {
		s.from.Set(&s.last.Point)
	}
	if !s.from.Failed() {
		s.merit.harshen(&s.from)
	}
	return engine.Done
}

// JustOutside asks whether the run would lack a good feasible answer only by a small violation.
func (s *Search) JustOutside() engine.Event {
	return engine.Answer(s.mayRestore && s.need.Arises(&s.last.Point))
}

// Restore begins to take the last iterate onto its constraints.
func (s *Search) Restore() *restore.Search { return restore.NewSearch(s.task, &s.last.Point) }

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	return append(engine.Vars{
		s.task.ShowPoint("x", s.last.X), s.task.ShowValue("fx", s.last.F),
		engine.Number("merit", s.lastMerit), engine.Number("penalty", s.last.Measure),
		engine.Count("iteration", s.iterations), engine.Number("move", s.move), engine.Number("change", s.change),
		engine.Number("x_violation", s.last.Violation), engine.Number("feasibility_tolerance", s.task.Tolerance),
	}, s.merit.vars()...)
}

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome {
	outcome := states.Outcome{Iterations: s.iterations, X: s.last.X, F: s.last.F}
	outcome.Status, outcome.Message = ending.AtLimit(s.limit)
	if s.isSettled() && s.cutShort {
		outcome.Status, outcome.Message = direct.CutShort()
	} else if s.isSettled() {
		outcome.Status = states.Converged
		outcome.Message = "a harsher penalty no longer moved the point"
	}
	if violation := s.last.Violation; violation > s.task.Tolerance && !s.last.Failed() {
		outcome.Message += fmt.Sprintf(" (the last iterate violates a constraint by %.3g)", violation)
	}
	outcome.Details = append(engine.Vars{
		s.last.Show(s.task, "last", "penalty"), engine.Number("merit", s.lastMerit),
		s.bestFeasible.Show(s.task, "best_feasible", "penalty"), s.bestInfeasible.Show(s.task, "best_infeasible", "penalty"),
		engine.Number("move", s.move), engine.Number("change", s.change),
	}, s.merit.vars()...)
	return outcome
}
