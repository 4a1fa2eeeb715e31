package levenberg

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	minDamping        = 1e-13 // keeps the normal equations solvable where the Jacobian is singular
	minColumnNorm     = 1e-12
	tiniestColumnNorm = 1e-150
	maxDampings       = 12
	maxPinnings       = 4
	// A step is negligible below this fraction of each value, and below the second fraction of each size.
	rounding       = 2 * 0x1p-52
	negligibleSize = 1e-22
)

// model is the linear least-squares problem of one step. Rows and columns are scaled, so that neither the units of
// the equations nor those of the variables matter.
type model struct {
	weights     []float64 // of each row
	columnNorms []float64 // the longest that each weighted column has been in this solve
	unit        []float64 // the change of each variable that counts as 1 in the trust region
	distance    float64   // the length of the weighted residuals

	matrix, normal linear.Matrix
	residuals      []float64
	factor         linear.Cholesky
	pinned         []bool
	step, scratch  []float64

	length, predicted, remaining float64 // the scaled step; the fraction of the squared distance it should remove; the fraction that it left
	onBoundary, negligible       bool
}

func newModel(rows, n int) model {
	return model{
		weights: make([]float64, rows), residuals: make([]float64, rows), matrix: linear.Zeros(rows, n), normal: linear.Zeros(n, n),
		columnNorms: make([]float64, n), unit: make([]float64, n), step: make([]float64, n), scratch: make([]float64, n),
		pinned: make([]bool, n),
	}
}

// Weigh scales each equation by the length of its gradient, and each variable by the norm of its column.
func (s *Solver) Weigh() engine.Event {
	s.weigh(minColumnNorm)
	return engine.Done
}

func (s *Solver) weigh(minNorm float64) {
	for i, v := range s.at.X {
		s.unit[i] = scale.Span(s.task, i, v)
	}
	squares := s.scratch
	clear(squares)
	for row, slope := range s.jacobian {
		scaled := s.matrix[row]
		for i, v := range slope {
			scaled[i] = v * s.unit[i]
		}
		s.weights[row] = 1 / math.Hypot(linear.Norm(scaled), s.at.Output(1+row))
		if !linear.Finite(s.weights[row]) {
			s.weights[row] = 0
		}
		for i, v := range linear.Scale(scaled, s.weights[row], scaled) {
			squares[i] += v * v
		}
	}
	for i, square := range squares {
		s.columnNorms[i] = max(s.columnNorms[i], math.Sqrt(square), minNorm)
		s.unit[i] /= s.columnNorms[i]
	}
	s.distance = s.weightedNorm(&s.at)
}

// Correction returns the length of a whole Newton step from the end of a solve, as a fraction of the variables' sizes.
// It is long where the equations are met only at infinity, however small the residuals have become.
func (s *Solver) Correction() float64 {
	clear(s.columnNorms)
	s.weigh(tiniestColumnNorm)
	s.avoided = nil
	s.radius = math.Inf(1)
	s.linearise()
	s.solveDamped()
	for i, v := range s.at.X {
		s.scratch[i] = v + s.step[i]*s.unit[i]
	}
	return scale.MaxDistanceInBox(s.task, s.at.X, s.scratch)
}

// Plan finds the step inside the trust region that makes the linear residuals least. A variable that meets a bound
// or its grid is pinned there, and the others are planned again.
func (s *Solver) Plan() engine.Event {
	s.steps++
	s.linearise()
	clear(s.pinned)
	s.trial.X = append(s.trial.X[:0], s.at.X...)
	s.solveDamped()
	s.length = linear.Norm(s.step)
	for pass := 1; s.place() && pass < maxPinnings; pass++ {
		s.solveDamped()
	}
	s.negligible = true
	for i, v := range s.at.X {
		change := s.trial.X[i] - v
		s.step[i] = change / s.unit[i]
		if math.Abs(change) > max(rounding*math.Abs(v), negligibleSize*scale.SizeInBox(s.task, i, v)) {
			s.negligible = false
		}
	}
	s.predicted = s.predictedReduction()
	if s.negligible || !(s.predicted > 0) {
		return Useless
	}
	return engine.Done
}

// linearise fills in the scaled matrix and residuals. An inequality that holds is left out.
func (s *Solver) linearise() {
	deflationGradient := s.scratch
	clear(deflationGradient)
	s.deflation(s.at.X, deflationGradient)
	for row, slope := range s.jacobian {
		residual := s.residual(row, s.at.Output(1+row))
		weight := s.weights[row]
		if row < s.task.Inequalities && residual == 0 {
			weight = 0
		}
		s.residuals[row] = weight * residual
		for i, v := range slope {
			s.matrix[row][i] = weight * (v + residual*deflationGradient[i]) * s.unit[i]
		}
	}
}

// predictedReduction returns the fraction of the squared distance that the model expects the step to remove. Pinned columns are
// 0 by now, and their part is in the residuals.
func (s *Solver) predictedReduction() float64 {
	remaining := 0.0
	for row, residual := range s.residuals {
		remaining = math.Hypot(remaining, residual+linear.Dot(s.matrix[row], s.step))
	}
	remaining /= s.distance
	return 1 - remaining*remaining
}

// solveDamped sets the scaled step. The damping that fits it to the trust region comes from Moré's iteration.
func (s *Solver) solveDamped() {
	s.normal.Clear()
	for _, row := range s.matrix {
		for i, v := range row {
			if v != 0 {
				linear.AddScaled(s.normal[i][:i+1], v, row[:i+1])
			}
		}
	}
	clear(s.step)
	s.onBoundary = false
	damping := minDamping
	for range maxDampings {
		if !s.factor.Factorize(s.normal, damping) {
			damping *= 100
			continue
		}
		s.factor.Solve(s.step, linear.Scale(s.step, -1, s.matrix.ApplyTransposed(s.step, s.residuals)))
		length := linear.Norm(s.step)
		if length <= 1.1*s.radius {
			return
		}
		ratio := length / linear.Norm(s.factor.Forward(s.scratch, s.step))
		damping += ratio * ratio * (length/s.radius - 1)
		s.onBoundary = true
	}
}

// place puts the free variables of the trial at the end of the step, and reports whether that pinned any.
func (s *Solver) place() (pinnedAny bool) {
	wanted := s.scratch
	for i, v := range s.at.X {
		wanted[i] = s.trial.X[i]
		if !s.pinned[i] && linear.Finite(s.step[i]) {
			farthest := maxRadius * scale.Span(s.task, i, v)
			wanted[i] = v + s.step[i]*s.unit[i]
			s.trial.X[i] = linear.Clamp(wanted[i], v-farthest, v+farthest)
		}
	}
	s.task.Snap(s.trial.X)
	for i, v := range s.trial.X {
		if v == wanted[i] {
			continue
		}
		s.pinned[i] = true
		pinnedAny = true
		for row := range s.matrix {
			s.residuals[row] += s.matrix[row][i] * (v - s.at.X[i]) / s.unit[i]
			s.matrix[row][i] = 0
		}
	}
	return pinnedAny
}
