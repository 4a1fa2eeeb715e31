package lbfgs

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// A gradient costs n evaluations, so a long memory is cheap beside it.
	maxPairs = 50
	// A small hope is believed only if the last gain was at most this many times what is worth having.
	slowing = 10.0
)

// memory is the last steps, and the changes of the gradient over them.
type memory struct {
	pairs          []pair    // the oldest first
	move, gradient []float64 // the last step and the gradient before it
	pending        bool      // they wait for the gradient after it
	free           []float64 // 1 for a variable that may move, else 0
}

type pair struct {
	move, turn       []float64
	curvature, share float64 // over the free variables, for the direction in hand
}

func newMemory(n int) memory {
	return memory{move: make([]float64, n), gradient: make([]float64, n), free: make([]float64, n)}
}

func (m *memory) forget() {
	m.pairs = nil
	m.pending = false
}

// interrupt is for when the next gradient will not be of the same function, or not measured in the same way.
func (m *memory) interrupt() { m.pending = false }

func (m *memory) learn(gradient []float64) {
	if !m.pending {
		return
	}
	var newest pair
	if len(m.pairs) == maxPairs {
		newest = m.pairs[0]
		m.pairs = slices.Delete(m.pairs, 0, 1)
	}
	newest.move = append(newest.move[:0], m.move...)
	newest.turn = linear.Sum(linear.Resize(newest.turn, len(gradient)), gradient, -1, m.gradient)
	m.pairs = append(m.pairs, newest)
	m.pending = false
}

func (m *memory) dot(a, b []float64) (sum float64) {
	for i, free := range m.free {
		sum += free * a[i] * b[i]
	}
	return sum
}

// direct writes the quasi-Newton step in the free variables. If no pair curves upward there, it is the steepest
// descent, of the given length.
func (m *memory) direct(step, gradient []float64, length float64) {
	linear.Scale(step, -1, gradient)
	scale := math.NaN()
	for i := len(m.pairs) - 1; i >= 0; i-- {
		p := &m.pairs[i]
		p.curvature = m.dot(p.move, p.turn)
		if p.curvature > 0 {
			p.share = m.dot(p.move, step) / p.curvature
			linear.AddScaled(step, -p.share, p.turn)
			if math.IsNaN(scale) {
				scale = p.curvature / m.dot(p.turn, p.turn)
			}
		}
	}
	if math.IsNaN(scale) {
		scale = length / max(math.Sqrt(m.dot(step, step)), 1e-150)
	}
	linear.Scale(step, scale, step)
	for _, p := range m.pairs {
		if p.curvature > 0 {
			linear.AddScaled(step, p.share-m.dot(p.turn, step)/p.curvature, p.move)
		}
	}
	for i, free := range m.free {
		step[i] *= free
	}
}

// Direct learns from the last step, and finds the next one among the variables that no bound holds.
func (s *Search) Direct() engine.Event {
	task := s.run.Task
	at := s.run.Point
	s.memory.learn(s.gradient)
	for i, slope := range s.gradient {
		s.memory.free[i] = 1
		if slope > 0 && at.X[i] <= task.Lower[i] || slope < 0 && at.X[i] >= task.Upper[i] {
			s.memory.free[i] = 0
		}
	}
	s.memory.direct(s.step, s.gradient, s.firstLength())
	s.hope = -linear.Dot(s.gradient, s.step) / 2
	switch enough := max(s.run.Merit.Negligible(at.F), s.prices.worthwhile(at)); {
	case s.flat || !linear.Finite(s.hope):
		return Stuck
	case s.hope <= 0 || s.hope <= enough && s.gain <= slowing*enough:
		return Settled
	}
	return engine.Done
}

// firstLength is the length of a step that moves each variable by the radius.
func (s *Search) firstLength() float64 { return s.run.Radius * math.Sqrt(float64(len(s.continuous))) }
