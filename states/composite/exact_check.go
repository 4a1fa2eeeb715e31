package composite

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/expansion"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	// The check looks at a region in which each variable alone can change the merit by checkEffect rounding errors.
	// A gain of less than checkGain of them there is no gain.
	checkEffect = 1e10
	checkGain   = 1e3

	maxChecks             = 8 // that find a way down
	maxDoubtfulDirections = 4
)

// probeLengths are in sizes of the variables. The first two take a variable to 0 and to a tenth of its value.
var probeLengths = [...]float64{1, 0.9, 0.1, 1e-3}

// Check asks whether the derivatives still show a way down in a fresh trust region, which owes nothing to the steps
// that failed. If so the search goes on, unless it has gained nothing since the last check.
func (s *Search) Check() engine.Event {
	r := &s.exact
	here := s.run.Point
	if s.gainsByGaussNewton() {
		return Better
	}
	if s.isStationary() {
		return NoBetter
	}
	if r.checked && !(math.Abs(r.atCheck-s.run.Merit.Of(here)) > checkGain*r.rounding) || r.checks >= maxChecks {
		return s.giveUp()
	}
	r.checked = true
	r.checks++
	r.atCheck = s.run.Merit.Of(here)
	r.radius = s.run.Radius
	r.effect = checkEffect * r.rounding
	return Better
}

// gainsByGaussNewton tries the undamped step of a fit, which sees along valleys that are too narrow for the subproblem.
func (s *Search) gainsByGaussNewton() bool {
	here := s.run.Point
	if !s.sub.IsFit() || s.run.Constrained() {
		return false
	}
	axes := slices.Clone(s.exact.sizes)
	for i, x := range here.X {
		if x == s.task.Lower[i] || x == s.task.Upper[i] {
			axes[i] = 0
		}
	}
	s.sub.Seed(diagonalFrame(axes).Basis, nil)
	fit, ok := newLinearFit(&s.sub.Expansion, len(axes))
	if !ok {
		return false
	}
	step, predicted := fit.step()
	for i, axis := range axes {
		step[i] *= axis
	}
	return predicted > checkGain*s.exact.rounding && slices.ContainsFunc([]float64{1, 0.1}, func(share float64) bool { return s.probe(step, share) })
}

func (s *Search) giveUp() engine.Event {
	if !s.run.Merit.Feasible(s.run.Point) {
		return s.endAttempt(merit.Stalled, "no step brings the constraints nearer to being met")
	}
	return s.endAttempt(merit.Rough, "the derivatives point further down, but no step gains: there may be a jump, a kink or an edge of the formula's domain here")
}

// isStationary leaves the exact Hessian in the subproblem, if it answers yes.
func (s *Search) isStationary() bool {
	r := &s.exact
	order := s.sub.order
	defer func() { s.sub.order = order }()
	predicted := math.Inf(1)
	for _, s.sub.order = range [...]expansion.Order{expansion.GaussNewton, expansion.Newton} {
		s.solveAt(s.run.Point, r.axesWithin(1, checkEffect*r.rounding), nil)
		if left := s.updateMerit(); !s.sub.unsolved {
			predicted = min(predicted, left)
		}
	}
	return predicted <= checkGain*r.rounding && s.run.Merit.Feasible(s.run.Point)
}

// Probe evaluates along the directions in which the curvature is negative or nothing, since a gradient of 0 is also
// found at a saddle and on a plateau.
func (s *Search) Probe() engine.Event {
	irregular := s.sub.Irregular || s.sub.HasSteps
	idle := s.idleVariables()
	isPerfect := s.isPerfectFit()
	directions := s.flatDirections()
	for _, direction := range directions {
		for _, length := range probeLengths {
			if s.probe(direction, length) || s.probe(direction, -length) {
				s.exact.radius = s.run.Radius
				s.exact.effect = math.Inf(1)
				return Better
			}
		}
	}
	if irregular {
		return s.endAttempt(merit.Rough, "the formula has steps, or no derivative here, so its derivatives cannot confirm a minimum")
	}
	if i := slices.IndexFunc(idle, s.isLevelAlong); i >= 0 {
		message := s.task.Names[idle[i]] + " has no effect around the answer, which may lie on a plateau; try another start"
		return s.endOnPlateau(message, len(idle) == s.task.Dimension())
	}
	if i := s.runaway(directions); i >= 0 && !isPerfect && !s.exact.isLinearFit() {
		message := "the objective levels off as " + s.task.Names[i] + " runs away, so there may be no optimum that way; try another start, or bounds"
		return s.endOnPlateau(message, slices.ContainsFunc(directions, s.isLevelToward))
	}
	return s.endAttempt(merit.Converged, "the exact derivatives confirm a local optimum")
}

// probe evaluates along a direction, and moves there if that is clearly better.
func (s *Search) probe(direction []float64, length float64) (isBetter bool) {
	s.trial.X = linear.Sum(s.trial.X, s.run.Point.X, length, direction)
	s.task.Clip(s.trial.X)
	if slices.Equal(s.trial.X, s.run.Point.X) {
		return false
	}
	s.task.Evaluate(&s.trial)
	if !s.trial.Failed() && (s.exact.separable() || s.run.Constrained()) {
		s.correct()
		s.formula.expand(&s.sub.Expansion, s.run.Point.X, nil)
	}
	isBetter = s.gain(&s.trial) > checkGain*s.exact.rounding && s.trial.F < s.run.Point.F
	if isBetter {
		s.run.Point.Set(&s.trial)
	}
	return isBetter
}

// flatDirections returns the eigenvectors of the check's Hessian that do not curve up, and a mixture of them.
// That Hessian curves up across whatever binds. Each direction moves some variable by its size, and none by more.
func (s *Search) flatDirections() (directions [][]float64) {
	p := s.sub
	n := len(p.step)
	var eigen linear.Eigen
	if !eigen.Decompose(p.reducedHessian()) {
		return nil
	}
	mixture := make([]float64, n)
	for k, value := range eigen.Values {
		if value > s.exact.rounding/p.unit+ridge {
			break
		}
		linear.AddScaled(mixture, 1+s.task.Random.Float64(), eigen.Vectors[k])
		if k < maxDoubtfulDirections {
			directions = append(directions, eigen.Vectors[k])
		}
	}
	if len(directions) > 1 {
		directions = append(directions, mixture)
	}
	for _, direction := range directions {
		longest := tiny
		for i := range direction {
			direction[i] *= p.Basis[i][i]
			longest = max(longest, math.Abs(direction[i])/s.exact.sizes[i])
		}
		linear.Scale(direction, 1/longest, direction)
	}
	return directions
}

// reducedHessian returns the solver's last Hessian without the epigraph variable, which takes its best value.
func (p *subproblem) reducedHessian() linear.Matrix {
	n := len(p.step)
	reduced := linear.Zeros(n, n)
	last := p.program[n]
	for i, row := range reduced {
		linear.Sum(row, p.program[i][:n], -last[i]/last[n], last[:n])
	}
	return reduced
}

// idleVariables lists those that should act on the objective, but have neither slope nor curvature here. A constraint
// or a kink may rightly leave a variable idle, and so may a perfect fit.
func (s *Search) idleVariables() (idle []int) {
	r := &s.exact
	p := s.sub
	if s.isPerfectFit() || !p.Branches && (p.HasKinks() || s.run.Constrained() && !p.IsFit()) {
		return nil
	}
	for i, size := range r.sizes {
		move := size / p.Basis[i][i]
		effect := move * (math.Abs(p.cuts[0].gradient[i]) + move*math.Abs(p.hessian[i][i]))
		if effect <= checkGain*r.rounding && (p.Uses(i) || p.Branches) {
			idle = append(idle, i)
		}
	}
	return idle
}

func (s *Search) isPerfectFit() bool {
	return s.sub.IsFit() && s.sub.SumOfSquares() <= checkGain*s.exact.rounding
}

// isLevelAlong reports whether the objective stays the same when variable i moves by its size, one way or the other.
func (s *Search) isLevelAlong(i int) bool {
	move := make([]float64, s.task.Dimension())
	move[i] = s.exact.sizes[i]
	return s.isLevelToward(move)
}

// isLevelToward is [Search.isLevelAlong] for any move.
func (s *Search) isLevelToward(move []float64) bool {
	here := s.run.Point
	return slices.ContainsFunc([]float64{1, -1}, func(side float64) bool {
		s.trial.X = linear.Sum(s.trial.X, here.X, side, move)
		s.task.Clip(s.trial.X)
		if slices.Equal(s.trial.X, here.X) {
			return false
		}
		s.task.Evaluate(&s.trial)
		return math.Abs(s.trial.F-here.F) <= checkGain*s.exact.rounding
	})
}

// runaway returns a variable that has grown far beyond its scale along one of the level directions, or -1.
func (s *Search) runaway(level [][]float64) int {
	const (
		far    = 1e3 // in scales
		mostly = 0.3 // in sizes
	)
	atStart := scale.Initial(s.task) // a descent that tests an answer has finer ones
	for _, direction := range level {
		for i, move := range direction {
			if size := s.exact.sizes[i]; size > far*max(s.run.Scales[i], atStart[i]) && math.Abs(move) > mostly*size {
				return i
			}
		}
	}
	return -1
}
