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
	Settled   engine.Event = "settled"  // the inner minimisation has converged
	Unpriced  engine.Event = "unpriced" // the constraints have no penalties yet
)

const nestedIterations = 100_000

// Search is the data of the machine. Steps and gradients are in units of the variables' scales.
type Search struct {
	run          *part.Run
	lagrangian   augLagrangian
	firstSquares []float64 // the squared gradient norms from which the first penalties come; nil if none are due

	gradient gradient
	free     mask
	memory   memory
	line     lineSearch

	predicted, actual float64 // reductions of the Lagrangian: by the next step, and by the last one
}

// NewSearch returns a search from the task's start.
func NewSearch(task *states.Task, settings engine.Settings) *Search {
	return newSearch(part.Alone(task, settings))
}

// Continue returns a search in the handover's scales. It sets its own penalties, and holds the stepped variables.
func Continue(h merit.Handover) *Search { return newSearch(part.Continue(h, nestedIterations)) }

func newSearch(run *part.Run) *Search {
	n := run.Task.Dimension()
	s := &Search{run: run, lagrangian: newAugLagrangian(run.Task), gradient: newGradient(run), free: make(mask, n), actual: math.Inf(1)}
	s.line = lineSearch{run: run, lagrangian: s.lagrangian.Lagrangian, direction: make([]float64, n)}
	if run.Constrained() {
		s.firstSquares = make([]float64, 1+len(s.lagrangian.Penalty))
	}
	return s
}

// Report returns the current point and the verdict.
func (s *Search) Report() merit.Report { return s.run.Report() }

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome { return s.run.Outcome(s.measures()...) }

func (s *Search) measures() engine.Vars {
	return append(engine.Vars{
		engine.Number("hope", s.predicted), engine.Number("difference", s.gradient.step()), engine.Count("pairs", len(s.memory.pairs)),
	}, s.lagrangian.Vars()...)
}

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	return s.run.Vars(append(engine.Vars{
		s.run.Task.ShowPoint("trial", s.line.trial.X), engine.Number("multiple", s.line.best.alpha), engine.Number("gain", s.actual),
	}, s.measures()...)...)
}
