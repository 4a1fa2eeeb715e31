package composite

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/states/internal/expansion"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// The next trust region, in lengths of a step that was poor, fair, good and all but exact.
	shrink = 0.3
	growth = 2.5
	leap   = 10.0
	// After a step that was taken, the region is at most this many of its lengths, which keeps the next step accurate.
	widest    = 1e3
	maxRadius = 1e3
	// Refitted linear parameters make almost any step pay, even one across a pole, so no other may then change its sign at once.
	maxSeparableRadius = 0.8
	leastSeparableSize = 0.02 // of the usual one, so that a sign can change in the end
	// No gain below this share of the fall since the start is pursued, where rounding alone would set no limit.
	leastShareOfFall  = 1e-30
	leastShareAtKinks = 1e-17 // where the objective falls as the distance does, not as its square
)

// exactRegion is the trust region of a formula with exact derivatives. It limits each variable's move twice: as a share
// of the variable's size, which keeps one that has no effect yet from leaping away, and by its effect on the merit,
// which suits variables of any size and offset.
type exactRegion struct {
	radius, effect float64 // the two limits
	isLinear       []bool  // the variables of a fit that need neither

	// For each variable at the current point, with its size as the unit: the curvature, and the slope of the kinks and
	// constraints that bind.
	sizes, curvatures, slopes []float64
	fitAxes                   []float64 // of the linear variables
	rounding                  float64   // the error in the merit there

	moves          []float64 // of the last step, in sizes; 0 for the linear variables
	otherPredicted float64   // the gain that the other order of curvature expects of that step
	predicted      float64
	isSmooth       bool // nothing held that step back but the region
	corrections    int
	checked        bool // there has been a check
	checks         int
	atCheck        float64 // the objective then
}

func newExactRegion(n int, radius float64) exactRegion {
	lists := linear.Zeros(5, n)
	return exactRegion{
		radius: radius, effect: math.Inf(1), isLinear: make([]bool, n),
		sizes: lists[0], curvatures: lists[1], slopes: lists[2], fitAxes: lists[3], moves: lists[4],
	}
}

// separable reports whether the problem is a fit that has both linear and nonlinear parameters.
func (r *exactRegion) separable() bool {
	return slices.Contains(r.isLinear, true) && slices.Contains(r.isLinear, false)
}

func (r *exactRegion) isLinearFit() bool { return !slices.Contains(r.isLinear, false) }

func diagonalFrame(axes []float64) merit.Frame {
	basis := linear.Zeros(len(axes), len(axes))
	for i, axis := range axes {
		basis[i][i] = axis
	}
	return merit.Frame{Basis: basis}
}

// measure finds the curvatures and the rounding error at the point that has just been expanded.
func (r *exactRegion) measure(s *Search) {
	p := s.sub
	for i := range r.sizes {
		size := s.run.Size(i)
		if r.separable() {
			size = max(math.Abs(s.run.Point.X[i]), leastSeparableSize*size)
		}
		if r.sizes[i] > 0 {
			r.slopes[i] *= size / r.sizes[i]
		}
		r.sizes[i] = size
	}
	p.weighOutputs()
	r.measureCurvatures(p, r.curvatures, expansion.Order(!p.IsFit()))
	r.setFitAxes(r.curvatures, p)
	share := leastShareOfFall
	if p.HasKinks() {
		share = leastShareAtKinks
	}
	r.rounding = p.Rounding() + share*min(math.Abs(s.attempts.start.F-s.run.Point.F), 1) + tiny
	for i, x := range s.run.Point.X {
		r.rounding += r.effectOf(i, 0x1p-53*math.Abs(x)/r.sizes[i])
	}
}

func (r *exactRegion) measureCurvatures(p *subproblem, dst []float64, order expansion.Order) {
	p.Seed(diagonalFrame(r.sizes).Basis, nil)
	axis := make([]float64, len(dst))
	for i := range dst {
		axis[i] = 1
		dst[i] = math.Abs(p.Curvature(axis, order))
		axis[i] = 0
		if !linear.Finite(dst[i]) {
			dst[i] = 1 / tiny
		}
	}
}

// setFitAxes gives each linear variable the length over which it changes the residuals by their own size.
func (r *exactRegion) setFitAxes(curvatures []float64, p *subproblem) {
	squares := p.SumOfSquares()
	for i, curvature := range curvatures {
		r.fitAxes[i] = r.sizes[i] * math.Sqrt(squares) / math.Sqrt(curvature)
		if !(r.fitAxes[i] < 1/tiny) {
			r.fitAxes[i] = 0
		}
	}
}

// effectOf returns what a move of variable i by that many sizes does to the merit, if no other variable makes up for it.
func (r *exactRegion) effectOf(i int, move float64) float64 {
	return move * (r.slopes[i] + move*r.curvatures[i])
}

func (r *exactRegion) axes() []float64 { return r.freeLinear(r.axesWithin(r.radius, r.effect)) }

func (r *exactRegion) freeLinear(axes []float64) []float64 {
	for i, isLinear := range r.isLinear {
		if isLinear {
			axes[i] = r.fitAxes[i]
		}
	}
	return axes
}

func (r *exactRegion) axesWithin(radius, effect float64) []float64 {
	axes := make([]float64, len(r.sizes))
	for i, size := range r.sizes {
		axes[i] = size * min(radius, effect/r.slopes[i], math.Sqrt(effect)/math.Sqrt(r.curvatures[i]))
	}
	return axes
}

// correctionAxes returns the axes for a second step, from the point that has just been expanded.
func (r *exactRegion) correctionAxes(s *Search) []float64 {
	if !r.separable() {
		return r.axes()
	}
	curvatures := make([]float64, len(r.sizes))
	s.sub.weighOutputs()
	r.measureCurvatures(s.sub, curvatures, expansion.GaussNewton)
	r.setFitAxes(curvatures, s.sub)
	return r.freeLinear(make([]float64, len(r.sizes)))
}

// noteStep keeps what is needed of the step that has just been proposed.
func (r *exactRegion) noteStep(s *Search) {
	p := s.sub
	r.predicted = s.predicted
	r.otherPredicted = s.predicted + (p.hessian.Form(p.step)-p.Curvature(p.step, !p.order))/2
	r.isSmooth = !p.HasKinks() && !s.run.Constrained()
	for i, size := range r.sizes {
		axis := p.Basis[i][i]
		r.moves[i] = math.Abs(p.step[i]) * axis / size
		if r.isLinear[i] {
			r.moves[i] = 0
		}
		if !r.isSmooth && axis > 0 {
			r.slopes[i] = s.bindingSlope(i) * size / axis
		}
	}
}

// bindingSlope adds up the magnitudes of the slopes along coordinate i, of all that holds the step back or is violated.
func (s *Search) bindingSlope(i int) (sum float64) {
	m := s.run.Merit
	for _, c := range s.sub.cuts {
		weight := math.Abs(c.multiplier)
		if k := c.output - 1; k >= 0 && c.sides == nil && s.task.Excess(k, s.run.Point.Constraints[k]) > 0 {
			weight = max(weight, m.Penalty*m.Weights[k])
		}
		sum += weight * math.Abs(c.gradient[i])
	}
	return sum
}

// reach returns the radius and the effect of the last step, if that were so many times as long.
func (r *exactRegion) reach(times float64) (radius, effect float64) {
	for i, move := range r.moves {
		effect += r.effectOf(i, times*move)
	}
	return times * linear.Norm(r.moves), effect
}

func (r *exactRegion) resize(ratio float64) {
	const (
		exactly     = 0.03
		significant = 1e-3 // the share of the promised gain below which a step's effect says nothing about its length
	)
	_, effect := r.reach(1)
	effectCounts := effect > significant*r.predicted
	times := 1.0
	switch {
	case !(ratio >= fairRatio):
		r.narrow(effectCounts)
		return
	case math.Abs(ratio-1) < exactly:
		times = leap
	case ratio > goodRatio:
		times = growth
	}
	radius, effect := r.reach(times)
	r.radius = min(max(r.radius, radius), maxRadius)
	if r.separable() {
		r.radius = min(r.radius, maxSeparableRadius)
	}
	r.effect = max(r.effect, effect)
	radius, effect = r.reach(widest)
	if effectCounts {
		r.effect = min(r.effect, effect)
	} else if !r.isSmooth {
		r.radius = min(r.radius, max(radius, r.radius/leap))
	}
}

func (r *exactRegion) narrow(effectCounts bool) {
	radius, effect := r.reach(shrink)
	if effectCounts {
		r.effect = max(effect, tiny)
		radius = max(radius, shrink*r.radius)
	}
	r.radius = min(radius, shrink*r.radius)
}
