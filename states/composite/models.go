package composite

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
	"github.com/fsmrun/fsmrun/states/internal/trust"
)

const (
	// A step is not tried if it is shorter than this many resolutions, or promises less than that many negligible changes.
	shortestStep  = 0.15
	slightestGain = 1e-3
	// The gradients are in doubt when their variance is above this, where 1 is what usual curvature would cause.
	maxVariance = 8.0
	// At most this many rounds for each variable are spent on geometry between two steps that pay.
	exploresPerVariable = 2
	// This many failed steps in a row mean the edge of a region that fails, which other methods follow better.
	maxFailedSteps = 4
)

// models is a quadratic model of each input of the formula, and the trust region in which they hold.
type models struct {
	set        *surrogate.Set // its points have the inputs as their residuals
	covariance *surrogate.GradientCovariance
	step       []float64

	trust.Region
	atResolution bool // the last step was proposed at the least radius
	explored     int  // rounds spent on geometry since a step last paid
	failedSteps  int  // in a row
	settled      bool
	atLevel      *problem.Point // the current point when the resolution last fell
}

// Stencil gives the models their first points. It takes those that are known nearby, and evaluates one for each
// direction that they leave in doubt. Without any, that is one along each axis.
func (s *Search) Stencil() engine.Event {
	m := &s.models
	n := s.task.Dimension()
	m.set = s.formula.newSet(s.run.Point, s.run.Coordinates())
	m.covariance = surrogate.NewGradientCovariance(n)
	m.step = make([]float64, n)
	m.Region = trust.NewRegion(s.run.Radius)
	for _, p := range knownAround(s.task, s.run.Point.X, m.set.Frame, m.Radius)[0] {
		m.set.Add(s.formula.sampleOf(p))
	}
	if len(m.set.Samples) == 0 {
		s.evaluateAlong(linear.Identity(n))
	} else {
		s.evaluateAlong(s.uncertainSlopes(n, looseVariance))
	}
	return engine.Done
}

// uncertainSlopes returns up to that many directions in which the gradients' variance is above the limit, the worst first.
func (s *Search) uncertainSlopes(count int, limit float64) (directions linear.Matrix) {
	m := &s.models
	m.set.Fit(m.Radius)
	m.covariance.Measure(m.set)
	for len(directions) < count {
		direction := m.covariance.NextDirection(s.task.Random)
		if !(m.covariance.Variance > limit) {
			break
		}
		directions = append(directions, slices.Clone(direction))
	}
	return directions
}

// evaluateAlong evaluates one radius along each direction, or against it where the bounds leave more room.
func (s *Search) evaluateAlong(directions linear.Matrix) {
	m := &s.models
	points := s.run.Batch(len(directions))
	for k, direction := range directions {
		s.placeEitherWay(points[k].X, m.set.Centre.X, m.Radius, direction)
	}
	s.task.EvaluateAll(points)
	s.learn(points)
}

func (s *Search) placeEitherWay(x, from []float64, length float64, direction []float64) {
	const clearly = 1.5
	set := s.models.set
	offset := make([]float64, len(x))
	room := func(length float64) float64 {
		s.task.Clip(set.Place(x, from, length, direction))
		return math.Abs(linear.Dot(set.Offset(offset, x, from), direction))
	}
	along := room(length)
	if room(-length) <= clearly*along {
		room(length)
	}
}

// learn gives the points to the models, and moves to the best of them if it is better.
func (s *Search) learn(points []*problem.Point) {
	set := s.models.set
	for _, p := range points {
		if p.Failed() || slices.Equal(p.X, set.Centre.X) {
			continue
		}
		sample := set.Add(s.formula.sampleOf(p))
		if s.gain(p) > 0 && (s.run.Iterations > 0 || !s.run.Constrained()) { // at first the merit has no weights
			s.run.Point.Set(p)
			set.MoveTo(sample)
		}
	}
}

// Fit changes each model as little as it can to agree with the points.
func (s *Search) Fit() engine.Event {
	m := &s.models
	m.set.Fit(m.Radius)
	return engine.Done
}

// Minimize finds the point within the radius at which the formula of the models is least.
func (s *Search) Minimize() engine.Event {
	m := &s.models
	m.atResolution = m.AtResolution()
	s.predicted = s.descendOnModels(m.step, m.Radius)
	if s.worthTrying() {
		return Promising
	}
	m.Collapse()
	return TooShort
}

func (s *Search) negligible() float64 { return s.run.Merit.Negligible(s.run.Point.F) }

// worthTrying reports whether the step is long enough to tell something, repairs a constraint, or comes from models
// that were right last time and so are closing in.
func (s *Search) worthTrying() bool {
	m := &s.models
	here := s.run.Point
	repairs := !s.run.Merit.Feasible(here) && s.run.Merit.Violation(s.expected.Constraints) < s.run.Merit.Violation(here.Constraints)/2
	closesIn := math.Abs(s.ratio-1) < 0.5 && s.predicted > s.negligible()
	tells := linear.Norm(m.step) > shortestStep*m.Resolution && s.predicted > slightestGain*s.negligible()
	return s.predicted > 0 && (tells || repairs || closesIn)
}

// Evaluate tries the step, moves if it is better, and sets the radius by how well the models foresaw it.
func (s *Search) Evaluate() engine.Event {
	m := &s.models
	points := s.planStep()
	s.task.EvaluateAll(points)
	s.trial.Set(points[0])
	s.ratio = s.gain(&s.trial) / s.predicted
	s.learn(points)
	m.failedSteps++
	if !s.trial.Failed() {
		m.failedSteps = 0
	}
	if m.failedSteps >= maxFailedSteps {
		return s.run.Stop(merit.Blocked, "the steps keep leading to points at which the evaluation fails")
	}
	m.Resize(s.ratio, linear.Norm(m.step))
	if !(s.ratio > trust.FairRatio) {
		return Missed
	}
	m.explored = 0
	return Paid
}

// planStep returns the end of the step. Idle jobs get a longer and a shorter step, and points around the first.
func (s *Search) planStep() []*problem.Point {
	const around = 0.3 // in lengths of the step
	m := &s.models
	length := linear.Norm(m.step)
	points := s.run.Batch(min(s.task.Jobs, surrogate.Capacity(len(m.step))/2))
	m.set.At(points[0].X, m.step)
	if len(points) > 1 {
		m.covariance.Measure(m.set)
	}
	for k, p := range points[1:] {
		if k == 0 && length > m.Radius/2 {
			longer := make([]float64, len(m.step))
			s.descendOnModels(longer, growth*m.Radius)
			m.set.At(p.X, longer)
			continue
		}
		s.placeEitherWay(p.X, points[0].X, around*max(length, m.Resolution), m.covariance.NextDirection(s.task.Random))
	}
	return points
}

// Judge looks for the reason why there was no gain.
func (s *Search) Judge() engine.Event {
	m := &s.models
	if !m.atResolution {
		return Wide
	}
	if m.explored < exploresPerVariable*len(m.step) && len(s.uncertainSlopes(1, maxVariance)) > 0 {
		return Unsure
	}
	return Sure
}

// Explore evaluates where the gradients are least known.
func (s *Search) Explore() engine.Event {
	s.models.explored++
	s.evaluateAlong(s.uncertainSlopes(min(s.task.Jobs, s.task.Dimension()), 0))
	return engine.Done
}
