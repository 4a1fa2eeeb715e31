// Package mads is mesh adaptive direct search along orthogonal directions (Audet and Dennis, 2006; Abramson and
// others, 2009), with a progressive barrier for constraints (Audet and Dennis, 2009).
package mads

import (
	"fmt"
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

const (
	nestedIterations = 10_000
	nestedTolerance  = 1e-9
	// Inside the default machine, other parts settle the continuous variables of a problem with steps.
	toleranceOnGrid = 1e-3
	// Where every variable is stepped, the frame shrinks until it is this share of the finest step.
	shareOfStep = 1.0 / 16
)

// Search is the data of the machine.
type Search struct {
	run       *part.Run // its point is the barrier's first
	barrier   barrier
	tolerance float64
	size      float64 // of the frame, in scales

	centre     problem.Point // of this iteration's poll
	directions directions
	polled     int // directions so far
	shown      []*problem.Point
	success    []float64 // the last step that paid
	planes     planes
	trial      problem.Point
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
		finest = min(finest, shareOfStep*step/run.Scales[i])
	}
	return &Search{
		run: run, barrier: barrier{task: run.Task, limit: math.Inf(1)}, tolerance: max(tolerance, finest), size: run.Radius,
		success: make([]float64, run.Task.Dimension()),
	}
}

// Start evaluates the start, unless it was handed over.
func (s *Search) Start() engine.Event { return s.run.Open() }

// Scatter looks for a point that does not fail.
func (s *Search) Scatter() engine.Event { return s.run.Scatter() }

// Limit answers whether the search must end although it still gains.
func (s *Search) Limit() engine.Event { return s.run.Limit() }

// Grow doubles the frame.
func (s *Search) Grow() engine.Event {
	s.size *= 2
	return engine.Done
}

// Tighten lowers the barrier. It says whether the search, with nothing feasible yet, got nearer to feasibility.
func (s *Search) Tighten() engine.Event {
	if s.barrier.tighten() && !s.run.Merit.Feasible(s.run.Point) {
		return Nearer
	}
	return NoBetter
}

// Shrink halves the frame. The search ends only after a poll along the axes, which tries every neighbour on a grid.
func (s *Search) Shrink() engine.Event {
	s.size /= 2
	if s.size < s.tolerance && s.directions.aligned {
		return s.run.Stop(merit.Converged, fmt.Sprintf("no better point was found as the steps shrank to %.2g", s.tolerance))
	}
	return engine.Done
}

// Report returns the best point, feasible ones first, and the verdict.
func (s *Search) Report() merit.Report { return s.run.Report() }

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome { return s.run.Outcome(s.measures()...) }

func (s *Search) measures() engine.Vars {
	measures := engine.Vars{engine.Number("frame", s.size), engine.Number("mesh", s.mesh())}
	if s.run.Constrained() {
		measures = append(measures, engine.Number("barrier", s.barrier.limit))
	}
	return measures
}

// mesh returns the spacing of the points that may be tried. It shrinks faster than the frame, so that ever more
// directions fit in.
func (s *Search) mesh() float64 { return min(s.size, 1) * s.size / coarsestMesh }

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	task := s.run.Task
	polled := make([][]float64, len(s.shown))
	for i, p := range s.shown {
		polled[i] = p.X
	}
	vars := append(engine.Vars{task.ShowPoints("poll", polled), task.ShowPoint("trial", s.trial.X)}, s.measures()...)
	if s.run.Constrained() {
		vars = append(vars, engine.Table("filter", s.barrier.rows()))
	}
	return s.run.Vars(vars...)
}
