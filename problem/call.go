package problem

import (
	"context"
	"time"
)

// Call is what a measurement knows about itself besides its point. It travels in the context of an [Evaluator].
type Call struct {
	Repeat int   // how many times the point has been measured before; 0 unless the problem is stochastic
	Seed   int64 // for the random numbers of a stochastic measurement; 0 for none
	// Took is how long the measurement took. An Evaluator sets it if it knows better than its caller's clock, as one
	// does that reads a journal or waits for a worker.
	Took time.Duration
}

type callKey struct{}

// CallOf returns the call that an [Evaluator] was given ctx for, or an empty one if ctx has none.
func CallOf(ctx context.Context) *Call {
	if c, found := ctx.Value(callKey{}).(*Call); found {
		return c
	}
	return new(Call)
}

// Measure runs measure as this call, and sets Took unless measure has.
func (c *Call) Measure(ctx context.Context, measure Evaluator, x, raw []float64) error {
	began := time.Now()
	c.Took = 0
	err := measure(context.WithValue(ctx, callKey{}, c), x, raw)
	if c.Took == 0 {
		c.Took = time.Since(began)
	}
	return err
}
