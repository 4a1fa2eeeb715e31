package composite

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/expansion"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

const (
	// The descent on the models ends after this many steps, or at one that adds only this share to the gain.
	// Both were chosen on the smooth and nonsmooth classes.
	maxRounds   = 8
	smallShare  = 0.01
	maxHalvings = 6
)

// descendOnModels writes into step the best point that it finds for the formula of the models within a radius, and
// returns the gain in merit that they expect there. It costs no evaluation. It takes SQP steps with a line search.
func (s *Search) descendOnModels(step []float64, radius float64) (predicted float64) {
	p := s.sub
	set := s.models.set
	clear(step)
	s.expected.Set(s.run.Point)
	inputs := make([]surrogate.Quadratic, len(set.Outputs)-1)
	gradients := linear.Zeros(len(inputs), len(step))
	p.order = expansion.GaussNewton
	s.predict(&s.expected, step)
	for round := range maxRounds {
		p.Analyse(s.task.Inequalities)
		for k, q := range set.Outputs[1:] {
			inputs[k] = surrogate.Quadratic{Gradient: q.GradientAt(gradients[k], step), Hessian: q.Hessian}
		}
		p.Seed(set.Basis, inputs)
		p.solve(region{Frame: set.Frame, centre: set.Centre.X, radius: radius, origin: step})
		if round == 0 {
			s.updateMerit()
		}
		promised := -p.changes[0]
		other := promised + (p.hessian.Form(p.step)-p.Curvature(p.step, !p.order))/2
		before := predicted
		predicted = s.searchLine(step, predicted)
		if gain := predicted - before; math.Abs(gain-other) < math.Abs(gain-promised)/2 {
			p.order = !p.order
		} else if gain <= smallShare*min(predicted, s.leftOf(predicted)) {
			break
		}
	}
	return predicted
}

// leftOf returns what remains of a fit's objective after a gain. Nothing is known of any other objective.
func (s *Search) leftOf(gain float64) float64 {
	if s.sub.IsFit() {
		return math.Abs(s.run.Point.F - gain)
	}
	return math.Inf(1)
}

// searchLine adds to step as much of the subproblem's step as gains more than predicted, and returns the new predicted gain.
// It leaves the formula at the step's end on the tape.
func (s *Search) searchLine(step []float64, predicted float64) float64 {
	var there problem.Point
	end := make([]float64, len(step))
	for halvings := range maxHalvings {
		s.predict(&there, linear.Sum(end, step, math.Ldexp(1, -halvings), s.sub.step))
		if gain := s.gain(&there); gain > predicted {
			copy(step, end)
			s.expected.Set(&there)
			return gain
		}
	}
	s.predict(&there, step)
	return predicted
}

// predict fills in the point that the models expect at the end of a step, and records the formula there.
func (s *Search) predict(p *problem.Point, step []float64) {
	set := s.models.set
	e := &s.sub.Expansion
	inputs := make([]float64, len(set.Outputs)-1)
	for k := range inputs {
		inputs[k] = set.Centre.Residuals[k] + set.Outputs[1+k].Change(step)
	}
	p.X = set.At(linear.Resize(p.X, len(step)), step)
	s.task.Clip(p.X)
	s.formula.record(p.X, inputs, &e.Tape)
	p.F = e.Value(0)
	p.Constraints = linear.Resize(p.Constraints, len(e.Tape.Outputs)-1)
	for k := range p.Constraints {
		p.Constraints[k] = e.Value(1 + k)
	}
	if !linear.Finite(p.F + linear.Norm(p.Constraints)) {
		p.Fail()
	}
}
