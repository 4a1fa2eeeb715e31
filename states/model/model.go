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
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
	"github.com/fsmrun/fsmrun/states/internal/trust"
)

// Search is the data of the machine. Its lengths are in the surrogate's coordinates.
type Search struct {
	task   *states.Task
	merit  *merit.Merit
	scales []float64
	n      int

	surrogate      *surrogate.Set // nil until there is a start
	subproblem     *trust.Subproblem
	tested         map[*trust.Cut]bool
	covariance     *surrogate.GradientCovariance
	preconditioner *surrogate.Preconditioner
	batch          batch

	radius       float64 // how far the models are trusted
	resolution   float64 // the least radius for now
	atResolution bool    // the last step was proposed at that radius
	multipliers  []float64
	step         []float64
	hope, ratio  float64       // the gain that the models expect of the step, and the share that came true
	missed       problem.Point // the last step that went uphill from this centre; failed if there is none

	iterations int
	explored   int // rounds spent on geometry since a step last paid
	effects    effects
	probes     probes
	levels     levels
	noise      noise
	failures   failures
	verdict    merit.Verdict

	x, other, outputs []float64 // scratch
}

// New returns a search from the task's start.
func New(task *states.Task, settings engine.Settings) *Search {
	radius := settings.Real("radius")
	return &Search{task: task, radius: radius, resolution: radius}
}

// Continue returns a search from a point that has been evaluated.
func Continue(from merit.Handover) *Search {
	s := new(Search)
	s.take(from)
	return s
}

func (s *Search) take(from merit.Handover) {
	s.task = from.Task
	s.merit = from.Merit
	s.scales = slices.Clone(from.Scales)
	s.radius = from.Radius
	s.resolution = from.Radius
	s.ratio = math.NaN()
	n := s.task.Dimension()
	constraints := len(s.merit.Weights)
	s.surrogate = newSurrogate(from)
	s.tested = map[*trust.Cut]bool{}
	s.n = n
	s.subproblem = trust.NewSubproblem(s.task, &s.surrogate.Local)
	s.covariance = surrogate.NewGradientCovariance(n)
	s.preconditioner = surrogate.NewPreconditioner(n)
	s.multipliers = make([]float64, constraints)
	s.outputs = make([]float64, 1+constraints)
	s.step = make([]float64, n)
	s.x = make([]float64, n)
	s.other = make([]float64, n)
	s.batch.width = min(s.task.Jobs, surrogate.Capacity(n))
	s.probes.last = s.task.Requests()
	s.surrogate.SetNoise(0, s.merit.Noise)
	s.missed.Fail()
	s.noise.luckiest.Fail()
}

func newSurrogate(from merit.Handover) *surrogate.Set {
	return surrogate.New(from.Start, from.Coordinates(), surrogate.Options{
		Inequalities: from.Task.Inequalities, Residuals: surrogate.UsableResiduals(from.Start), SumOfSquares: true,
	})
}

func (s *Search) centre() *problem.Point { return s.surrogate.Centre }

func (s *Search) constrained() bool { return len(s.multipliers) > 0 }

// end notes why the search stops, and returns the event for that.
func (s *Search) end(verdict merit.Verdict) engine.Event {
	s.verdict = verdict
	switch verdict {
	case merit.Converged, merit.Noisy:
		return Converged
	case merit.Unbounded:
		return Unbounded
	}
	return Stuck
}

// Report returns the centre, and why the search stopped.
func (s *Search) Report() merit.Report { return merit.Report{Point: s.centre(), Verdict: s.verdict} }

// Handover returns what another part needs to carry on from the centre, in the coordinates that were learnt.
func (s *Search) Handover() merit.Handover {
	return merit.Handover{
		Task: s.task, Start: s.centre(), Merit: s.merit, Scales: s.scales, Frame: s.surrogate.Frame, Radius: s.resolution,
	}
}
