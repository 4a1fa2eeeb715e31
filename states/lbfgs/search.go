// Package lbfgs is limited-memory BFGS (Liu and Nocedal, 1989) on finite differences, for many variables. Bounds are
// kept by projection, and constraints by an augmented Lagrangian. Its memory and its work for each evaluation grow
// only as n.
package lbfgs

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/part"
)

// The events of the search.
const (
	Failed                 = part.Failed
	Converged              = part.Converged
	Stalled                = part.Stalled
	Walking                = part.Walking
	Moved                  = part.Moved
	Better    engine.Event = "better"
	NoBetter  engine.Event = "no_better"
	Stuck     engine.Event = "stuck"
	Settled   engine.Event = "settled"
	Unpriced  engine.Event = "unpriced"
)

const nestedIterations = 100_000

// Search is the data of the machine. Steps and slopes are in units of the variables' scales.
type Search struct {
	run        *part.Run
	continuous []int // the variables that have slopes
	prices     prices

	rung     int // of the ladder of differences
	gradient []float64
	flat     bool // no difference changed any output
	lone     bool // no difference had a value
	memory   memory

	step       []float64
	hope, gain float64 // the fall of the Lagrangian that the step promises, and that the last one brought
	line       line
}

// NewSearch returns a search from the task's start.
func NewSearch(task *states.Task, settings engine.Settings) *Search {
	return newSearch(part.Alone(task, settings))
}

// Continue returns a search in the handover's scales. It sets its own prices, and holds the stepped variables.
func Continue(h merit.Handover) *Search { return newSearch(part.Continue(h, nestedIterations)) }

func newSearch(run *part.Run) *Search {
	n := run.Task.Dimension()
	return &Search{
		run: run, continuous: run.Continuous(), prices: newPrices(run.Task), gain: math.Inf(1),
		gradient: make([]float64, n), step: make([]float64, n), memory: newMemory(n),
	}
}

// Start evaluates the start, unless it was handed over.
func (s *Search) Start() engine.Event { return s.run.Open() }

// Scatter looks for a point that does not fail.
func (s *Search) Scatter() engine.Event { return s.run.Scatter() }

// Limit answers whether the search must end although it still gains.
func (s *Search) Limit() engine.Event { return s.run.Limit() }

// Walk moves the stepped variables. A descent that follows begins afresh.
func (s *Search) Walk() engine.Event {
	s.rung = 0
	s.gain = math.Inf(1)
	s.prices.futile = 0
	s.prices.least = math.Inf(1)
	s.prices.loosest = math.Inf(1)
	s.memory.forget()
	return s.run.Walk()
}

// Report returns the current point and the verdict.
func (s *Search) Report() merit.Report { return s.run.Report() }

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome { return s.run.Outcome(s.measures()...) }

func (s *Search) measures() engine.Vars {
	return append(engine.Vars{
		engine.Number("hope", s.hope), engine.Number("difference", ladder[s.rung].share), engine.Count("pairs", len(s.memory.pairs)),
	}, s.prices.Vars()...)
}

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	return s.run.Vars(append(engine.Vars{
		s.run.Task.ShowPoint("trial", s.line.trial.X), engine.Number("multiple", s.line.best.multiple), engine.Number("gain", s.gain),
	}, s.measures()...)...)
}
