package noisy

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/ending"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/regression"
)

const (
	// A batch has at least this many times n+1 points, and this share of those that the last fit used.
	minBatch   = 2
	batchShare = 0.15
	// Points are drawn from this many radii outward.
	innermost = 0.8
	// Points count in full out to the first distance, in radii, and not at all beyond the second.
	fullReach = 1.2
	lastReach = 1.8

	// The quadratics miss when their residuals are this many times the noise, and this share of the gain they promise.
	toleratedResidual = 1.3
	shareOfGain       = 0.1
	// The ellipsoid grows until its curvature raises the Lagrangian by this many times the noise at its edge.
	maxRise = 10
	minRise = 2
	growth  = 1.5
	// Each fit makes this share of the change of shape that would equalise the curvatures.
	shapeRate = 0.5
)

// output is the model of the objective or of a constraint.
type output struct {
	regression.Fit
	noise float64 // the standard deviation of repeats
}

// fit is the latest models.
type fit struct {
	outputs     []output // the objective, then the constraints
	points      int
	multipliers []float64

	// Of the Lagrangian:
	noise, residual float64
	curvature       linear.Eigen // with each value raised to the least that the points can tell from 0
}

// Sample evaluates pairs of opposite points near the edge of the ellipsoid. The difference within a pair measures the
// slope, and the sum the curvature.
func (s *Search) Sample() engine.Event {
	n := len(s.centre)
	count := max(minBatch*(n+1), s.whole.Jobs)
	if !s.step.reachesEdge() {
		count = max(count, int(batchShare*float64(s.fit.points)))
	}
	if left := s.whole.EvaluationsLeft() - s.repeats() - maxRepairs; count > left-count/2 {
		count = max(left, 2) // so that no points are paid for after the last step
	}
	var points []*problem.Point
	for n > 0 && len(points)+2 <= count {
		z := linear.Gaussian(make([]float64, n), s.whole.Random)
		length := (innermost + (1-innermost)*s.whole.Random.Float64()) / linear.Norm(z)
		for _, sign := range [...]float64{1, -1} {
			points = append(points, &problem.Point{X: s.region.Place(make([]float64, n), s.centre, sign*length, z)})
		}
	}
	drawn := len(points)
	s.step.failedShare = 1 - float64(len(s.evaluate(points))+1)/float64(drawn+1)
	return engine.Done
}

// Regress fits a quadratic to each output, and measures its noise, from the points in and around the ellipsoid.
func (s *Search) Regress() engine.Event {
	s.iterations++
	d := regression.NewDesign(len(s.centre))
	var near samples
	z := make([]float64, len(s.centre))
	for _, p := range s.samples {
		if weight := min(1, (lastReach-linear.Norm(s.region.Offset(z, p.X, s.centre)))/(lastReach-fullReach)); weight > 0 {
			d.Add(z, weight)
			near = append(near, p)
		}
	}
	if len(near) == 0 {
		return s.end(states.Stalled, "the evaluations around the best point all fail")
	}
	f := &s.fit
	f.points = len(near)
	f.outputs = f.outputs[:0]
	values := make([]float64, len(near))
	for o := range 1 + len(near[0].Constraints) {
		for k, p := range near {
			values[k] = p.Output(o)
		}
		f.outputs = append(f.outputs, output{d.Regress(values), latestSpread(near.differences(o))})
	}
	f.multipliers = linear.Resize(f.multipliers, len(f.outputs)-1)
	f.combine()
	return engine.Done
}

// combine forms the Lagrangian's noise, residual and curvature.
func (f *fit) combine() {
	n := len(f.outputs[0].Gradient)
	hessian := linear.Zeros(n, n)
	f.noise = 0
	f.residual = 0
	for o, weight := range slices.Concat([]float64{1}, f.multipliers) {
		hessian.AddScaled(weight, f.outputs[o].Hessian)
		f.noise = math.Hypot(f.noise, weight*f.outputs[o].noise)
		f.residual = math.Hypot(f.residual, weight*f.outputs[o].Residual)
	}
	if n == 0 || !f.curvature.Decompose(hessian) {
		f.curvature = linear.Eigen{Values: make([]float64, n), Vectors: linear.Identity(n)}
	}
	// Each entry has an error of about n/√points residuals, and n² such errors add up to √n times that in an eigenvalue.
	floor := max(f.residual, f.noise) * math.Pow(float64(n+2), 1.5) / math.Sqrt(float64(f.points))
	for i, v := range f.curvature.Values {
		f.curvature.Values[i] = max(v, floor, math.SmallestNonzeroFloat64)
	}
}

// Reshape makes the curvature more nearly equal in all directions. It shrinks the ellipsoid if the quadratics miss, or
// the step was worse, and otherwise lets it grow.
func (s *Search) Reshape() engine.Event {
	f := &s.fit
	logMean := 0.0
	for _, v := range f.curvature.Values {
		logMean += math.Log(v) / float64(len(f.curvature.Values))
	}
	typical := math.Exp(logMean)
	size := s.resizing(typical / 2)
	for i, v := range f.curvature.Values {
		f.curvature.Values[i] = size * linear.Clamp(math.Pow(typical/v, shapeRate/2), 0.5, 2)
	}
	if len(s.centre) > 0 {
		s.region.stretch(&f.curvature)
	}
	s.whole.TestTarget(s.wholePoint(s.centre), s.step.expected)
	return s.ending(typical)
}

// resizing returns the factor on the ellipsoid's size. The rise is what the curvature adds at its edge.
func (s *Search) resizing(rise float64) float64 {
	const (
		maxFailedShare = 0.35 // beyond that of the centre's repeats
		setback        = 0.7
		fastest        = 0.2
		slowest        = 0.9
	)
	f := &s.fit
	tolerated := max(toleratedResidual*f.noise, shareOfGain*s.step.gain)
	switch {
	case s.step.rejected || s.step.failedShare > maxFailedShare+s.step.failedAtCentre:
		return setback
	case f.residual > tolerated && rise > minRise*f.noise:
		return linear.Clamp(math.Sqrt(tolerated/f.residual), fastest, slowest)
	case s.step.reachesEdge():
		return growth * growth
	case rise < maxRise*f.noise:
		return growth
	}
	return 1
}

// ending says whether both the noise and all that could be gained have become too small to matter.
func (s *Search) ending(curvature float64) engine.Event {
	const negligible = 1e-24 // of the fall from the first value
	fall := math.Abs(s.first - s.step.expected)
	left := s.fit.noise + s.step.gain
	isLost := len(s.centre) > 0 && s.region.isLostInRounding(s.centre)
	switch {
	case ending.Unbounded(s.task.Space, s.first, s.centre, s.step.expected):
		return s.end(states.Unbounded, merit.UnboundedMessage)
	case isLost && left > merit.DefaultTolerance*fall:
		return s.end(states.Stalled, "no quadratic follows the function here, however near the points are")
	case isLost || left+curvature < negligible*fall:
		return s.end(states.Converged, "the noise and the gain that the models promise have both become negligible")
	}
	return engine.Done
}

func (s *Search) end(status states.Status, message string) engine.Event {
	s.verdict = states.Outcome{Status: status, Message: message}
	return Ended
}
