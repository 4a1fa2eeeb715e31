package bundle

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/part"
)

// The bundle holds 3(n+1) cuts, up to a limit that keeps the subproblem quick. Both are our own choice.
const (
	cutsPerVariable = 3
	maxCuts         = 200
)

// cut is the linearisation of each output at one point. Output 0 is the objective, and the constraints follow.
type cut struct {
	x, values   []float64
	gradients   linear.Matrix // in the frame
	steepness   float64       // the largest derivative of the objective, per size of a variable
	multipliers []float64     // of its rows in the last subproblem; negative for an equality's underside

	hessian  linear.Matrix // of the objective on this smooth piece; nil until a second cut is found there
	gradient []float64     // the result of predict
}

// active reports whether the cut constrained the last step.
func (c *cut) active() bool {
	return slices.ContainsFunc(c.multipliers, func(multiplier float64) bool { return multiplier != 0 })
}

// predict returns the value and the gradient that the cut gives an output, a step d away from its point.
// The gradient is valid until the next call for that output.
func (c *cut) predict(o int, d []float64) (value float64, gradient []float64) {
	value = c.values[o] + linear.Dot(c.gradients[o], d)
	if o > 0 || c.hessian == nil {
		return value, c.gradients[o]
	}
	hd := c.hessian.Apply(linear.Resize(c.gradient, len(d)), d)
	value += linear.Dot(hd, d) / 2
	c.gradient = linear.Sum(hd, hd, 1, c.gradients[0])
	return value, c.gradient
}

// bundle is the cuts of one descent.
type bundle struct {
	cuts   []*cut // the oldest first
	anchor *cut   // the last one that was made at the centre
}

// add makes a cut from the Jacobian of the outputs at a point.
func (b *bundle) add(run *part.Run, frame merit.Frame, at *problem.Point, jacobian linear.Matrix) {
	c := b.makeRoom(len(jacobian), len(frame.Inverse))
	c.x = append(c.x[:0], at.X...)
	c.values = append(append(c.values[:0], at.F), at.Constraints...)
	for o, row := range jacobian {
		frame.Basis.ApplyTransposed(c.gradients[o], row)
	}
	c.steepness = 0
	for i, slope := range jacobian[0] {
		c.steepness = max(c.steepness, math.Abs(slope)*run.Size(i))
	}
	b.cuts = append(b.cuts, c)
	if b.anchor == nil || slices.Equal(at.X, run.Point.X) {
		b.anchor = c
	}
}

// makeRoom returns a new cut, or takes the oldest inactive one out of a full bundle.
func (b *bundle) makeRoom(outputs, n int) *cut {
	if len(b.cuts) < min(cutsPerVariable*(n+1), maxCuts) {
		return &cut{gradients: linear.Zeros(outputs, n), multipliers: make([]float64, outputs)}
	}
	i := slices.IndexFunc(b.cuts, func(c *cut) bool { return c != b.anchor && !c.active() })
	if i < 0 {
		i = slices.IndexFunc(b.cuts, func(c *cut) bool { return c != b.anchor })
	}
	c := b.cuts[i]
	b.cuts = slices.Delete(b.cuts, i, i+1)
	clear(c.multipliers)
	c.hessian = nil
	return c
}

func (b *bundle) newest() *cut  { return b.cuts[len(b.cuts)-1] }
func (b *bundle) older() []*cut { return b.cuts[:len(b.cuts)-1] }

// active returns how many cuts are active, and the largest steepness among them.
func (b *bundle) active() (count int, steepness float64) {
	for _, c := range b.cuts {
		if c.active() {
			count++
			steepness = max(steepness, c.steepness)
		}
	}
	return count, steepness
}
