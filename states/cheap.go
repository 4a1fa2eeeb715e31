package states

import "github.com/fsmrun/fsmrun/problem"

// Intercepting returns the same task, but hands each batch of points to intercept, which fills them in. It may have
// other points evaluated in their place.
func (t *Task) Intercepting(intercept func(points []*problem.Point)) *Task {
	task := t.copy()
	task.source = interceptor{t.source, t, intercept}
	return task
}

type interceptor struct {
	source
	behind    *Task
	intercept func([]*problem.Point)
}

func (i interceptor) Evaluate(p *problem.Point) { i.intercept([]*problem.Point{p}) }

func (i interceptor) EvaluateAll(points []*problem.Point) { i.intercept(points) }

// restrictedCheap returns the constraints as functions of the free variables only. spread puts those among them all.
func restrictedCheap(whole *problem.CheapConstraints, spread func(into, x []float64) []float64) *problem.CheapConstraints {
	if whole == nil {
		return nil
	}
	var all []float64
	part := *whole
	part.Evaluate = func(x, values []float64) {
		all = spread(all, x)
		whole.Evaluate(all, values)
	}
	part.Met = func(i int, x []float64, value float64) bool {
		all = spread(all, x)
		return whole.Met(i, all, value)
	}
	return &part
}
