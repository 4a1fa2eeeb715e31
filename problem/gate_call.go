package problem

import (
	"context"
	"fmt"
	"math"
)

// call is one use of the black box. It has its own copy of the point, which the function may therefore change.
type call struct {
	x, y    []float64
	failure error // the point has no value
	abort   error // the point was not evaluated, and the run must end
}

func (g *Gate) newCall() call {
	return call{x: make([]float64, len(g.space.Start)), y: make([]float64, g.box.Outputs())}
}

func (c *call) run(ctx context.Context, evaluate Evaluator, x []float64) {
	c.failure = nil
	c.abort = nil
	if ctx.Err() != nil {
		c.abort = context.Cause(ctx)
		return
	}
	copy(c.x, x)
	for i := range c.y {
		c.y[i] = math.NaN() // so that an output that was forgotten fails the point
	}
	switch err := c.contain(ctx, evaluate); {
	case err == nil:
		c.failure = checkFinite(c.y)
	case ctx.Err() != nil:
		c.abort = context.Cause(ctx)
	case IsAbort(err):
		c.abort = err
	default:
		c.failure = err
	}
}

func (c *call) contain(ctx context.Context, evaluate Evaluator) (err error) {
	defer panicAsError(&err)
	return evaluate(ctx, c.x, c.y)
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
