// Package regression fits a quadratic to many noisy points, with little weight on outliers.
package regression

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

const (
	// Above this many variables a quadratic has no cross terms, as a fit takes time of order n⁴ for each point.
	maxForCrossTerms = 20
	// A residual of this many standard deviations halves its point's weight. It keeps 95% of the efficiency of least
	// squares in normal noise (the Cauchy weight of Holland and Welsch, 1977).
	outlier     = 2.385
	reweighings = 4
	// The ridge, in weights of one point, that decides terms which the points do not.
	ridge = 1e-6
	// Points at least this far out are the outer ones.
	outerFrom = 0.79
)

// Design is the terms of a quadratic at some points: 1, then each zᵢ, each zᵢ²/2 and each zᵢ·zⱼ.
type Design struct {
	n       int
	rows    linear.Matrix
	weights []float64
	outer   []int // the points that are not near the centre
}

// NewDesign returns one with no points, for n variables.
func NewDesign(n int) *Design { return &Design{n: n} }

// Terms returns how many a quadratic in n variables has.
func Terms(n int) int {
	if n > maxForCrossTerms {
		return 1 + 2*n
	}
	return (n + 1) * (n + 2) / 2
}

// Add takes a point, in coordinates in which most have a length of about 1 or more.
func (d *Design) Add(z []float64, weight float64) {
	row := append(append(make([]float64, 0, Terms(d.n)), 1), z...)
	for _, v := range z {
		row = append(row, v*v/2)
	}
	for i := 0; i < d.n && d.n <= maxForCrossTerms; i++ {
		for _, v := range z[:i] {
			row = append(row, z[i]*v)
		}
	}
	if linear.Norm(z) >= outerFrom {
		d.outer = append(d.outer, len(d.rows))
	}
	d.rows = append(d.rows, row)
	d.weights = append(d.weights, weight)
}

// Fit is the quadratic of one output.
type Fit struct {
	surrogate.Quadratic
	Value      float64 // at the centre
	ValueError float64 // its standard error
	Residual   float64 // the standard deviation of the residuals, allowing for the terms that were fitted
}

// Regress fits the values by iteratively reweighted least squares. It starts from their median, so that one wild value
// cannot draw the first fit to itself.
func (d *Design) Regress(values []float64) (r Fit) {
	median := Median(values)
	centred := make([]float64, len(values))
	for k, v := range values {
		centred[k] = v - median
	}
	residuals := slices.Clone(centred)
	r.Residual = d.spreadOf(centred)
	freedom := math.Sqrt(float64(len(values)) / float64(max(len(values)-Terms(d.n), len(values)/4, 1)))
	coefficients := make([]float64, Terms(d.n))
	var factor linear.Cholesky
	for range reweighings {
		if !d.solve(coefficients, &factor, centred, d.robustWeights(residuals, r.Residual)) {
			break
		}
		for k, row := range d.rows {
			residuals[k] = centred[k] - linear.Dot(row, coefficients)
		}
		r.Residual = freedom * d.spreadOf(residuals)
		constant := make([]float64, len(coefficients))
		constant[0] = 1
		r.ValueError = r.Residual * linear.Norm(factor.Forward(constant, constant))
	}
	r.Value = median + coefficients[0]
	r.Quadratic = d.quadratic(coefficients)
	return r
}

// spreadOf judges by the outer points. They decide the slopes, and must not pass for outliers beside a crowd in the middle.
func (d *Design) spreadOf(residuals []float64) float64 {
	if len(d.outer) <= d.n {
		return Spread(residuals)
	}
	outer := make([]float64, len(d.outer))
	for j, k := range d.outer {
		outer[j] = residuals[k]
	}
	return Spread(outer)
}

func (d *Design) robustWeights(residuals []float64, deviation float64) []float64 {
	weights := make([]float64, len(residuals))
	for k, residual := range residuals {
		weights[k] = d.weights[k]
		if deviation > 0 {
			size := residual / (outlier * deviation)
			weights[k] /= 1 + size*size
		}
	}
	return weights
}

// solve does one weighted least-squares fit, and reports whether the numbers allowed it.
func (d *Design) solve(coefficients []float64, factor *linear.Cholesky, values, weights []float64) bool {
	terms := len(coefficients)
	weighted := mat.NewDense(len(d.rows), terms, nil)
	right := make([]float64, terms)
	for k, row := range d.rows {
		linear.Scale(weighted.RawRowView(k), math.Sqrt(weights[k]), row)
		linear.AddScaled(right, weights[k]*values[k], row)
	}
	var normal mat.SymDense
	normal.SymOuterK(1, weighted.T())
	upper := linear.Reshape(normal.RawSymmetric().Data, terms, terms)
	if !factor.Factorize(upper.Transposed(), ridge) || !linear.AllFinite(factor.Solve(right, right)) {
		return false
	}
	copy(coefficients, right)
	return true
}

func (d *Design) quadratic(coefficients []float64) surrogate.Quadratic {
	n := d.n
	q := surrogate.Quadratic{Gradient: coefficients[1 : 1+n], Hessian: linear.Zeros(n, n)}
	cross := coefficients[1+2*n:]
	for i := range n {
		q.Hessian[i][i] = coefficients[1+n+i]
		for j := 0; j < i && len(cross) > 0; j++ {
			q.Hessian[i][j] = cross[0]
			q.Hessian[j][i] = cross[0]
			cross = cross[1:]
		}
	}
	return q
}

// Spread estimates the standard deviation of errors from their 70th percentile, which heavy tails hardly move.
// Where most are 0, as with counts of rare events, it is their root mean square.
func Spread(errors []float64) float64 {
	const (
		quantile = 0.7
		ofNormal = 1.036
	)
	if len(errors) == 0 {
		return 0
	}
	sizes := make([]float64, len(errors))
	length := 0.0
	for k, e := range errors {
		sizes[k] = math.Abs(e)
		length = math.Hypot(length, e)
	}
	slices.Sort(sizes)
	if size := sizes[int(quantile*float64(len(sizes)))]; size > 0 {
		return size / ofNormal
	}
	return length / math.Sqrt(float64(len(sizes)))
}

// Median returns that of at least one value.
func Median(values []float64) float64 {
	values = slices.Sorted(slices.Values(values))
	return values[len(values)/2]/2 + values[(len(values)-1)/2]/2
}
