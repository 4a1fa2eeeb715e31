package model

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// nextPoint adds a point to the batch, and returns its variables to be filled in.
func (s *Search) nextPoint() []float64 {
	if s.planned == len(s.batch) {
		s.batch = append(s.batch, &problem.Point{X: make([]float64, s.n)})
	}
	s.planned++
	return s.batch[s.planned-1].X
}

// plan adds the point at the step d from the centre to the batch.
func (s *Search) plan(d []float64) { s.near.Place(s.nextPoint(), s.near.centre.X, 1, d) }

// evaluate returns the batch with its values. The points are reused by the next plan.
func (s *Search) evaluate() []*problem.Point {
	s.tried, s.planned = s.batch[:s.planned], 0
	s.task.EvaluateAll(s.tried)
	s.retry(s.tried)
	s.level.evaluations += len(s.tried)
	return s.tried
}

// keep gives a point to the surrogate. It returns nil for one that failed.
func (s *Search) keep(p *problem.Point) *sample {
	if p.Failed() {
		s.level.failures++
		return nil
	}
	if p.F == s.near.centre.F {
		s.level.ties++
	}
	return s.near.add(p)
}

// learn keeps the points, and moves to the best of them if it is better than the centre. It returns how far it moved.
func (s *Search) learn(points []*problem.Point) (distance float64) {
	return s.learnWithin(points, -doubted*s.noise.sizes[0])
}

func (s *Search) learnWithin(points []*problem.Point, slack float64) (distance float64) {
	best := points[0]
	if s.iterations > 0 && !best.Failed() {
		s.near.Offset(s.other, best.X, s.near.centre.X)
		if l := linear.Norm(s.other) / s.resolution; l > 0.3 && l < 3 {
			s.near.predict(s.outputs, s.other)
			e := math.Abs(s.outputs[0] + linear.Dot(s.multipliers, s.outputs[1:]) - s.height(best))
			s.level.errs = 0.8*s.level.errs + 1
			s.level.logErr = 0.8*s.level.logErr + math.Log(e+1e-300)
		}
	}
	for _, p := range points[1:] {
		if s.merit.Of(p) < s.merit.Of(best) {
			p, best = best, p
		}
		s.keep(p)
	}
	kept := s.keep(best)
	if !(s.merit.Of(best) < s.merit.Of(&s.near.centre.Point)+slack) {
		return 0
	}
	distance = math.Sqrt(kept.square)
	s.near.moveTo(kept)
	s.missed.Fail()
	return distance
}
