package surrogate

import (
	"math/rand/v2"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const powerIterations = 12

// GradientCovariance is the posterior covariance of the fitted gradient, which measures how well the samples are
// spread. The direction of largest variance is where the next point teaches most.
type GradientCovariance struct {
	Direction []float64 // the last that [GradientCovariance.NextDirection] gave
	Variance  float64   // along it, where 1 is what curvature of the usual size would cause

	matrix, images linear.Matrix
	next           []float64
}

// NewGradientCovariance returns one for n variables.
func NewGradientCovariance(n int) *GradientCovariance {
	return &GradientCovariance{
		matrix: linear.Zeros(n, n), images: linear.Zeros(n, capacity(n, maxInNoise)),
		Direction: make([]float64, n), next: make([]float64, n),
	}
}

// Measure computes the covariance at the set's last fit.
func (c *GradientCovariance) Measure(s *Set) {
	for a, coordinate := range s.kernel.columns {
		c.images[a] = s.factorFor(0).Forward(linear.Resize(c.images[a], len(coordinate)), coordinate)
		for b, explained := range c.images[:a+1].Apply(c.next[:a+1], c.images[a]) {
			c.matrix[a][b] = -linearWeight * linearWeight * explained
			c.matrix[b][a] = c.matrix[a][b]
		}
		c.matrix[a][a] += linearWeight
	}
	c.Variance = 0
}

// NextDirection finds the direction of largest variance that it has not given since the last measure, by power iteration.
func (c *GradientCovariance) NextDirection(random *rand.Rand) []float64 {
	const deflation = 0.99
	c.matrix.AddOuter(-deflation*c.Variance, c.Direction, c.Direction)
	linear.Gaussian(c.Direction, random)
	linear.Scale(c.Direction, 1/linear.Norm(c.Direction), c.Direction)
	for range powerIterations {
		c.Variance = linear.Norm(c.matrix.Apply(c.next, c.Direction))
		if !(c.Variance > 0) {
			c.Variance = 0
			break
		}
		linear.Scale(c.Direction, 1/c.Variance, c.next)
	}
	return c.Direction
}

// Largest returns the largest variance, at the last measure, of the gradient's entries whose weight is not 0.
func (c *GradientCovariance) Largest(weights []float64) (variance float64) {
	for i, weight := range weights {
		if weight != 0 {
			variance = max(variance, c.matrix[i][i])
		}
	}
	return variance
}
