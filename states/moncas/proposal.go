package moncas

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// How many candidates there are, where that leaves something out.
const (
	One     engine.Event = "one"
	Two     engine.Event = "two"
	Several engine.Event = "several"
)

// candidateSet is the candidates of one iteration, and the points that are made of them.
type candidateSet struct {
	candidates []problem.Point
	highest    int
	centre     []float64
	combined   problem.Point // the centre or its reflection, as evaluated
}

// add lists a copy of p, in the memory of an earlier iteration's candidate where there was one.
func (l *candidateSet) add(p *problem.Point) {
	count := len(l.candidates)
	l.candidates = slices.Grow(l.candidates, 1)[:count+1]
	l.candidates[count].Set(p)
}

// meanDistance is over all pairs of candidates, and 0 without a pair.
func (l *candidateSet) meanDistance() float64 {
	sum := 0.0
	pairs := 0
	for i := range l.candidates {
		for j := i + 1; j < len(l.candidates); j++ {
			sum += linear.Distance(l.candidates[i].X, l.candidates[j].X)
			pairs++
		}
	}
	return sum / float64(max(pairs, 1))
}

// Rank proposes the lowest candidate, and finds the centre of all but the highest.
func (s *Search) Rank() engine.Event {
	lowest := 0
	s.highest = 0
	for i := range s.candidates {
		if s.candidates[i].F < s.candidates[lowest].F {
			lowest = i
		}
		if s.candidates[i].F > s.candidates[s.highest].F {
			s.highest = i
		}
	}
	s.proposal.Set(&s.candidates[lowest])
	s.findCentre()
	switch {
	case s.published || len(s.candidates) > 2:
		return Several
	case len(s.candidates) == 2:
		return Two
	}
	return One
}

// findCentre follows the published tables in dividing by n − 1 whatever the count, which pulls towards the origin.
func (s *Search) findCentre() {
	s.centre = append(s.centre[:0], s.at.X...)
	clear(s.centre)
	for i := range s.candidates {
		if i != s.highest {
			floats.Add(s.centre, s.candidates[i].X)
		}
	}
	divisor := len(s.candidates) - 1
	if s.published {
		divisor = len(s.centre) - 1
	}
	for j := range s.centre {
		s.centre[j] /= float64(max(divisor, 1))
	}
}

// Centroid proposes the centre if it beats the lowest candidate.
func (s *Search) Centroid() engine.Event {
	s.combined.X = append(s.combined.X[:0], s.centre...)
	return s.offerCombined()
}

// Reflect does the same for a point beyond the centre, away from the highest candidate.
func (s *Search) Reflect() engine.Event {
	reach := s.meanDistance() / 2
	s.combined.X = s.combined.X[:0]
	for j, c := range s.centre {
		s.combined.X = append(s.combined.X, c+reach*(c-s.candidates[s.highest].X[j]))
	}
	s.offerCombined()
	return engine.Done
}

func (s *Search) offerCombined() engine.Event {
	s.try(&s.combined)
	event := ifBetter(&s.combined, &s.proposal)
	if event == Better {
		s.proposal.Set(&s.combined)
	}
	return event
}

// Judge asks whether to move to the proposal. The published preset always does, also uphill.
func (s *Search) Judge() engine.Event { return engine.Answer(s.published || s.proposal.F < s.at.F) }
