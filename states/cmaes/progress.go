package cmaes

import (
	"fmt"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// The values have settled when the better halves of this many generations in a row are level.
	levelGenerations = 10
	// The search waits for a gain this many generations, and then this many evaluations for each variable.
	minPatience         = 10
	patiencePerVariable = 30
	// With constraints, gains come seldom, and shrinking by this factor counts as progress too.
	tellingShrink = 4.0
)

// progress tells when the generations have stopped gaining.
type progress struct {
	record      problem.Point // the best child; the start does not count, as a wide generation may take long to match it
	reachAtGain float64
	idle        int // generations since the last gain
	matched     int // those of them that came down to the record again
	patience    int
	level       int     // generations in a row whose better half was at levelValue
	levelValue  float64 // to within a negligible amount
}

func newProgress(n, size int) progress {
	p := progress{patience: minPatience + patiencePerVariable*n/size, reachAtGain: math.Inf(1)}
	p.record.Fail()
	return p
}

// note takes in the ranked children that have a value.
func (p *progress) note(s *Search, children []*child) {
	gained := s.run.Constrained() && s.reach() < p.reachAtGain/tellingShrink
	feasible := false
	if slices.ContainsFunc(children, func(c *child) bool { return c.point.F == p.record.F && s.run.Merit.Feasible(&c.point) }) {
		p.matched++
	}
	for _, c := range children {
		feasible = feasible || s.run.Merit.Feasible(&c.point)
		if c.point.Beats(&p.record, s.run.Task.Tolerance) {
			p.record.Set(&c.point)
			gained = true
		}
	}
	p.idle++
	if gained {
		p.reachAtGain = s.reach()
		p.idle = 0
		p.matched = 0
	}
	best := children[0].value
	middle := children[len(children)/2].value
	negligible := s.run.Merit.Negligible(best)
	p.level++
	if !feasible || !(max(middle, p.levelValue)-min(best, p.levelValue) <= negligible) {
		p.level = 0
		p.levelValue = best
	}
}

// reach returns the largest deviation of a continuous variable, as a share of its size.
func (s *Search) reach() (reach float64) {
	continuous := false
	for i, step := range s.run.Task.Step {
		if step == 0 {
			reach = max(reach, s.deviation(i)/max(s.run.Scales[i], math.Abs(s.mean[i])))
			continuous = true
		}
	}
	if !continuous {
		return s.sigma
	}
	return reach
}

// Check ends the search when the points or their values have come together, or when it has long gained nothing.
func (s *Search) Check() engine.Event {
	switch p := &s.progress; {
	case s.reach() < s.tolerance:
		return s.run.Stop(merit.Converged, fmt.Sprintf("the points drew together to within %g", s.tolerance))
	case p.level >= levelGenerations:
		return s.run.Stop(merit.Converged, fmt.Sprintf("the better points of %d generations had the same value", levelGenerations))
	case p.idle <= p.patience || s.run.Iterations <= 2*p.patience:
		return engine.Done
	case 2*p.matched > p.idle:
		return s.run.Stop(merit.Converged, fmt.Sprintf("%d generations found the same lowest value, and none a lower one", p.matched))
	}
	return s.run.Stop(merit.Stalled, fmt.Sprintf("%d generations brought no gain; the function may be noisy", s.progress.idle))
}
