// Package model holds the actions of a trust-region method on quadratic models of the objective and of every
// constraint. It follows Powell (2006) and Ragonneau and Zhang (2022), but fits by kernel regression, measures its
// geometry as variance, and turns its coordinates to follow the curvature.
package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// The events of the search.
const (
	Promising engine.Event = "promising"
	TooShort  engine.Event = "too_short"
	Paid      engine.Event = "paid"
	Missed    engine.Event = "missed"
	ProbeDue  engine.Event = "probe_due"
	TooBold   engine.Event = "too_bold"
	Unsure    engine.Event = "unsure"
	Sure      engine.Event = "sure"
	Smooth    engine.Event = "smooth"
	Walled    engine.Event = "walled"
	Wide      engine.Event = "wide"
	Crashed   engine.Event = "crashed"
	Balanced  engine.Event = "balanced"
	Lopsided  engine.Event = "lopsided"
	Coarse    engine.Event = "coarse"
	Suspect   engine.Event = "suspect"
	Drowned   engine.Event = "drowned"
	Linger    engine.Event = "linger"
)

// The events that end the search.
const (
	Converged = engine.Event(merit.Converged)
	Unbounded = engine.Event(merit.Unbounded)
	Rough     = engine.Event(merit.Rough)
	Noisy     = engine.Event(merit.Noisy)
	Flat      = engine.Event(merit.Flat)
	Blocked   = engine.Event(merit.Blocked)
	Known     = engine.Event(merit.Known)
	Grid      = engine.Event(merit.Grid)
)

// Search is the data of the machine. Its lengths are in the surrogate's coordinates.
type Search struct {
	task    *states.Task
	merit   *merit.Merit
	scales  []float64
	known   []*problem.Point // minima that need not be found again
	n       int
	width   int // points in a batch
	stepped bool

	near   *surrogate // nil until there is a start
	sub    *subproblem
	doubt  doubt
	turner turner

	radius       float64 // how far the models are trusted
	resolution   float64 // the least radius for now
	atResolution bool    // the last step was proposed at that radius
	multipliers  []float64
	step         []float64
	hope, ratio  float64       // the gain that the models expect of the step, and the share that came true
	missed       problem.Point // the last step that went uphill from this centre; failed if there is none

	iterations          int
	explored            int // rounds spent on geometry since a step last paid
	probed              int // the run's requests at the last probe
	level, last         level
	noise               noise
	restoring, stubborn bool
	levels              []float64 // the size of each model's Hessian, at the end of each level
	blocked             int       // levels in a row with many failures
	survey              survey
	luck                luck
	rescaled            int
	lesser              []float64
	effects             linear.Matrix
	verdict             merit.Verdict

	batch, tried      []*problem.Point
	planned           int
	x, other, outputs []float64 // scratch
}

// New returns a search from the task's start.
func New(task *states.Task, settings engine.Settings) *Search {
	radius := settings.Real("radius")
	return &Search{task: task, radius: radius, resolution: radius}
}

// Continue returns a search from a point that has been evaluated. It gives up on nearing one of the known minima.
func Continue(from merit.Handover, known []*problem.Point) *Search {
	s := &Search{known: known}
	s.take(from)
	return s
}

func (s *Search) take(from merit.Handover) {
	s.task, s.merit, s.scales = from.Task, from.Merit, slices.Clone(from.Scales)
	s.radius, s.resolution = from.Radius, from.Radius
	n, constraints := s.task.Dimension(), len(s.merit.Weights)
	s.n, s.stepped, s.probed = n, slices.Max(s.task.Step) > 0, s.task.Requests()
	s.near = newSurrogate(from.Start, from.Coordinates(), 1+constraints)
	s.width = min(s.task.Jobs, s.near.capacity/2)
	s.sub, s.doubt, s.turner = newSubproblem(s.task, s.near), newDoubt(n, s.near.capacity), newTurner(n)
	s.multipliers, s.outputs = make([]float64, constraints), make([]float64, 1+constraints)
	s.step, s.x, s.other = make([]float64, n), make([]float64, n), make([]float64, n)
	s.ratio = math.NaN()
	s.missed.Fail()
	s.noise = noise{sizes: s.near.blur, first: from.Radius}
	s.noise.sizes[0], s.noise.at = s.merit.Noise, s.merit.NoiseAt
}

func (s *Search) end(verdict merit.Verdict) engine.Event {
	s.verdict = verdict
	return engine.Event(verdict)
}

// Report returns the centre, and why the search stopped.
func (s *Search) Report() merit.Report {
	return merit.Report{Point: &s.near.centre.Point, Verdict: s.verdict}
}

// Handover returns what another part needs to carry on from the centre, in the coordinates that were learnt.
func (s *Search) Handover() merit.Handover {
	return merit.Handover{
		Task: s.task, Start: &s.near.centre.Point, Merit: s.merit, Scales: s.scales,
		Frame: s.near.Frame, Radius: s.resolution,
	}
}
