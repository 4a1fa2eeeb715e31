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
)

// The events of the search.
const (
	Failed                 = part.Failed
	Converged              = part.Converged
	Stalled                = part.Stalled
	Tied      engine.Event = "tied"
)

const (
	nestedGenerations = 100_000
	nestedTolerance   = 1e-10
	// A search that the user chose has nothing to hand over to, so it waits this many times longer for progress.
	patienceAlone = 4
	// A sweep only has to find the right basin.
	sweepTolerance = 2e-2
	sweepRadius    = 0.3
	// Where a variable has no box, a sweep covers this many times its size.
	sweepSizes = 3.0
	// A sweep's population, times the number of variables, stays below this.
	largestGeneration = 1 << 20
)

// Search is the data of the machine. Its points are drawn from mean + sigma·stretch∘(shape·z) for normal z.
type Search struct {
	run       *part.Run
	rates     rates
	tolerance float64

	mean    []float64
	sigma   float64
	shape   shape
	stretch []float64 // keeps the stepped variables moving

	children            []*child // the best first, once they are ranked
	points              []*problem.Point
	sigmaPath, meanPath []float64
	shift               child // the weighted mean of the parents

	prices   prices
	progress progress
}

// child is one point of a generation.
type child struct {
	z, y, x []float64 // as drawn; through the shape, in the frame; in the variables, before the bounds clip it
	point   problem.Point
	value   float64 // by which it is ranked
}

func newChild(n int) child {
	return child{z: make([]float64, n), y: make([]float64, n), x: make([]float64, n)}
}

// NewSearch returns a search from the task's start.
func NewSearch(task *states.Task, settings engine.Settings) *Search {
	size := usualPopulation(task)
	if !settings.IsAutomatic("population") {
		size = settings.Whole("population")
	}
	s := newSearch(part.Alone(task, settings), size, settings.Real("tolerance"))
	s.progress.patience *= patienceAlone
	return s
}

// Continue returns a search whose first generation has the handover's frame and radius.
func Continue(h merit.Handover) *Search {
	return newSearch(part.Continue(h, nestedGenerations), usualPopulation(h.Task), nestedTolerance)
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
			widths[i] = sweepSizes * max(h.Scales[i], math.Abs(mean[i]))
		}
	}
	h.Scales = widths
	h.Frame = merit.Frame{}
	h.Radius = sweepRadius
	size := usualPopulation(task)
	for ; doublings > 0 && 2*size*len(mean) <= largestGeneration; doublings-- {
		size *= 2
	}
	s := newSearch(part.Continue(h, nestedGenerations), size, sweepTolerance)
	s.mean = mean
	s.run.Point.Fail()
	return s
}

// usualPopulation is Hansen's, raised to fill the jobs.
func usualPopulation(task *states.Task) int {
	size := 4 + int(3*math.Log(float64(max(task.Dimension(), 1))))
	return (size + task.Jobs - 1) / task.Jobs * task.Jobs
}

func newSearch(run *part.Run, size int, tolerance float64) *Search {
	n := run.Task.Dimension()
	s := &Search{
		run: run, rates: newRates(n, size), tolerance: tolerance,
		sigma: run.Radius, shape: newShape(run.Handover), stretch: slices.Repeat([]float64{1}, n),
		sigmaPath: make([]float64, n), meanPath: make([]float64, n), shift: newChild(n),
		prices: prices{Lagrangian: part.NewLagrangian(run.Task)}, progress: newProgress(n, size),
	}
	for range size {
		s.children = append(s.children, new(newChild(n)))
	}
	return s
}

// Start evaluates the start, unless it was handed over.
func (s *Search) Start() engine.Event {
	if s.mean != nil {
		return engine.Done // a sweep needs no value to begin with
	}
	return s.run.Open()
}

// Scatter looks for a point that does not fail.
func (s *Search) Scatter() engine.Event { return s.run.Scatter() }

// Limit answers whether the search must end although it still gains.
func (s *Search) Limit() engine.Event { return s.run.Limit() }

// deviation returns the standard deviation of variable i in the next generation.
func (s *Search) deviation(i int) float64 { return s.sigma * s.stretch[i] * s.shape.deviation(i) }

// Report returns the best point, feasible ones first, and the verdict.
func (s *Search) Report() merit.Report { return s.run.Report() }

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome {
	details := engine.Vars{engine.Count("population", len(s.children)), engine.Number("sigma", s.sigma)}
	return s.run.Outcome(append(details, s.prices.Vars()...)...)
}

// Vars returns what watchers see. Their x is the mean, around which the region lies.
func (s *Search) Vars() engine.Vars {
	task := s.run.Task
	if s.mean == nil {
		return s.run.Vars()
	}
	drawn := make([][]float64, len(s.points))
	for i, p := range s.points {
		drawn[i] = p.X
	}
	vars := s.run.Vars(append(engine.Vars{
		task.ShowPoints("population", drawn), task.ShowDirections("region", s.region()),
		engine.Number("sigma", s.sigma), engine.Number("reach", s.reach()), engine.Number("elongation", s.shape.elongation()),
		engine.Count("generation", s.run.Iterations), engine.Count("without_gain", s.progress.idle),
	}, s.prices.Vars()...)...)
	vars[0].Name = "best"
	vars[1].Name = "f_best"
	return slices.Insert(vars, 0, task.ShowPoint("x", s.mean))
}

func (s *Search) region() [][]float64 {
	axes := s.shape.axes()
	for _, axis := range axes {
		for i := range axis {
			axis[i] *= s.sigma * s.stretch[i]
		}
	}
	return axes
}
