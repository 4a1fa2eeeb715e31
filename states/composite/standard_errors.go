package composite

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/expansion"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/scale"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

const (
	// A point is the end of a fit if a further step would move it by less than about this many standard errors.
	nearlyFitted = 0.3
	// A parameter is undetermined if this share of a move of it changes no residual, or if its standard error is this
	// many times its size.
	unseenShare = 1e-6
	vagueSizes  = 1e3
	// Two estimates of a Jacobian that differ by less than this are as good as exact.
	closeAgreement = 1e-4
	// Standard errors are computed while residuals times variables squared is at most this.
	maxErrorWork = 1e9
)

// StandardErrors returns that of each variable at the answer to a least-squares fit, at no evaluation. They are the
// roots of the diagonal of s²·(JᵀWJ)⁻¹, where s² is the weighted sum of squares for each degree of freedom.
//
// An entry is +Inf where the residuals do not determine the variable, and NaN where nothing can be said: for a
// variable that is stepped or at a bound, or where the known points do not give the slopes. The result is nil if the
// task is no such fit, or the point is not its minimum.
func StandardErrors(task *states.Task, answer *problem.Point) []float64 {
	f := formulaOf(task)
	n := task.Dimension()
	if n == 0 || n > maxVariables || task.Formula == nil && task.Residuals == 0 {
		return nil
	}
	var e expansion.Expansion
	f.expand(&e, answer.X, f.inputs(answer))
	if !e.IsFit() || e.HasSteps || !f.agrees(&e, answer) || float64(len(e.Residuals)*n*n) > maxErrorWork {
		return nil
	}
	sizes := scale.Initial(task)
	axes := make([]float64, n)
	for i, x := range answer.X {
		sizes[i] = scale.Size(x, sizes[i])
		if task.Step[i] == 0 && task.Lower[i] < x && x < task.Upper[i] {
			axes[i] = sizes[i]
		}
	}
	if f.isExact {
		e.Seed(diagonalFrame(axes).Basis, nil)
		if fit, ok := newLinearFit(&e, n); ok {
			return fit.standardErrors(&e, axes, 0)
		}
		return nil
	}
	fit, slopeError := fitOfKnownPoints(task, &f, &e, answer, sizes, axes)
	if math.IsInf(slopeError, 1) {
		return nil
	}
	return fit.standardErrors(&e, axes, slopeError)
}

// fitOfKnownPoints takes the slopes from models of the points around the answer. Far points suffer from curvature and
// near ones from noise, so it tries several distances, and takes the one that agrees best with the one before.
// slopeError is that disagreement.
func fitOfKnownPoints(task *states.Task, f *formula, e *expansion.Expansion, answer *problem.Point, sizes, axes []float64) (best linearFit, slopeError float64) {
	slopeError = math.Inf(1)
	frame := merit.NewFrame(sizes)
	radii := []float64{1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7}
	var last linear.Matrix
	for k, points := range knownAround(task, answer.X, frame, radii...) {
		set := f.newSet(answer, frame)
		for _, p := range points {
			set.Add(f.sampleOf(p))
		}
		set.Fit(radii[k])
		holdStill(set.Outputs[1:], axes)
		e.Seed(diagonalFrame(axes).Basis, set.Outputs[1:])
		covariance := surrogate.NewGradientCovariance(len(sizes))
		covariance.Measure(set)
		fit, ok := newLinearFit(e, len(sizes))
		if !ok || covariance.Largest(axes) > looseVariance {
			continue
		}
		if last != nil {
			last.AddScaled(-1, fit.jacobian)
			if last.Norm() < slopeError {
				slopeError = last.Norm()
				best = fit
			}
		}
		last = fit.jacobian.Clone()
	}
	return best, slopeError
}

// looseVariance is that of a gradient's entry above which it is more guessed than measured.
const looseVariance = 100

func holdStill(models []surrogate.Quadratic, axes []float64) {
	for _, q := range models {
		for i, axis := range axes {
			if axis == 0 {
				q.Gradient[i] = 0
			}
		}
	}
}

// standardErrors takes the Jacobian to be wrong by slopeError. Coordinate i is in units of axes[i], which is 0 if it is held.
func (f *linearFit) standardErrors(e *expansion.Expansion, axes []float64, slopeError float64) []float64 {
	const margin = 5
	rank := f.rank(max(10*exactRank, margin*slopeError))
	variance := e.SumOfSquares() / float64(len(e.Residuals)-rank)
	e.AddWeights(slices.Concat([]float64{1}, make([]float64, len(e.Tape.Outputs)-1)), nil)
	if left := linear.Norm(f.shares[:rank]); left*left > nearlyFitted*nearlyFitted*variance+checkGain*e.Rounding() {
		return nil
	}
	errors := make([]float64, len(axes))
	for i, axis := range axes {
		seen := 0.0
		spread := 0.0
		for k, direction := range f.directions[:rank] {
			seen += direction[i] * direction[i]
			spread = math.Hypot(spread, direction[i]/f.values[k])
		}
		inSizes := math.Sqrt(variance) * spread / f.lengths[i]
		isUnseen := 1-seen > max(unseenShare, margin*slopeError)
		switch {
		case axis == 0 || slopeError > closeAgreement && isUnseen && f.lengths[i] > 0:
			errors[i] = math.NaN()
		case isUnseen || len(e.Residuals) > rank && inSizes > vagueSizes:
			errors[i] = math.Inf(1)
		case len(e.Residuals) == rank:
			errors[i] = math.NaN()
		default:
			errors[i] = inSizes * axis
		}
	}
	return errors
}
