// Package auto holds the actions of the default machine. A [Search] is a series of rounds, from the start and from
// restarts. In each round a [Descent] shares the evaluations among the local methods, and an [IntegerSearch] then
// looks among the values of any stepped variables.
package auto

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/sweep"
)

// firstRadius is the length of a descent's first steps, in scales. It is the default of the machine model.
const firstRadius = 0.5

// Search is the data of the machine.
type Search struct {
	task    *states.Task // shows each point to see
	options options
	scales  []float64
	merit   *merit.Merit // nil before the start

	warm   bool           // the archive has points around the start
	lent   merit.Handover // the scales and coordinates of a like problem; empty if there is none
	learnt merit.Handover // the same, from the first descent here

	incumbent    incumbent
	enumeration  enumeration
	valley       valleyDetector
	history      history
	confirmation confirmation
	constraints  constraints
	sweep        *sweep.Search // nil until a global search needs it

	round    round
	from     merit.Handover // where the round's descent begins
	descent  *Descent       // the round's descent in all the variables, once it has begun
	integers *IntegerSearch // the round's search of the stepped variables, once it has begun
	last     ending         // of the latest of those two
}

// New returns a search from the task's start.
func New(task *states.Task, settings engine.Settings) *Search {
	return newSearch(task, readOptions(settings))
}

func newSearch(task *states.Task, o options) *Search {
	s := &Search{options: o, warm: task.Reused() > 0, incumbent: newIncumbent(), enumeration: newEnumeration(task)}
	s.task = task.Watching(s.see)
	return s
}

// see takes in each point that the search or any of its parts evaluates.
func (s *Search) see(p *problem.Point) {
	s.enumeration.note(p.X)
	if s.merit == nil {
		return
	}
	s.merit.Begin(p)
	if s.merit.Unbounded(p) {
		s.noteRunaway(p)
	}
	if s.incumbent.see(p, s.merit, s.scales) {
		s.round.lastGain = s.task.Requests()
	}
	s.round.probation.see(p, s.merit)
	s.watchRound()
}

// Start evaluates the start and sets the scales.
func (s *Search) Start() engine.Event {
	s.history.began = s.task.Requests()
	s.from = merit.Open(s.task, firstRadius)
	s.recallBeginning()
	s.merit = s.from.Merit
	s.merit.Tolerance = s.options.tolerance
	s.scales = s.from.Scales
	s.incumbent.begin(s.from.Start)
	s.beginRound()
	switch {
	case s.enumeration.fewLeft(s.budget(tinyGrid)):
		return FewLeft
	case s.from.Start.Failed():
		return Failed
	}
	if !s.warm {
		probeSmallScales(s.task, s.from.Start, s.scales)
	}
	return engine.Done
}

// Handover returns the scales and coordinates that the first descent has learnt. It is empty until that has ended.
func (s *Search) Handover() merit.Handover { return s.learnt }

// best returns the best point that the search has evaluated. It changes with later evaluations.
func (s *Search) best() *problem.Point { return &s.incumbent.best }

// budget returns that many times n+1 evaluations, the unit in which all allowances are stated.
func (s *Search) budget(units int) int { return units * (s.task.Dimension() + 1) }

// beginAt makes the round's descent begin at a point.
func (s *Search) beginAt(p *problem.Point, radius float64) {
	s.from = merit.Handover{Task: s.task, Start: p, Merit: s.merit, Scales: s.scales, Radius: radius}
}
