// Package mads is mesh adaptive direct search along orthogonal directions (Audet and Dennis, 2006; Abramson and
// others, 2009), with a progressive barrier for constraints (Audet and Dennis, 2009).
package mads

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/part"
)

// The events of the search.
const (
	Failed                 = part.Failed
	Converged              = part.Converged
	Better    engine.Event = "better"
	NoBetter  engine.Event = "no_better"
	Far       engine.Event = "far"
	More      engine.Event = "more"
	Nearer    engine.Event = "nearer"
	Outside   engine.Event = "outside"
)

// These values are our own choice.
const (
	nestedIterations = 10_000
	nestedTolerance  = 1e-9
	// Inside the default machine, other parts settle the continuous variables of a problem with steps.
	toleranceOnGrid = 1e-3
	// Where every variable is stepped, the frame shrinks until it is this fraction of the finest step.
	minFrameInSteps = 1.0 / 16
)

// Search is the data of the machine.
type Search struct {
	run       *part.Run // its point is the best one, feasible ones first
	barrier   barrier
	tolerance float64

	frame   frame
	centre  problem.Point    // of this iteration's poll
	polled  int              // directions so far
	batch   []*problem.Point // of the last poll
	success []float64        // the step that has just succeeded

	model       *model // nil for a large task
	candidate   []float64
	trial       problem.Point
	corrections int // of the trial
}

// NewSearch returns a search from the task's start.
func NewSearch(task *states.Task, settings engine.Settings) *Search {
	return newSearch(part.Alone(task, settings), settings.Real("tolerance"))
}

// Continue returns a search whose first frame has the handover's radius, in its scales.
func Continue(h merit.Handover) *Search {
	tolerance := nestedTolerance
	for _, step := range h.Task.Step {
		if step > 0 {
			tolerance = toleranceOnGrid
		}
	}
	return newSearch(part.Continue(h, nestedIterations), tolerance)
}

func newSearch(run *part.Run, tolerance float64) *Search {
	finest := math.Inf(1)
	for i, step := range run.Task.Step {
		finest = min(finest, minFrameInSteps*step/run.Scales[i])
	}
	n := run.Task.Dimension()
	s := &Search{
		run: run, barrier: barrier{task: run.Task, hMax: math.Inf(1)}, tolerance: max(tolerance, finest), frame: frame{size: run.Radius},
		success: make([]float64, n), candidate: make([]float64, n),
	}
	s.model = newModel(run.Task, &s.frame, &s.centre)
	return s
}

// Report returns the best point, feasible ones first, and the verdict.
func (s *Search) Report() merit.Report { return s.run.Report() }

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome { return s.run.Outcome(s.measures()...) }

func (s *Search) measures() engine.Vars {
	measures := engine.Vars{engine.Number("frame", s.frame.size), engine.Number("mesh", s.frame.mesh())}
	if s.run.Constrained() {
		measures = append(measures, engine.Number("barrier", s.barrier.hMax))
	}
	return measures
}

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	task := s.run.Task
	polled := make([][]float64, len(s.batch))
	for i, p := range s.batch {
		polled[i] = p.X
	}
	vars := append(engine.Vars{task.ShowPoints("poll", polled), task.ShowPoint("trial", s.trial.X)}, s.measures()...)
	if s.run.Constrained() {
		vars = append(vars, engine.Table("filter", s.barrier.rows()))
	}
	return s.run.Vars(vars...)
}
