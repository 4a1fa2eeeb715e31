package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

// plan adds the point at the step d from the centre to the batch.
func (s *Search) plan(d []float64) { s.surrogate.At(s.evaluator.next(), d) }

// evaluate returns the batch with its values, after any retries. It is for points that are no trust-region step.
func (s *Search) evaluate() []*problem.Point {
	s.trial.pending = nil
	s.evaluator.run(s.centre())
	s.retreat()
	s.evaluator.retry(s.centre())
	return s.collect()
}

// collect returns the batch that was evaluated last, and notes what it says about the outputs.
func (s *Search) collect() []*problem.Point {
	s.leaveSaturation()
	if sentinel := &s.evaluator.sentinel; sentinel.isNew {
		sentinel.isNew = false
		s.surrogate.Remove(func(old *surrogate.Sample) bool { return old.F == sentinel.value })
	}
	for _, p := range s.evaluator.tried {
		if s.surrogate.Noisy() && p.Beats(&s.noise.luckiest, s.task.Tolerance) {
			s.noise.luckiest.Set(p)
		}
	}
	return s.evaluator.tried
}

// keep gives a point to the surrogate. It returns nil for one that failed.
func (s *Search) keep(p *problem.Point) *surrogate.Sample {
	s.levels.present.count(p, s.centre())
	if p.Failed() {
		return nil
	}
	return s.surrogate.Add(p)
}

// learn keeps the points, and moves to the best of them if it is better than the centre by more than the noise.
// It returns how far it moved.
func (s *Search) learn(points []*problem.Point) (distance float64) {
	return s.learnBelow(points, s.merit.Of(s.centre())-s.surrogate.Noise(0))
}

// learnBelow is [Search.learn], but moves if the merit is below the bar.
func (s *Search) learnBelow(points []*problem.Point, bar float64) (distance float64) {
	s.trial.pending = nil
	best := points[0]
	s.noteModelError(best)
	for _, p := range append(s.takeSpares(), points[1:]...) {
		if s.merit.Of(p) < s.merit.Of(best) {
			p, best = best, p
		}
		s.keep(p)
	}
	kept := s.keep(best) // last, so that no other takes its place
	if !(s.merit.Of(best) < bar) {
		return 0
	}
	distance = math.Sqrt(kept.Square)
	s.surrogate.MoveTo(kept)
	s.trial.uphill.Fail()
	return distance
}

// takeSpares returns the points that nobody waited for. One that failed is left out, as it was not tried again.
func (s *Search) takeSpares() []*problem.Point {
	spares := slices.DeleteFunc(s.evaluator.spares, (*problem.Point).Failed)
	s.evaluator.spares = nil
	return spares
}

// noteModelError records by how much the models missed the Lagrangian at a new point.
func (s *Search) noteModelError(p *problem.Point) {
	if s.iterations == 0 || p.Failed() {
		return
	}
	d := s.surrogate.StepTo(s.d, p.X)
	if isAboutOne(linear.Norm(d) / s.region.Resolution) {
		y := s.surrogate.Predict(s.outputs, d)
		s.levels.present.noteError(y[0] + linear.Dot(s.multipliers, y[1:]) - s.lagrangian(p))
	}
}

// isAboutOne reports whether a distance, in resolutions, is one at which the models' errors are typical of the level.
func isAboutOne(distance float64) bool { return distance > 0.3 && distance < 3 }
