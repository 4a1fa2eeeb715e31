// Package model holds the actions of a trust-region method on quadratic models of the objective and of every
// constraint. It follows Powell (2006) and Ragonneau and Zhang (2022), but fits by kernel regression, measures its
// geometry as variance, and adapts its coordinates to follow the curvature.
package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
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

	evaluator      evaluator
	surrogate      *surrogate.Set // nil until there is a start
	covariance     *surrogate.GradientCovariance
	preconditioner *surrogate.Preconditioner
	subproblem     *trust.Subproblem
	region         trust.Region
	multipliers    []float64
	trial          trial

	iterations     int
	geometryRounds int // since a step last succeeded
	recalls        int // how often the first models may still be fitted from the archive
	effects        effects
	levels         levels
	kinks          kinkSchedule
	noise          noiseWatch
	hidden         hiddenConstraints
	verdict        merit.Verdict

	// Scratch, of which no function expects the contents to survive a call of another.
	x, d, outputs []float64
}

// trial is the step that was proposed last.
type trial struct {
	step               []float64
	atResolution       bool // the radius was at its least
	predictedReduction float64
	ratio              float64          // of the actual reduction to that
	pending            []*problem.Point // evaluated with it, and not yet accepted or rejected
	uphill             problem.Point    // the last trial from this centre that was worse; failed if there is none
}

func (t *trial) length() float64 { return linear.Norm(t.step) }

// New returns a search from the task's start.
func New(task *states.Task, settings engine.Settings) *Search {
	s := &Search{task: task, region: trust.NewRegion(settings.Real("radius"))}
	if task.Reused() > 0 {
		s.recalls = maxRecalls
	}
	return s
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
	s.region = trust.NewRegion(from.Radius)
	s.n = s.task.Dimension()
	s.evaluator = newEvaluator(from)
	s.surrogate = newSurrogate(from)
	s.surrogate.SetNoise(0, s.merit.Noise)
	s.covariance = surrogate.NewGradientCovariance(s.n)
	s.preconditioner = surrogate.NewPreconditioner(s.n)
	s.subproblem = trust.NewSubproblem(s.task, &s.surrogate.Local)
	s.multipliers = make([]float64, len(s.merit.Weights))
	s.trial = trial{step: make([]float64, s.n), ratio: math.NaN()}
	s.trial.uphill.Fail()
	s.kinks.last = s.task.Requests()
	s.noise.luckiest.Fail()
	s.hidden.tested = map[*trust.Cut]bool{}
	s.x = make([]float64, s.n)
	s.d = make([]float64, s.n)
	s.outputs = make([]float64, len(s.surrogate.Models))
}

func newSurrogate(from merit.Handover) *surrogate.Set {
	return surrogate.New(from.Start, from.Coordinates(), surrogate.Options{
		Inequalities: from.Task.Inequalities, Residuals: surrogate.UsableResiduals(from.Start), SumOfSquares: true,
	})
}

func (s *Search) centre() *problem.Point { return s.surrogate.Centre }

func (s *Search) constrained() bool { return len(s.multipliers) > 0 }

// lagrangian returns the Lagrangian at a point, which unlike the merit has no kinks of its own. It is NaN if p failed.
func (s *Search) lagrangian(p *problem.Point) float64 {
	if p.Failed() {
		return math.NaN()
	}
	return p.F + linear.Dot(s.multipliers, p.Constraints)
}

// distance returns that between two points, in the frame.
func (s *Search) distance(a, b []float64) float64 { return linear.Norm(s.surrogate.Offset(s.d, a, b)) }

// end notes why the search stops, and returns the event for that.
func (s *Search) end(verdict merit.Verdict) engine.Event {
	s.verdict = verdict
	return s.ending(Stuck)
}

// ending returns the event for the verdict, or the given one while there is none.
func (s *Search) ending(unfinished engine.Event) engine.Event {
	switch s.verdict {
	case merit.Unfinished:
		return unfinished
	case merit.Converged, merit.Noisy:
		return Converged
	case merit.Unbounded:
		return Unbounded
	}
	return Stuck
}

// Enter returns the search itself, for a chart that is nested in the main one and works on the same data.
func (s *Search) Enter() *Search { return s }

// Leave says whether a nested chart has ended the search.
func (s *Search) Leave(*Search) engine.Event { return s.ending(engine.Done) }

// Report returns the centre, and why the search stopped.
func (s *Search) Report() merit.Report { return merit.Report{Point: s.best(), Verdict: s.verdict} }

// best returns the centre, or a better point if the search was stopped between evaluating that and accepting it.
func (s *Search) best() *problem.Point {
	best := s.centre()
	for _, p := range s.trial.pending {
		if s.merit.Of(p) < s.merit.Of(best)-s.surrogate.Noise(0) {
			best = p
		}
	}
	return best
}

// Handover returns what another part needs to carry on from the centre, in the coordinates that were learnt.
func (s *Search) Handover() merit.Handover {
	return merit.Handover{
		Task: s.task, Start: s.best(), Merit: s.merit, Scales: s.scales, Frame: s.surrogate.Frame, Radius: s.region.Resolution,
	}
}
