package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

const (
	nudge = 1e-9 // the fraction of its way to the centre that a point moves before it is tried again
	// Retries stop once this many have failed, and this many more for each that succeeded.
	firstRetries      = 2
	retriesPerSuccess = 4
	sparesPerJob      = 3
	// A value that comes twice stands for failure if it is at least this large, and this many times the centre's.
	minSentinel    = 999.0
	sentinelFactor = 100.0
)

// evaluator plans and evaluates batches of points, and reuses their memory.
type evaluator struct {
	task    *states.Task
	width   int // the number of points that keeps the jobs busy
	points  []*problem.Point
	planned int
	tried   []*problem.Point // the last batch, until the next is planned

	spares []*problem.Point // that nobody waited for, until the surrogate has them

	saturation           saturation
	sentinel             sentinel
	recovered, confirmed int // retries that succeeded, and that failed
	again                []*problem.Point
	nudged               []float64
}

func newEvaluator(from merit.Handover) evaluator {
	task := from.Task
	n := task.Dimension()
	return evaluator{
		task: task, width: min(task.Jobs, surrogate.Capacity(n)), nudged: make([]float64, n),
		saturation: newSaturation(task, from.Merit, from.Start),
	}
}

// hasRoom reports whether a job may yet be idle. While one slow point is awaited, each other job may finish several.
func (e *evaluator) hasRoom() bool {
	if e.task.Async {
		return e.planned < sparesPerJob*e.width
	}
	return e.planned < e.width
}

// offerRest keeps only the first point in the batch, and lets free jobs take the others, if they need not wait for it.
func (e *evaluator) offerRest() {
	if e.task.Async {
		e.task.Offer(e.points[1:e.planned])
		e.planned = 1
	}
}

// next adds a point to the batch, and returns its variables to be filled in.
func (e *evaluator) next() []float64 {
	if e.planned == len(e.points) {
		e.points = append(e.points, &problem.Point{X: make([]float64, e.task.Dimension())})
	}
	e.planned++
	return e.points[e.planned-1].X
}

// run evaluates the batch.
func (e *evaluator) run(centre *problem.Point) {
	e.tried = e.points[:e.planned]
	e.planned = 0
	e.evaluate(e.tried, centre)
}

func (e *evaluator) evaluate(points []*problem.Point, centre *problem.Point) {
	e.task.EvaluateAll(points)
	for _, p := range points {
		e.sentinel.detect(p, centre.F)
		e.saturation.detect(p)
	}
	if len(points) > 0 {
		e.noteSpares(centre)
	}
}

func (e *evaluator) noteSpares(centre *problem.Point) {
	for _, p := range e.task.Spares() {
		e.sentinel.detect(p, centre.F)
		e.saturation.detect(p)
		e.spares = append(e.spares, p)
	}
}

// retriesLeft is how many points may still be tried again, by how often that has helped.
func (e *evaluator) retriesLeft() int {
	return firstRetries + retriesPerSuccess*e.recovered - e.confirmed
}

func (e *evaluator) retryIsDue() bool {
	return e.retriesLeft() > 0 && slices.ContainsFunc(e.tried, (*problem.Point).Failed)
}

// retry evaluates the points of the last batch that failed once more, a hair nearer to the centre.
// That tells a program that crashes at random from one that has a region where it fails.
func (e *evaluator) retry(centre *problem.Point) {
	e.again = e.again[:0]
	for _, p := range e.tried {
		if !p.Failed() || e.saturation.at[p] != nil || len(e.again) >= e.retriesLeft() {
			continue
		}
		linear.AddScaled(linear.Scale(e.nudged, 1-nudge, p.X), nudge, centre.X)
		if e.task.Snap(e.nudged) && !slices.Equal(e.nudged, p.X) {
			copy(p.X, e.nudged)
			e.again = append(e.again, p)
		}
	}
	e.evaluate(e.again, centre)
	for _, p := range e.again {
		if p.Failed() {
			e.confirmed++
		} else {
			e.recovered++
		}
	}
}

// sentinel is a value such as 1e20 that a program gives in place of failing.
type sentinel struct {
	value   float64 // 0 while none is known
	suspect float64 // the last value that was large enough
	isNew   bool    // points with the value may have been kept before it was known
}

// detect marks p as failed if it has the sentinel value. usual is the size of a real value.
func (s *sentinel) detect(p *problem.Point, usual float64) {
	if p.Failed() || p.F < max(minSentinel, sentinelFactor*math.Abs(usual)) {
		return
	}
	if p.F == s.suspect && p.F != s.value && isRound(p.F) {
		s.value = p.F
		s.isNew = true
	}
	s.suspect = p.F
	if p.F == s.value {
		p.Fail()
	}
}

// isRound reports whether v is a number that a person would pick for "very large": a power of ten, nines, or huge.
func isRound(v float64) bool {
	const (
		huge  = 1e15
		slack = 1e-3
	)
	return v > huge || math.Abs(math.Remainder(math.Log10(v), 1)) < slack
}
