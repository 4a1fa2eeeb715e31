package pareto

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// Steps on models cannot leave the piece of the front on which they are. The moves of this file can.

const (
	// A mutation draws from a range that is this fraction wider than the box on each side, so that it often takes a bound.
	overshoot = 0.1
	// A restart may take this many times n+1 steps.
	restartSteps = 3
	// A mutation that must be moved back onto the constraints aims this fraction of each range above itself.
	repairSide = 0.1
)

// variable is what is known of moving one variable alone. Some move a point along the front, and the others only
// toward it or away from it. Those of the first kind lead to its other pieces.
type variable struct {
	tries, trades float64 // moves, and those that made one objective better and another worse
	phase         float64 // the last value that was drawn, as a fraction of the range
}

// see notes the outcome of a move from the parent, and reports whether any objective got better.
func (v *variable) see(parent, p *sample) (better bool) {
	v.tries++
	if parent == nil || p == nil {
		return false
	}
	worse := false
	for j, value := range p.Objectives {
		better = better || value < parent.Objectives[j]
		worse = worse || value > parent.Objectives[j]
	}
	if better && worse {
		v.trades++
	}
	return better
}

func (v *variable) tradeRate() float64 { return (v.trades + 0.5) / (v.tries + 1) }

// favourite returns the variable of the highest merit.
func (s *Search) favourite(merit func(i int, v *variable) float64) (best int) {
	highest := 0.0
	for i := range s.moves.variables {
		if m := merit(i, &s.moves.variables[i]); m > highest {
			highest = m
			best = i
		}
	}
	return best
}

// nearGap returns a point of the front: half of the time one that defines the chosen gap.
func (s *Search) nearGap() *sample {
	if s.task.Random.IntN(2) == 0 {
		return s.anyOf(s.current.gap.neighbours())
	}
	return s.anyMember()
}

// Mutate plans a point of the front with a new value in one variable, most often one that moves it along the front.
func (s *Search) Mutate() engine.Event {
	a := s.current
	a.parent = s.nearGap()
	a.radius = a.parent.radius
	a.variable = s.favourite(func(_ int, v *variable) float64 {
		return v.tradeRate() * v.tradeRate() / (v.tries + s.task.Random.Float64())
	})
	v := &s.moves.variables[a.variable]
	v.phase = math.Mod(v.phase+math.Phi, 1) // which spreads a variable's values evenly
	x := slices.Clone(a.parent.X)
	x[a.variable] = s.draw(a.variable, x[a.variable], v.phase*(1+2*overshoot)-overshoot)
	if !s.plan(x) {
		v.tries++
	}
	return engine.Done
}

// draw returns the value of variable i at that fraction of its box. If it has none, or one that is far wider than its
// span, the value may instead be drawn around the given one.
func (s *Search) draw(i int, around, fraction float64) float64 {
	width := s.task.Upper[i] - s.task.Lower[i]
	if width <= s.spans[i] || s.task.Domain(i).Choices != nil || scale.Boxed(s.task, i) && s.task.Random.IntN(2) == 0 {
		return s.task.Lower[i] - s.task.Step[i]/2 + fraction*(width+s.task.Step[i])
	}
	return around + s.task.Random.NormFloat64()*scale.Size(around, s.spans[i])/2
}

// Cross plans the point that last pushed the front forward, with one variable from another point of it. This carries
// a gain that was made in one place to the rest.
func (s *Search) Cross() engine.Event {
	donor := s.moves.donor
	if donor == nil {
		donor = s.anyMember()
	}
	other := s.nearGap()
	i := s.favourite(func(i int, v *variable) float64 {
		return math.Abs(donor.X[i]-other.X[i]) / s.spans[i] * v.tradeRate() * s.task.Random.Float64()
	})
	x := slices.Clone(donor.X)
	x[i] = other.X[i]
	s.current.radius = donor.radius
	s.plan(x)
	return engine.Done
}

// Scatter plans a new start anywhere, from which the models then descend toward a random part of the front.
func (s *Search) Scatter() engine.Event {
	const leastSide = 0.02
	a := s.current
	x := slices.Clone(s.anyMember().X)
	for i := range x {
		x[i] = s.draw(i, x[i], s.task.Random.Float64())
	}
	a.radius = firstRadius
	a.steps = restartSteps * (len(x) + 1)
	sum := 0.0
	for j := range s.units.width {
		a.goal.sides = append(a.goal.sides, leastSide+s.task.Random.ExpFloat64())
		sum += a.goal.sides[j]
	}
	for j, width := range s.units.width {
		a.goal.sides[j] *= width / sum
		a.goal.corner = append(a.goal.corner, s.units.ideal[j]+a.goal.sides[j])
	}
	s.plan(x)
	return engine.Done
}

// learnFromDraw is [Search.learn] for the point that one of these moves gave.
func (s *Search) learnFromDraw(a *attempt, p *sample) (goesOn bool) {
	promising := a.move == Restart || a.move == Mutate && s.moves.variables[a.variable].see(a.parent, p)
	if p == nil {
		return false
	}
	p.radius = a.radius
	if a.move == Mutate && s.task.Domain(a.variable).Choices != nil {
		promising = true // the other variables have yet to suit the new label
		a.steps = len(p.X) + 1
	}
	if a.move == Mutate {
		a.goal = s.units.goalAbove(p, repairSide)
	}
	return promising && s.moveTo(a, p)
}
