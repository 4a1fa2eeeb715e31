// Package face lets a Newton-like method honour bounds. Variables that the gradient presses against a bound are
// held there, and the others move. Without bounds it changes nothing.
package face

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// Face is the set of variables that are held on a bound.
type Face struct {
	lower, upper []float64
	margin       float64
	held         []bool
}

// New returns a face that holds nothing. A variable is on a bound when within margin of it, relative to its size.
func New(space problem.Space, margin float64) Face {
	return Face{space.Lower, space.Upper, margin, make([]bool, len(space.Lower))}
}

// Hold picks the variables to hold at x, and zeroes their part of the gradient.
func (f Face) Hold(x, gradient []float64) {
	for i, slope := range gradient {
		f.held[i] = f.blocks(i, x[i], -slope)
	}
	f.Mask(gradient)
}

// Mask zeroes the entries of the held variables.
func (f Face) Mask(v []float64) {
	for i, held := range f.held {
		if held {
			v[i] = 0
		}
	}
}

// Decouple gives the held variables the rows and columns of the identity, so that a solve leaves them out.
func (f Face) Decouple(m linear.Matrix) {
	for i, held := range f.held {
		f.Mask(m[i])
		if held {
			clear(m[i])
			m[i][i] = 1
		}
	}
}

// Confine removes the parts of a direction that would leave the box at once, which only steepens a descent.
// A held variable is sent the last little way to its bound.
func (f Face) Confine(x, direction []float64) {
	for i, held := range f.held {
		switch {
		case held && x[i]-f.lower[i] < f.upper[i]-x[i]:
			direction[i] = f.lower[i] - x[i]
		case held:
			direction[i] = f.upper[i] - x[i]
		case f.blocks(i, x[i], direction[i]):
			direction[i] = 0
		}
	}
}

// FirstHit returns the multiple of a confined direction at which a moving variable first meets a bound, or +Inf.
func (f Face) FirstHit(x, direction []float64) float64 {
	first := math.Inf(1)
	for i, move := range direction {
		if move != 0 && !f.held[i] {
			first = min(first, f.room(i, x[i], move)/math.Abs(move))
		}
	}
	return first
}

func (f Face) blocks(i int, value, move float64) bool {
	size := min(max(1, math.Abs(value)), f.upper[i]-f.lower[i])
	return move != 0 && f.room(i, value, move) <= f.margin*size
}

func (f Face) room(i int, value, move float64) float64 {
	if move < 0 {
		return value - f.lower[i]
	}
	return f.upper[i] - value
}
