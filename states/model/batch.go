package model

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

// batch is the points that are evaluated together. Its memory is reused.
type batch struct {
	points  []*problem.Point
	planned int
	tried   []*problem.Point // the last batch, until the next is planned
	width   int              // the number of points that keeps the jobs busy
}

func (b *batch) hasRoom() bool { return b.planned < b.width }

// nextPoint adds a point to the batch, and returns its variables to be filled in.
func (s *Search) nextPoint() []float64 {
	b := &s.batch
	if b.planned == len(b.points) {
		b.points = append(b.points, &problem.Point{X: make([]float64, s.n)})
	}
	b.planned++
	return b.points[b.planned-1].X
}

// plan adds the point at the step d from the centre to the batch.
func (s *Search) plan(d []float64) { s.surrogate.Place(s.nextPoint(), s.centre().X, 1, d) }

// evaluate returns the batch with its values.
func (s *Search) evaluate() []*problem.Point {
	b := &s.batch
	b.tried = b.points[:b.planned]
	b.planned = 0
	s.task.EvaluateAll(b.tried)
	s.unmask(b.tried)
	s.retry(b.tried)
	for _, p := range b.tried {
		if s.inNoise() && p.Beats(&s.noise.luckiest, s.task.Tolerance) {
			s.noise.luckiest.Set(p)
		}
	}
	return b.tried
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
	best := points[0]
	s.noteError(best)
	for _, p := range points[1:] {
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
	s.missed.Fail()
	return distance
}
