package machines

import (
	"context"
	"fmt"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// AlsoTry gives more starts. The run first evaluates them and the problem's own start as one batch, within the
// budget, and the machine begins from the best.
func AlsoTry(starts ...[]float64) Option {
	return always(func(c *config) {
		for _, start := range starts {
			c.otherStarts = append(c.otherStarts, slices.Clone(start))
		}
	})
}

func (c *config) checkStarts(variables int) error {
	for _, start := range c.otherStarts {
		if len(start) != variables {
			return fmt.Errorf("a start to try has %d values, but the problem has %d variables", len(start), variables)
		}
	}
	return nil
}

// chooseStart makes the machine anew at the best start, once.
func (r *Run) chooseStart(ctx context.Context) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	space := r.gate.Space()
	points := []*problem.Point{{X: slices.Clone(space.Start)}}
	for _, start := range r.config.otherStarts {
		points = append(points, &problem.Point{X: start})
	}
	r.config.otherStarts = nil
	r.gate.EvaluateAll(points)
	if r.gate.Refusal() != nil || r.gate.Best().Failed() {
		return r.gate.Refusal()
	}
	var free []float64
	for i, v := range r.gate.Best().X {
		if space.Lower[i] < space.Upper[i] {
			free = append(free, v)
		}
	}
	r.task = states.NewTask(r.gate, r.config.seed).From(free)
	return r.startMachine()
}
