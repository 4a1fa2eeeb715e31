package auto

import (
	"cmp"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/mads"
	"github.com/fsmrun/fsmrun/states/model"
)

const (
	settleRadius = 0.05
	pollRadius   = 0.1
	hopAllowance = 6   // times n+1 evaluations, for the n variables that settle
	alike        = 4.0 // grids whose coarseness differs by less than this factor are held together
)

// lattice is the search among the values of the stepped variables.
type lattice struct {
	base   *problem.Point // gives the held variables their values; nil while none is held
	moving func(i int) bool
	cutoff float64 // variables at least this coarse are held

	anchor *problem.Point // the best point whose other variables have settled
	ending merit.Verdict  // of the descent to it
	guide  *model.Search  // has models in all the variables; nil if there are too many
	hops   []hop          // from the anchor, yet to be tried
	trial  trial
}

// hop is a point in which a stepped variable has the next value up or down.
type hop struct {
	variable int
	move     float64
	x        []float64 // where the guide would put all the variables; nil without one
	gain     float64   // that the guide expects
}

// coarseness returns the step of variable i in its scale, which is 0 for a continuous one.
func (s *Search) coarseness(i int) float64 { return s.task.Step[i] / s.scales[i] }

// coarsestFree returns the largest coarseness among the variables that are not held.
func (s *Search) coarsestFree() (largest float64) {
	for i := range s.scales {
		if c := s.coarseness(i); s.lattice.base == nil || c < s.lattice.cutoff {
			largest = max(largest, c)
		}
	}
	return largest
}

// reached returns the point at which the last part stopped, in all the variables.
func (s *Search) reached() *problem.Point {
	p := s.leg.Start.Clone()
	if len(p.X) == len(s.scales) {
		return p
	}
	moved := p.X
	p.X = slices.Clone(s.lattice.base.X)
	for i := range p.X {
		if s.lattice.moving(i) {
			p.X[i] = moved[0]
			moved = moved[1:]
		}
	}
	return p
}

// restrict makes the next part move only some variables from a point. It reports whether there are any.
func (s *Search) restrict(base *problem.Point, moving func(i int) bool, radius float64) bool {
	s.lattice.base = base
	s.lattice.moving = moving
	s.leg = merit.Handover{Task: s.task.Over(base.X, moving), Start: base.Clone(), Merit: s.merit, Radius: radius}
	s.leg.Start.X = slices.Clone(s.leg.Task.Start)
	for i, scale := range s.scales {
		if moving(i) {
			s.leg.Scales = append(s.leg.Scales, scale)
		}
	}
	return len(s.leg.Scales) > 0
}

// Stepped says what is left to do about stepped variables.
func (s *Search) Stepped() engine.Event {
	requests := s.task.Requests()
	switch {
	case s.unbounded || s.round.repeats || s.census.complete() || s.round.trial.over(requests):
		return None
	case s.coarsestFree() > 0 && !s.lattice.trial.over(requests):
		return Free
	case s.lattice.base == nil:
		return None
	case s.lattice.anchor == nil || s.merit.Beats(s.leg.Start, s.lattice.anchor):
		return Better
	}
	return NoBetter
}

// Hold keeps the coarsest stepped variables where they are, so that the others can settle.
func (s *Search) Hold() engine.Event { return s.holdFrom(s.reached(), s.coarsestFree()/alike) }

func (s *Search) holdFrom(p *problem.Point, cutoff float64) engine.Event {
	s.lattice.cutoff = cutoff
	s.verdict = merit.Converged
	if !s.restrict(p, func(i int) bool { return s.coarseness(i) < cutoff }, settleRadius) {
		return AllHeld
	}
	return engine.Done
}

// BeginPoll makes the settled point the anchor, and polls its stepped variables.
func (s *Search) BeginPoll() *mads.Search {
	s.lattice.anchor = s.reached()
	s.lattice.ending = s.verdict
	s.lattice.trial = trial{}
	s.restrict(s.lattice.anchor, func(i int) bool { return s.coarseness(i) > 0 }, pollRadius)
	return mads.Continue(s.leg)
}

// EndPoll lets a better point settle, and else lists the hops from the anchor.
func (s *Search) EndPoll(part *mads.Search) engine.Event {
	s.leg.Start = part.Report().Point
	if s.merit.Beats(s.leg.Start, s.lattice.anchor) {
		s.leg.Start = s.reached()
		s.lattice.base = nil
		return Better
	}
	s.listHops()
	return NoBetter
}

func (s *Search) listHops() {
	l := &s.lattice
	l.hops = l.hops[:0]
	for i, step := range s.task.Step {
		for _, move := range [...]float64{step, -step} {
			if v := l.anchor.X[i] + move/2; step == 0 || v < s.task.Lower[i] || v > s.task.Upper[i] {
				continue
			}
			next := hop{variable: i, move: move}
			if l.guide != nil {
				next.x, next.gain = l.guide.Beside(l.anchor, i, move)
			}
			l.hops = append(l.hops, next)
		}
	}
	slices.SortStableFunc(l.hops, func(a, b hop) int { return cmp.Compare(b.gain, a.gain) })
}

// Hop moves one stepped variable of the anchor to a neighbouring value. Letting the others settle is a trial.
func (s *Search) Hop() engine.Event {
	l := &s.lattice
	if len(l.hops) == 0 || s.unbounded {
		s.leg.Start = l.anchor
		s.verdict = l.ending
		l.trial = trial{}
		return NoneLeft
	}
	next := l.hops[0]
	l.hops = l.hops[1:]
	l.trial = trial{rival: l.anchor}
	p := &problem.Point{X: next.x}
	if next.x == nil || !s.task.Snap(p.X) {
		p.X = slices.Clone(l.anchor.X)
	}
	p.X[next.variable] = l.anchor.X[next.variable] + next.move // even where the guide sees no way to get there
	s.task.Evaluate(p)
	if p.Failed() {
		return Failed
	}
	event := s.holdFrom(p, s.coarseness(next.variable)/alike)
	l.trial.until = s.task.Requests() + hopAllowance*(len(s.leg.Scales)+1)
	return event
}
