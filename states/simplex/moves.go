package simplex

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
)

// headroom scales the terms of a sum so that it cannot overflow. As a power of two it changes no digit.
const headroom = 0x1p-20

// With fewer variables than this, summing the centroid costs little more than correcting it.
const correctedFrom = 7

// vertex is a candidate for the place of the worst vertex.
type vertex struct {
	x         []float64
	f         float64 // NaN until it is evaluated
	reach     float64 // how far beyond the centroid it was aimed, in units of the worst vertex's distance
	clipped   bool    // a bound moved it off that line
	logVolume float64 // of the simplex that it would make; only the convergent simplex asks
}

// Centroid finds the centre of all vertices but the worst. After a replacement it only corrects the previous one,
// which makes an iteration O(n); it sums afresh often enough that rounding errors cannot build up.
func (s *simplex) Centroid() engine.Event {
	if s.corrections == 0 {
		s.sumCentroid()
		s.hasCentroid = true
		if n := len(s.centroid); n >= correctedFrom {
			s.corrections = n
		}
		return engine.Done
	}
	s.corrections--
	joining := s.vertices[s.newest]
	leaving := s.vertices[s.worst]
	share := 1 / float64(len(s.centroid))
	for j := range s.centroid {
		s.centroid[j] += share * (joining[j] - leaving[j])
	}
	return engine.Done
}

func (s *simplex) sumCentroid() {
	centroid := s.centroid
	clear(centroid)
	for i, v := range s.vertices {
		if i != s.worst {
			for j, coordinate := range v[:len(centroid)] {
				centroid[j] += headroom * coordinate
			}
		}
	}
	divisor := headroom * float64(len(centroid))
	for j := range centroid {
		centroid[j] /= divisor
	}
}

// aim puts v at centroid + factor·(towards − centroid), moved inside the box, and makes it the trial.
func (s *simplex) aim(v, towards *vertex, factor float64) {
	v.reach = factor * towards.reach
	v.clipped = towards.clipped
	v.f = math.NaN()
	for j, c := range s.centroid {
		v.x[j] = c + factor*(towards.x[j]-c)
	}
	if s.clip(v.x) {
		v.clipped = true
	}
	s.trial = v
}

func (s *simplex) aimReflection() {
	s.aim(&s.reflected, &vertex{x: s.vertices[s.worst], reach: -1}, -s.reflection)
}

func (s *simplex) aimExpansion() { s.aim(&s.expanded, &s.reflected, s.expansion) }

func (s *simplex) aimOutside() { s.aim(&s.contracted, &s.reflected, s.contraction) }

func (s *simplex) aimInside() {
	s.aim(&s.contracted, &vertex{x: s.vertices[s.worst], reach: -1}, s.contraction)
}

// evaluate returns the value of the trial.
func (s *simplex) evaluate() float64 {
	s.trial.f = s.task.Value(s.trial.x)
	return s.trial.f
}

// propose is evaluate for a trial that replaces the worst vertex unless a later one is chosen.
func (s *simplex) propose() float64 {
	s.chosen = s.trial
	return s.evaluate()
}

// TakeExpanded prefers the expanded point to the reflected one.
func (s *simplex) TakeExpanded() engine.Event {
	s.chosen = &s.expanded
	return engine.Done
}

// Replace puts the chosen point in the place of the worst vertex.
func (s *simplex) Replace() engine.Event {
	copy(s.vertices[s.worst], s.chosen.x)
	s.values[s.worst] = s.chosen.f
	s.newest = s.worst
	place := len(s.sorted) - 1
	for ; place > 0 && s.sorted[place-1] > s.chosen.f; place-- {
		s.sorted[place] = s.sorted[place-1]
	}
	s.sorted[place] = s.chosen.f
	return engine.Done
}

// scale moves every vertex but the best to best + factor·(vertex − best), in the given rows, and evaluates them as
// one batch. The rows may be the vertices themselves. It returns the lowest of the new values.
func (s *simplex) scale(factor float64, rows [][]float64) (lowest float64) {
	anchor := s.vertices[s.best]
	s.moved = s.moved[:0]
	for i, v := range s.vertices {
		if i == s.best {
			continue
		}
		for j, a := range anchor {
			rows[i][j] = a + factor*(v[j]-a)
		}
		s.clip(rows[i])
		s.moved = append(s.moved, rows[i])
	}
	s.task.Values(s.moved, s.movedValues)
	return slices.Min(s.movedValues)
}

// takeMoved puts the points that scale made in the places of the vertices that they came from.
func (s *simplex) takeMoved() {
	for k, v := range s.moved {
		s.newest = k
		if k >= s.best {
			s.newest++
		}
		copy(s.vertices[s.newest], v)
		s.values[s.newest] = s.movedValues[k]
	}
	s.renewed()
}
