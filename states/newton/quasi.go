package newton

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/secant"
)

// minUpdateCosine keeps an update from dividing by the product of two nearly orthogonal vectors.
const minUpdateCosine = 1e-8

// update is one way to learn curvature from steps.
type update struct {
	direct bool // the memory stands for the Hessian, not for its inverse
	isSafe func(secant.Pair, linear.Matrix) bool
	apply  func(secant.Pair, linear.Matrix)
}

var updates = map[string]update{
	"bfgs": {false, curvesUpwards, secant.Pair.InverseBFGS},
	"dfp":  {false, curvesUpwards, secant.Pair.InverseDFP},
	"sr1":  {false, sr1IsSafe, secant.Pair.InverseSR1},
	"psb":  {true, hasMoved, secant.Pair.PSB},
}

func curvesUpwards(p secant.Pair, _ linear.Matrix) bool { return cosine(p.S, p.Y) > minUpdateCosine }

func sr1IsSafe(p secant.Pair, h linear.Matrix) bool {
	return math.Abs(cosine(p.Swapped().Residual(h), p.Y)) > minUpdateCosine
}

func hasMoved(p secant.Pair, _ linear.Matrix) bool { return floats.Dot(p.S, p.S) > 0 }

// cosine is NaN, and so fails every test, if a vector is zero.
func cosine(u, v []float64) float64 { return floats.Dot(u, v) / (linear.Norm(u) * linear.Norm(v)) }

// Quasi is the data of a quasi-Newton method.
type Quasi struct {
	descent
	update update
	memory linear.Matrix
	pair   secant.Pair
}

// NewQuasi returns a quasi-Newton method at a task's start.
func NewQuasi(task *states.Task, settings engine.Settings) *Quasi {
	n := task.Dimension()
	return &Quasi{newDescent(task, settings), updates[settings.Choice("update")], linear.Identity(n), secant.NewPair(n, n)}
}

// Aim finds the direction from the curvature learnt so far.
func (q *Quasi) Aim() engine.Event {
	if q.update.direct {
		q.system.Set(q.memory)
		q.face.Decouple(q.system)
		return q.solve()
	}
	clear(q.direction)
	q.memory.MulAdd(q.direction, -1, q.gradient)
	q.face.Mask(q.direction)
	return Solved
}

// Update learns from the step. Variables that stayed on a bound are left out, so that the part of the memory
// for the others is that of their own problem.
func (q *Quasi) Update() engine.Event {
	floats.SubTo(q.pair.S, q.next.X, q.here.X)
	floats.SubTo(q.pair.Y, q.next.Gradient(), q.here.Gradient())
	for i, x := range q.next.X {
		if q.pair.S[i] == 0 && (x == q.task.Lower[i] || x == q.task.Upper[i]) {
			q.pair.Y[i] = 0
		}
	}
	if !q.update.isSafe(q.pair, q.memory) {
		return Skipped
	}
	q.update.apply(q.pair, q.memory)
	return Updated
}

// Forget drops the curvature learnt so far.
func (q *Quasi) Forget() engine.Event {
	q.memory.Clear()
	q.memory.AddDiagonal(1)
	return engine.Done
}
