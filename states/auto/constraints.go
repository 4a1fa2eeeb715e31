package auto

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/feasible"
)

// The search of the grid ends after this many times n+1 points in a row that gain nothing.
const branchPatience = 2

// constraints is the state of the work on constraints that a descent does not do.
type constraints struct {
	region  *feasible.Region // of the cheap ones; nil if there are none
	outside []float64        // the least violating point, if the region protects a measurement and seems empty

	branched  problem.Point // the best point when the grid was last searched
	fruitless int           // points of the grid since one gained
	gained    bool

	minimax *feasible.Minimax // nil until the least violation is sought
}

// Meet moves the start to where the constraints on the variables alone are met. If they protect a measurement, no
// later evaluation breaks them either. A formula in continuous variables is left to the descent, which follows its
// derivatives.
func (s *Search) Meet() engine.Event {
	c := &s.constraints
	c.region = feasible.NewRegion(s.task)
	if !c.region.Guards() && !c.region.HasSteps() {
		return engine.Done
	}
	start, inside := c.region.Seek(s.task.Start)
	switch {
	case !c.region.Guards():
		s.task = s.task.From(start)
	case inside:
		s.task = c.region.Guard(start)
	default:
		c.outside = start
		return Hopeless
	}
	return engine.Done
}

// Branch evaluates the most promising new points of the grid that meet the cheap constraints. Those may be far apart,
// so that no move of one variable leads from one to another.
func (s *Search) Branch() engine.Event {
	c := &s.constraints
	if !c.region.HasSteps() || s.best().Failed() || c.fruitless == 0 && !c.gained && slices.Equal(c.branched.X, s.best().X) {
		return NoneLeft
	}
	before := s.best().Clone()
	var points []*problem.Point
	for _, x := range c.region.Promising(before, s.branchWidth()) {
		points = append(points, &problem.Point{X: x})
	}
	s.task.EvaluateAll(points)
	c.fruitless += len(points)
	if s.merit.Beats(s.best(), before) {
		c.fruitless = 0
		c.gained = true
	}
	if len(points) > 0 && c.fruitless < s.budget(branchPatience) && !s.incumbent.unbounded {
		return Again
	}
	return s.endBranching()
}

// branchWidth is small if each point teaches the models something, and large if the derivatives are known anyway.
func (s *Search) branchWidth() int {
	if s.constraints.region.Guards() {
		return max(s.task.Jobs, (s.task.Dimension()+2)/3)
	}
	return max(s.task.Jobs, s.budget(branchPatience))
}

// endBranching lets the continuous variables of a better point settle.
func (s *Search) endBranching() engine.Event {
	c := &s.constraints
	gained := c.gained
	c.gained = false
	c.fruitless = 0
	c.branched.Set(s.best())
	if gained && slices.Min(s.task.Step) == 0 {
		s.beginAt(s.best().Clone(), settleRadius)
		return Better
	}
	return NoneLeft
}

// Relax takes one step toward the least violation, with no regard for the objective. It begins with the point that
// the cheap constraints suggest. If it comes upon a feasible point, a descent goes on from there.
func (s *Search) Relax() engine.Event {
	c := &s.constraints
	if s.best().Failed() || s.merit.Feasible(s.best()) || s.enumeration.complete() || s.task.Dimension() > feasible.MaxVariables {
		return Enough
	}
	goesOn := true
	if c.minimax != nil {
		goesOn = c.minimax.Step()
	} else {
		if c.region != nil && !c.region.Guards() {
			x, _ := c.region.Seek(s.best().X)
			s.task.Evaluate(&problem.Point{X: x})
		}
		c.minimax = feasible.NewMinimax(s.task, s.best(), s.scales)
	}
	switch {
	case s.merit.Feasible(s.best()):
		s.beginAt(s.best().Clone(), firstRadius)
		s.round.resumed = true
		s.confirmation = confirmation{}
		return Better
	case goesOn:
		return Again
	}
	return Enough
}

// outcomeOutside is that of a search that evaluated nothing.
func (s *Search) outcomeOutside() states.Outcome {
	return states.Outcome{
		Status: states.Infeasible, X: s.constraints.outside, F: math.Inf(1),
		Message: "no point was found that meets the constraints on the variables alone, so nothing was evaluated",
	}
}
