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

// begin prepares the first step: it recalls what earlier runs have measured, and chooses the start.
func (r *Run) begin(ctx context.Context) (err error) {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	var retry [][]float64
	if r.stated.BlackBox != nil {
		retry, err = r.recall(ctx)
	}
	if err != nil {
		return err
	}
	r.begun = true
	return r.chooseStart(retry)
}

// chooseStart evaluates the other starts and the points to retry, and makes the machine anew at the best point that
// is then known, if there is one.
func (r *Run) chooseStart(retry [][]float64) error {
	space := r.gate.Space()
	starts := slices.Concat(retry, r.config.otherStarts)
	if len(starts) > 0 && r.gate.Best().Failed() {
		starts = slices.Insert(starts, 0, space.Start)
	}
	var points []*problem.Point
	for _, start := range starts {
		p := &problem.Point{X: slices.Clone(start)}
		if r.mayEvaluate(p.X) {
			points = append(points, p)
		}
	}
	r.gate.EvaluateAll(points)
	if r.gate.Refusal() != nil || r.gate.Best().Failed() {
		return r.gate.Refusal()
	}
	r.task = states.NewTask(r.gate, r.config.seed)
	r.task = r.task.From(r.task.Locate(r.gate.Best().X))
	return r.startMachine()
}

// mayEvaluate keeps auto's promise to measure no point that breaks a constraint on the variables alone.
func (r *Run) mayEvaluate(x []float64) bool {
	cheap := r.gate.Cheap()
	space := r.gate.Space()
	isDefault := slices.Contains(r.plan.machine.declaration.Family(), autoChart.Declaration())
	if !isDefault || cheap == nil || !cheap.Measured || !space.Snap(x) {
		return true
	}
	return cheap.AllMet(x)
}
