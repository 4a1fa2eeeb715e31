package sweep

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
)

const (
	// Each turn adds this many samples for each variable and one more, up to a limit.
	samplesPerVariable = 6
	maxNewSamples      = 200
	// A descent starts from the best one in this many samples. Only a limited number of the best are remembered.
	samplesPerCandidate = 4
	maxSamples          = 400
)

type sample struct {
	*problem.Point
	used bool // a descent has started here
}

// Spread evaluates a Latin hypercube in the box.
func (s *Search) Spread() engine.Event {
	task := s.h.Task
	n := len(s.lower)
	count := min(samplesPerVariable*(n+1), maxNewSamples)
	s.batch = make([]*problem.Point, (count+task.Jobs-1)/task.Jobs*task.Jobs)
	for k := range s.batch {
		s.batch[k] = &problem.Point{X: make([]float64, n)}
	}
	for i := range n {
		for k, slot := range task.Random.Perm(len(s.batch)) {
			s.batch[k].X[i] = s.within(i, (float64(slot)+task.Random.Float64())/float64(len(s.batch)))
		}
	}
	task.EvaluateAll(s.batch)
	for _, p := range s.batch {
		if !p.Failed() {
			s.samples = append(s.samples, &sample{Point: p})
		}
	}
	slices.SortStableFunc(s.samples, func(a, b *sample) int { return s.compare(a.Point, b.Point) })
	s.samples = slices.Delete(s.samples, min(len(s.samples), maxSamples), len(s.samples))
	return engine.Done
}

// Pick takes the good sample that is furthest from every better one and from every known minimum: it is the most
// likely to lie in a basin of its own (Preuss, 2010).
func (s *Search) Pick() engine.Event {
	var chosen *sample
	furthest := 0.0
	for k, candidate := range s.samples[:(len(s.samples)+samplesPerCandidate-1)/samplesPerCandidate] {
		if candidate.used {
			continue
		}
		nearest := s.distance(candidate.X, s.h.Start.X)
		for _, better := range s.samples[:k] {
			nearest = min(nearest, s.distance(candidate.X, better.X))
		}
		for _, minimum := range s.minima {
			nearest = min(nearest, s.distance(candidate.X, minimum.X))
		}
		if nearest > furthest {
			chosen = candidate
			furthest = nearest
		}
	}
	if chosen == nil {
		return Nothing
	}
	s.found = chosen.Point
	s.radius = fromSample
	chosen.used = true
	return Found
}

// distance is measured in widths of the box.
func (s *Search) distance(a, b []float64) float64 {
	sum := 0.0
	for i := range a {
		d := (a[i] - b[i]) / (s.upper[i] - s.lower[i])
		sum += d * d
	}
	return math.Sqrt(sum)
}
