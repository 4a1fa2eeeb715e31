package auto

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	settleRadius = 0.05
	hopAllowance = 6 // times n+1 evaluations
)

// lattice is the search among the values of the stepped variables.
type lattice struct {
	holding bool           // the parts move the continuous variables only
	base    *problem.Point // gives the held variables their values
	anchor  *problem.Point // the best point whose continuous variables have settled
	tried   int            // neighbours of the anchor
	trial   trial
}

func (l *lattice) release() { *l = lattice{} }

func (s *Search) continuous(i int) bool { return s.task.Step[i] == 0 }

// reached returns the point at which the last part stopped, in all the variables.
func (s *Search) reached() *problem.Point {
	p := s.leg.Start.Clone()
	if len(p.X) == s.task.Dimension() {
		return p
	}
	moved := p.X
	p.X = slices.Clone(s.lattice.base.X)
	for i := range p.X {
		if s.continuous(i) {
			p.X[i], moved = moved[0], moved[1:]
		}
	}
	return p
}

// Hold keeps the stepped variables where they are, so that the others can settle.
func (s *Search) Hold() engine.Event {
	base := s.reached()
	s.lattice.holding, s.lattice.base = true, base
	start, scales := base.Clone(), []float64{}
	start.X = start.X[:0]
	for i, v := range base.X {
		if s.continuous(i) {
			start.X, scales = append(start.X, v), append(scales, s.scales[i])
		}
	}
	if len(scales) == 0 {
		return AllStepped
	}
	s.leg = merit.Handover{Task: s.task.Over(base.X, s.continuous), Start: start, Merit: s.merit, Scales: scales, Radius: settleRadius}
	return engine.Done
}

// Holding says whether stepped variables are held, whose other values are still worth trying.
func (s *Search) Holding() engine.Event {
	return engine.Answer(s.lattice.holding && !s.unbounded && !s.round.trial.over(s.task.Requests()))
}

// Hop moves one stepped variable of the best settled point to a neighbouring value.
func (s *Search) Hop() engine.Event {
	l := &s.lattice
	if p := s.reached(); l.anchor == nil || s.merit.Beats(p, l.anchor) {
		l.anchor, l.tried = p, 0
	}
	for ; l.tried < 2*len(l.anchor.X); l.tried++ {
		i, next := l.tried/2, l.anchor.Clone()
		next.X[i] += float64(2*(l.tried%2)-1) * s.task.Step[i]
		if s.task.Snap(next.X); slices.Equal(next.X, l.anchor.X) {
			continue
		}
		l.tried++
		l.trial = trial{l.anchor, s.task.Requests() + hopAllowance*(len(next.X)+1)}
		s.task.Evaluate(next)
		if s.leg.Start = next; next.Failed() {
			return Failed
		}
		return engine.Done
	}
	s.leg.Start, s.verdict = l.anchor, merit.Converged
	return NoneLeft
}
