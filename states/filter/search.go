// Package filter holds the actions of Correia's filter method, which treats the objective f and a measure h of the
// violation as two aims, and keeps the points that no other beats in both.
package filter

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
	"github.com/fsmrun/fsmrun/states/internal/scale"
	"github.com/fsmrun/fsmrun/states/restore"
)

// What a move leaves of the iterations.
const (
	AtLimit    engine.Event = "at_limit"
	BelowLimit engine.Event = "below_limit"
)

// Creeping says that the poll advances by tiny steps, which the tightening variant does not take for convergence.
const Creeping engine.Event = "creeping"

// The variants, which differ in their inner runs.
const (
	thesis     = "thesis"
	tightening = "tightening"
)

const (
	thesisLimit     = 40
	tighteningLimit = 100
	minSets         = 10 // with many variables, the tightening variant needs more trials to reach its inner runs
)

// Search is the data of the filter method. The measure of each of its records is h.
type Search struct {
	task    *states.Task
	h       func(*problem.Point) float64
	ruler   direct.Ruler
	variant string
	need    *restore.Need

	limit                         int
	moveTolerance, valueTolerance float64
	ceiling                       float64 // on the h of an accepted point
	ceilingFromStart              bool

	front                        front
	centre, trial                direct.Record
	bestFeasible, bestInfeasible direct.Record
	step                         float64
	setStep                      float64 // the step when the set was built
	set                          *direct.Lookahead
	index                        int // in the set: 0 is the centre, and j lies along axis j

	iterations   int
	move, change float64
	phases
}

// NewSearch returns a search that has evaluated nothing yet.
func NewSearch(task *states.Task, settings engine.Settings) *Search {
	need, task := restore.NewNeed(task)
	s := &Search{
		need: need, task: task, h: newMeasure(task, settings), variant: settings.Choice("variant"),
		step: settings.Real("step"), ruler: direct.NewRuler(task, settings.Real("step")),
		limit: settings.Whole("max_iterations"), ceiling: settings.Real("h_max"),
		moveTolerance: settings.Real("move_tolerance"), valueTolerance: settings.Real("value_tolerance"),
		move: math.Inf(1), change: math.Inf(1),
	}
	if settings.IsAutomatic("max_iterations") {
		s.limit = thesisLimit
		if s.variant == tightening {
			s.limit = max(tighteningLimit, minSets*(task.Dimension()+1))
		}
	}
	if settings.IsAutomatic("h_max") {
		s.ceiling = math.Inf(1)
		s.ceilingFromStart = s.variant == tightening
	}
	s.set = direct.NewLookahead(task, task.Dimension()+1, s.place)
	s.centre.Fail()
	return s
}

func (s *Search) place(index int, y []float64) {
	copy(y, s.centre.X)
	if axis := index - 1; axis >= 0 {
		y[axis] = direct.EndOfEdge(s.task, axis, y[axis], s.ruler.Stride(axis, s.setStep))
	}
}

// Start evaluates the start and makes it the first entry, however much it violates.
func (s *Search) Start() engine.Event {
	start := problem.Point{X: append([]float64(nil), s.task.Start...)}
	s.task.Evaluate(&start)
	s.centre.Keep(&start, 0, s.h(&start))
	s.index = 1
	if !start.Failed() {
		s.enter(&s.centre)
	}
	if s.ceilingFromStart {
		s.ceiling = 1
		if h := s.centre.Measure; h < math.Inf(1) {
			s.ceiling = max(1, h)
		}
	}
	return engine.Done
}

// BuildSet lays out the centre and one point a step from it along each axis.
func (s *Search) BuildSet() engine.Event {
	s.setStep = s.step
	s.set.Forget()
	return engine.Done
}

// Evaluate tries the next point of the set, which is one iteration.
func (s *Search) Evaluate() engine.Event {
	p := s.set.Take(s.index)
	s.iterations++
	s.trial.Keep(p, s.iterations, s.h(p))
	if s.index == 0 {
		s.centre.Keep(p, s.iterations, s.trial.Measure)
	}
	return engine.Done
}

// Accepted asks whether the trial is within h_max, and no entry is as good in both f and h.
func (s *Search) Accepted() engine.Event {
	return engine.Answer(!s.trial.Failed() && s.trial.Measure <= s.ceiling && !s.front.bars(&s.trial))
}

// Insert adds the trial to the filter and, unless it is the centre itself, measures how far from that it lies.
func (s *Search) Insert() engine.Event {
	s.enter(&s.trial)
	if s.index > 0 {
		s.move = scale.RelativeDistance(s.trial.X, s.centre.X)
		s.change = math.Abs(s.trial.F - s.centre.F)
	}
	return engine.Done
}

func (s *Search) enter(r *direct.Record) {
	s.front.insert(r)
	switch h := r.Measure; {
	case h == 0:
		s.bestFeasible.Keep(&r.Point, r.Iteration, h)
	case h < math.Inf(1) && (s.bestInfeasible.IsEmpty() || h < s.bestInfeasible.Measure):
		s.bestInfeasible.Keep(&r.Point, r.Iteration, h)
	}
}

// Converged asks whether the accepted point hardly differs from the centre. See also [Creeping].
func (s *Search) Converged() engine.Event {
	small := s.index > 0 && s.isSmall(s.move, s.change)
	if s.variant != tightening {
		return engine.Answer(small)
	}
	if small && s.iterations < s.limit {
		return Creeping
	}
	return engine.No
}

func (s *Search) isSmall(move, change float64) bool {
	return move < s.moveTolerance && change < s.valueTolerance
}

// Move makes the accepted point the centre.
func (s *Search) Move() engine.Event {
	s.centre.Keep(&s.trial.Point, s.trial.Iteration, s.trial.Measure)
	s.index = 1
	if s.iterations >= s.limit {
		return AtLimit
	}
	return BelowLimit
}

// Feasible asks whether the rejected point violates nothing.
func (s *Search) Feasible() engine.Event { return engine.Answer(s.trial.Measure == 0) }

// Shrink halves the step of the sets to come.
func (s *Search) Shrink() engine.Event {
	s.step /= 2
	return engine.Done
}

// Limit asks whether the iterations are used up.
func (s *Search) Limit() engine.Event { return engine.Answer(s.iterations >= s.limit) }

// SetDone asks whether the last point of the set has been tried.
func (s *Search) SetDone() engine.Event { return engine.Answer(s.index >= s.task.Dimension()) }

// NextPoint turns to the next point of the set.
func (s *Search) NextPoint() engine.Event {
	s.index++
	return engine.Done
}
