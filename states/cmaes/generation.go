package cmaes

import (
	"cmp"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// A stepped variable keeps a deviation of at least this many steps, or fewer when there are many of them.
	liveliness = 0.2
	// A point that is one deviation outside the box in every variable is ranked as this many spreads of value worse.
	outsidePrice = 2.0
	// When a whole generation fails, the next is this much narrower.
	retreat = 0.5
	// When the better half of a generation ties, the next is this much wider.
	widening = 1.5
)

// Sample draws a generation and evaluates it as one batch.
func (s *Search) Sample() engine.Event {
	if s.mean == nil {
		s.mean = slices.Clone(s.run.Point.X)
	}
	s.keepStepsAlive()
	s.points = s.points[:0]
	for _, c := range s.children {
		s.shape.transform(c.x, c.y, linear.Gaussian(c.z, s.run.Task.Random))
		for i, step := range c.x {
			c.x[i] = s.mean[i] + s.sigma*s.stretch[i]*step
		}
		c.point.X = append(c.point.X[:0], c.x...)
		s.points = append(s.points, &c.point)
	}
	s.run.Task.EvaluateAll(s.points)
	s.run.TakeBest(s.points)
	if slices.ContainsFunc(s.children, func(c *child) bool { return !c.point.Failed() }) {
		return engine.Done
	}
	return Failed
}

// keepStepsAlive stretches a stepped variable whose deviation has become too small to reach its neighbours.
func (s *Search) keepStepsAlive() {
	least := min(liveliness, s.rates.mass/float64(len(s.mean)))
	for i, step := range s.run.Task.Step {
		if step > 0 {
			s.stretch[i] = max(1, least*step/(s.sigma*s.shape.deviation(i)))
		}
	}
}

// Retreat goes back to the best point, with a narrower spread.
func (s *Search) Retreat() engine.Event {
	if !s.run.Point.Failed() {
		copy(s.mean, s.run.Point.X)
	}
	s.sigma *= retreat
	s.progress.idle++
	if s.reach() < s.tolerance || s.progress.idle > s.progress.patience {
		return s.run.Stop(merit.Blocked, "the evaluations around the best point all fail")
	}
	return engine.Done
}

// Rank orders the generation by the Lagrangian, with a price on leaving the box. Failed points come last, the
// nearest first.
func (s *Search) Rank() engine.Event {
	s.prices.guess(s.points)
	for _, c := range s.children {
		c.value = s.prices.Of(&c.point)
	}
	s.sort()
	valued := s.valued()
	s.progress.note(s, valued)
	best := valued[0].value
	middle := valued[len(valued)/2].value
	spread := max(valued[len(valued)*3/4].value-valued[len(valued)/4].value, s.run.Merit.Negligible(best), math.SmallestNonzeroFloat64)
	for _, c := range valued {
		c.value += outsidePrice * spread * s.outside(c.x)
	}
	s.sort()
	if best == middle && len(valued) > 1 {
		return Tied
	}
	return engine.Done
}

func (s *Search) sort() {
	slices.SortStableFunc(s.children, func(a, b *child) int {
		if a.point.Failed() && b.point.Failed() {
			return cmp.Compare(linear.Dot(a.z, a.z), linear.Dot(b.z, b.z))
		}
		return cmp.Or(compareBool(a.point.Failed(), b.point.Failed()), cmp.Compare(a.value, b.value))
	})
}

func compareBool(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

// valued returns the ranked children that did not fail.
func (s *Search) valued() []*child {
	if failed := slices.IndexFunc(s.children, func(c *child) bool { return c.point.Failed() }); failed >= 0 {
		return s.children[:failed]
	}
	return s.children
}

// outside returns the mean square of the deviations by which x has left the box.
func (s *Search) outside(x []float64) (sum float64) {
	task := s.run.Task
	for i, v := range x {
		if beyond := max(task.Lower[i]-v, v-task.Upper[i]) - task.Step[i]/2; beyond > 0 {
			beyond /= s.deviation(i)
			sum += beyond * beyond
		}
	}
	return sum / float64(len(x))
}

// Widen spreads the next generation further, to see past a plateau.
func (s *Search) Widen() engine.Event {
	s.sigma *= widening
	return engine.Done
}

// Move takes the mean to the weighted mean of the better half, and lets the prices of the constraints follow.
func (s *Search) Move() engine.Event {
	clear(s.shift.z)
	clear(s.shift.y)
	clear(s.mean)
	for i, c := range s.children[:s.rates.parents] {
		linear.AddScaled(s.shift.z, s.rates.weights[i], c.z)
		linear.AddScaled(s.shift.y, s.rates.weights[i], c.y)
		linear.AddScaled(s.mean, s.rates.weights[i], c.x)
	}
	valued := s.valued()
	s.prices.follow(valued[:min(len(valued), s.rates.parents)], s.rates.weights, len(s.mean))
	return engine.Done
}

// Adapt lengthens sigma when the mean's moves agree, and stretches the covariance toward the good points and away
// from the bad.
func (s *Search) Adapt() engine.Event {
	r := &s.rates
	n := float64(len(s.mean))
	s.extend(s.sigmaPath, r.sigmaPath, 1, s.shift.z)
	length := linear.Norm(s.sigmaPath) / r.usualLength
	s.sigma *= math.Exp(min(1, r.sigmaPath/r.damping*(length-1)))

	share := 1.0
	if warmth := 1 - math.Pow(1-r.sigmaPath, 2*float64(s.run.Iterations+1)); length/math.Sqrt(warmth) > 1.4+2/(n+1) {
		share = 0 // sigma is far too small and growing, which must not stretch the covariance too
	}
	s.extend(s.meanPath, r.meanPath, share, s.shift.y)
	s.shape.scale(r.kept)
	s.shape.add(r.rankOne, s.meanPath)
	for i, c := range s.children {
		weight := r.weights[i]
		if weight < 0 {
			weight *= n / linear.Dot(c.z, c.z) // keeps the covariance positive
		}
		s.shape.add(r.rankMany*weight, c.y)
	}
	return engine.Done
}

// extend adds a move to a path that forgets at the given rate, so that under random ranking the path stays normal.
func (s *Search) extend(path []float64, rate, share float64, move []float64) {
	linear.Scale(path, 1-rate, path)
	linear.AddScaled(path, share*math.Sqrt(rate*(2-rate)*s.rates.mass), move)
}

// Decompose finds the axes of the covariance, from which the next generation is drawn.
func (s *Search) Decompose() engine.Event {
	if !s.shape.decompose() {
		return s.run.Stop(merit.Stalled, "the points lie along a valley too narrow for the arithmetic to follow")
	}
	return engine.Done
}
