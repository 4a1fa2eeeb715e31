package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// The other variables may move this many times as far as one that is made to.
const besideReach = 3.0

// Beside returns the point that the models like best among those in which variable i differs from p's by move, and
// the gain in merit that they expect there. It makes p the centre, so it is for a search that has ended.
func (s *Search) Beside(p *problem.Point, i int, move float64) (x []float64, gain float64) {
	if !slices.Equal(p.X, s.centre().X) {
		s.surrogate.MoveTo(s.surrogate.Add(p))
	}
	s.subproblem.Force(i, move)
	s.subproblem.Solve(besideReach*math.Abs(move)/linear.Norm(s.surrogate.Basis[i]), s.multipliers)
	s.chooseStep(s.trial.step)
	return s.surrogate.Place(make([]float64, s.n), p.X, 1, s.trial.step), s.merit.Of(p) - s.predictedMerit(s.trial.step)
}
