package lbfgs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// Liu and Nocedal keep 3 to 7 pairs. Here a gradient costs n evaluations, beside which a long memory is cheap.
const maxPairs = 50

// memory is the last steps s, and the changes y of the gradient over them.
type memory struct {
	pairs       []pair    // the oldest first
	s, gradient []float64 // the last step and the gradient before it
	pending     bool      // they wait for the gradient after it
}

type pair struct{ s, y []float64 }

// remember notes a step, and the gradient at its beginning.
func (m *memory) remember(s, gradient []float64) {
	m.s = append(m.s[:0], s...)
	m.gradient = append(m.gradient[:0], gradient...)
	m.pending = true
}

// update completes the pair of the remembered step, if there is one, with the gradient at its end.
func (m *memory) update(gradient []float64) {
	if !m.pending {
		return
	}
	var newest pair
	if len(m.pairs) == maxPairs {
		newest = m.pairs[0]
		m.pairs = slices.Delete(m.pairs, 0, 1)
	}
	newest.s = append(newest.s[:0], m.s...)
	newest.y = linear.Sum(linear.Resize(newest.y, len(gradient)), gradient, -1, m.gradient)
	m.pairs = append(m.pairs, newest)
	m.pending = false
}

// dropStep is for when the next gradient will not be of the same function, or not measured in the same way.
func (m *memory) dropStep() { m.pending = false }

func (m *memory) forget() {
	m.pairs = nil
	m.dropStep()
}

// mask has 1 for a variable that is free to move, and 0 for one that a bound holds.
type mask []float64

func (free mask) dot(a, b []float64) (sum float64) {
	for i, on := range free {
		sum += on * a[i] * b[i]
	}
	return sum
}

// twoLoop writes −H·gradient into q, by the two-loop recursion (Nocedal and Wright, 2006, algorithm 7.4) over the free
// variables. It skips the pairs with sᵀy ≤ 0. If that is all of them, q is the steepest descent, of the given length.
func (m *memory) twoLoop(q, gradient []float64, free mask, length float64) {
	var sy, alpha [maxPairs]float64
	linear.Scale(q, -1, gradient)
	for i, p := range slices.Backward(m.pairs) {
		sy[i] = free.dot(p.s, p.y)
		if sy[i] > 0 {
			alpha[i] = free.dot(p.s, q) / sy[i]
			linear.AddScaled(q, -alpha[i], p.y)
		}
	}
	gamma := length / max(math.Sqrt(free.dot(q, q)), 1e-150)
	for i, p := range slices.Backward(m.pairs) {
		if sy[i] > 0 {
			gamma = sy[i] / free.dot(p.y, p.y)
			break
		}
	}
	linear.Scale(q, gamma, q)
	for i, p := range m.pairs {
		if sy[i] > 0 {
			beta := free.dot(p.y, q) / sy[i]
			linear.AddScaled(q, alpha[i]-beta, p.s)
		}
	}
	floats.Mul(q, free)
}
