package model

import (
	"math/rand/v2"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const powerIterations = 12

// doubt is the covariance of the fitted gradient. Its widest direction is where the next point teaches most.
type doubt struct {
	covariance, images linear.Matrix
	direction, next    []float64
	variance           float64 // along direction
}

func newDoubt(n, capacity int) doubt {
	return doubt{
		covariance: linear.Zeros(n, n), images: linear.Zeros(n, capacity),
		direction: make([]float64, n), next: make([]float64, n),
	}
}

// measure computes the covariance at the last fit.
func (d *doubt) measure(near *surrogate) {
	for a, coordinate := range near.across {
		d.images[a] = near.factorFor(0).Forward(d.images[a][:len(coordinate)], coordinate)
		for b, explained := range d.images[:a+1].Apply(d.next[:a+1], d.images[a]) {
			d.covariance[a][b] = -linearWeight * linearWeight * explained
			d.covariance[b][a] = d.covariance[a][b]
		}
		d.covariance[a][a] += linearWeight
	}
	d.variance = 0
}

// nextWidest finds the widest direction that it has not given since the last measure.
func (d *doubt) nextWidest(random *rand.Rand) []float64 {
	const deflation = 0.99
	d.covariance.AddOuter(-deflation*d.variance, d.direction, d.direction)
	linear.Gaussian(d.direction, random)
	linear.Scale(d.direction, 1/linear.Norm(d.direction), d.direction)
	for range powerIterations {
		d.variance = linear.Norm(d.covariance.Apply(d.next, d.direction))
		if !(d.variance > 0) {
			d.variance = 0
			break
		}
		linear.Scale(d.direction, 1/d.variance, d.next)
	}
	return d.direction
}
