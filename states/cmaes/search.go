// Package cmaes is the evolution strategy with covariance matrix adaptation and the active update (Hansen, 2016).
// It uses only the order of the values, so kinks, noise and failures do not mislead it.
package cmaes

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/part"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// The events of the search.
const (
	Failed                 = part.Failed
	Converged              = part.Converged
	Stalled                = part.Stalled
	Tied      engine.Event = "tied"
)

// These values are our own choice.
const (
	nestedGenerations = 100_000
	nestedTolerance   = 1e-10
	// A search that the user chose has nothing to hand over to, so it waits this many times longer for progress.
	patienceAlone = 4
	// A sweep stops in a smooth basin. Where there are dips within dips it goes on, to this tolerance.
	sweepTolerance = 1e-4
	sweepRadius    = 0.3
	maxForTrend    = 20
	// Where a variable has no box, a sweep covers this many times its size.
	sweepSizes = 3.0
	// A sweep's population, times the number of variables, stays below this.
	largestGeneration = 1 << 20
)

// Search is the data of the machine.
type Search struct {
	run       *part.Run
	tolerance float64

	normal     distribution
	generation generation
	points     []*problem.Point // of the generation, in the order in which they were drawn
	lagrangian augLagrangian
	trend      *trend // nil unless it is a sweep, with few variables and no constraints

	stagnation stagnation
	flatness   flatness
}

// NewSearch returns a search from the task's start.
func NewSearch(task *states.Task, settings engine.Settings) *Search {
	size := defaultPopulation(task)
	if !settings.IsAutomatic("population") {
		size = settings.Whole("population")
	}
	s := newSearch(part.Alone(task, settings), size, settings.Real("tolerance"))
	s.stagnation.patience *= patienceAlone
	return s
}

// Continue returns a search whose first generation has the handover's frame and radius.
func Continue(h merit.Handover) *Search {
	return newSearch(part.Continue(h, nestedGenerations), defaultPopulation(h.Task), nestedTolerance)
}

// Sweep returns a search over the whole box from a random point, with the usual population doubled that many times.
// It reports the best point of its own, even if the handover's is better.
func Sweep(h merit.Handover, doublings int) *Search {
	task := h.Task
	mean := slices.Clone(h.Start.X)
	widths := make([]float64, len(h.Scales))
	for i := range widths {
		widths[i] = task.Upper[i] - task.Lower[i]
		if linear.Finite(widths[i]) {
			mean[i] = task.Lower[i] + task.Random.Float64()*widths[i]
		} else {
			widths[i] = sweepSizes * scale.Size(mean[i], h.Scales[i])
		}
	}
	h.Scales = widths
	h.Frame = merit.Frame{}
	h.Radius = sweepRadius
	size := defaultPopulation(task)
	for ; doublings > 0 && 2*size*len(mean) <= largestGeneration; doublings-- {
		size *= 2
	}
	s := newSearch(part.Continue(h, nestedGenerations), size, sweepTolerance)
	if len(mean) <= maxForTrend && task.Inequalities+task.Equalities == 0 {
		s.trend = new(trend)
	}
	s.normal.mean = mean
	s.run.Point.Fail()
	return s
}

// defaultPopulation is Hansen's λ = 4 + ⌊3 ln n⌋, raised to fill the jobs.
func defaultPopulation(task *states.Task) int {
	size := 4 + int(3*math.Log(float64(max(task.Dimension(), 1))))
	return (size + task.Jobs - 1) / task.Jobs * task.Jobs
}

func newSearch(run *part.Run, lambda int, tolerance float64) *Search {
	n := run.Task.Dimension()
	return &Search{
		run: run, tolerance: tolerance, normal: newDistribution(run.Handover, lambda), generation: newGeneration(n, lambda),
		lagrangian: augLagrangian{Lagrangian: part.NewLagrangian(run.Task)}, stagnation: newStagnation(n, lambda),
	}
}

// Report returns the best point, feasible ones first, and the verdict.
func (s *Search) Report() merit.Report { return s.run.Report() }

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome {
	details := engine.Vars{engine.Count("population", len(s.generation)), engine.Number("sigma", s.normal.sigma)}
	return s.run.Outcome(append(details, s.lagrangian.Vars()...)...)
}

// Vars returns what watchers see. Their x is the mean, around which the region lies.
func (s *Search) Vars() engine.Vars {
	task := s.run.Task
	if s.normal.mean == nil {
		return s.run.Vars()
	}
	drawn := make([][]float64, len(s.points))
	for i, p := range s.points {
		drawn[i] = p.X
	}
	vars := s.run.Vars(append(engine.Vars{
		task.ShowPoints("population", drawn), task.ShowDirections("region", s.normal.axes()),
		engine.Number("sigma", s.normal.sigma), engine.Number("reach", s.spread()), engine.Number("elongation", s.normal.c.axisRatio()),
		engine.Count("generation", s.run.Iterations), engine.Count("without_gain", s.stagnation.generations),
	}, s.lagrangian.Vars()...)...)
	vars[0].Name = "best"
	vars[1].Name = "f_best"
	return slices.Insert(vars, 0, task.ShowPoint("x", s.normal.mean))
}
