package problem

import (
	"context"
	"fmt"
)

// call is one use of the black box. It has its own copy of the point, which the function may therefore change.
type call struct {
	Call
	x, raw, y      []float64 // raw is y if there is no formula
	measureFailure error     // the measurement gave no outputs
	failure        error     // the point has no value, for that reason or under the formula
	abort          error     // the point was not evaluated, and the run must end
}

func (g *Gate) newCall(numbered Call) call {
	c := call{Call: numbered, x: make([]float64, len(g.space.Start)), y: make([]float64, g.box.Outputs())}
	c.raw = c.y
	if g.split.Formula != nil {
		c.raw = make([]float64, len(g.split.Outputs))
	}
	return c
}

// measure makes the call at x. It changes nothing of the gate, so several may run at once.
func (g *Gate) measure(ctx context.Context, c *call, measure Evaluator, x []float64) {
	c.measureFailure = nil
	c.failure = nil
	c.abort = nil
	if ctx.Err() != nil {
		c.abort = context.Cause(ctx)
		return
	}
	copy(c.x, x)
	fillNaN(c.raw)
	switch err := g.contain(ctx, c, measure); {
	case err == nil && g.split.Formula == nil:
		c.failure = checkFinite(c.y)
	case err == nil:
		c.failure = g.split.apply(x, c.raw, c.y)
	case ctx.Err() != nil:
		c.abort = context.Cause(ctx)
	case IsAbort(err):
		c.abort = err
	default:
		c.measureFailure = err
		c.failure = err
	}
}

func (g *Gate) contain(ctx context.Context, c *call, measure Evaluator) (err error) {
	defer panicAsError(&err)
	if g.caching {
		return c.Measure(ctx, measure, c.x, c.raw)
	}
	return measure(ctx, c.x, c.raw) // reading the clock would cost as much as a cheap function does
}

func panicAsError(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("panic: %v", cause)
	}
}

func checkFinite(y []float64) error {
	for i, v := range y {
		switch {
		case finite(v):
		case i == 0:
			return fmt.Errorf("the objective is %v", v)
		default:
			return fmt.Errorf("constraint %d is %v", i, v)
		}
	}
	return nil
}
