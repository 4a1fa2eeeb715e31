package states

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
)

// From returns the same task with another start, which it moves inside the bounds and onto the grid.
func (t *Task) From(start []float64) *Task {
	task := t.copy()
	task.Start = slices.Clone(start)
	task.Snap(task.Start)
	return task
}

// Minimizing returns a task without constraints, whose objective is merit of each point that did not fail.
// A merit that is not finite counts as +Inf.
func (t *Task) Minimizing(merit func(*problem.Point) float64) *Task {
	task := t.through(&view{
		send: copyPoint,
		receive: func(inner, outer *problem.Point) {
			inner.X = append(inner.X[:0], outer.X...)
			inner.Fail()
			if outer.Failed() {
				return
			}
			if f := merit(outer); math.Abs(f) < math.Inf(1) {
				inner.F = f
				inner.Violation = 0
				inner.Raw = append(inner.Raw, outer.Raw...)
			}
		},
	})
	task.Inequalities = 0
	task.Equalities = 0
	task.Residuals = 0
	task.Objectives = 1
	task.Derivatives = nil
	task.Cheap = nil
	task.Formula = nil
	task.isMerit = true
	return task
}

// Watching returns the same task, but shows each evaluated point to see, in order. see must copy what it keeps.
func (t *Task) Watching(see func(*problem.Point)) *Task {
	return t.through(&view{send: copyPoint, receive: (*problem.Point).Set, see: see})
}

// Over returns the task of moving only the chosen variables from base, with the others held there.
func (t *Task) Over(base []float64, chosen func(i int) bool) *Task {
	var free, held []int
	for i := range base {
		if chosen(i) {
			free = append(free, i)
		} else {
			held = append(held, i)
		}
	}
	if len(free) == len(base) {
		return t.From(base)
	}
	base = slices.Clone(base)
	spread := func(into, x []float64) []float64 {
		into = append(into[:0], base...)
		for k, i := range free {
			into[i] = x[k]
		}
		return into
	}
	task := t.through(&view{
		send: func(inner, outer *problem.Point) { outer.X = spread(outer.X, inner.X) },
		receive: func(inner, outer *problem.Point) {
			picked := *outer
			picked.X = pick(inner.X[:0], outer.X, free)
			inner.Set(&picked)
		},
		contains: func(x []float64) bool {
			return !slices.ContainsFunc(held, func(i int) bool { return x[i] != base[i] })
		},
	})
	task.Space = problem.Space{
		Names: pick(nil, t.Names, free), Start: pick(nil, base, free), Step: pick(nil, t.Step, free),
		Lower: pick(nil, t.Lower, free), Upper: pick(nil, t.Upper, free),
	}
	if t.Domains != nil {
		task.Domains = pick(nil, t.Domains, free)
	}
	task.Cheap = restrictedCheap(t.Cheap, spread)
	task.Derivatives = restricted(t.Derivatives, len(base), free, spread)
	task.Formula = restrictedFormula(t.Formula, free, spread)
	task.whole = func(x []float64) []float64 { return t.whole(spread(nil, x)) }
	task.part = func(x []float64) []float64 { return pick(nil, t.part(x), free) }
	return task
}

func pick[T any](into, values []T, indexes []int) []T {
	for _, i := range indexes {
		into = append(into, values[i])
	}
	return into
}

func (t *Task) copy() *Task {
	task := *t
	task.scratch = nil
	return &task
}

func (t *Task) through(v *view) *Task {
	task := t.copy()
	v.outer = t.source
	task.source = v
	return task
}

// view translates the points of an inner task to those of the task that it was made from, and back.
type view struct {
	outer         source
	send, receive func(inner, outer *problem.Point)
	contains      func(outer []float64) bool // whether the inner task can express that point; nil if it always can
	see           func(*problem.Point)       // is shown each evaluation; may be nil
	scratch       pool
}

func copyPoint(inner, outer *problem.Point) { outer.X = append(outer.X[:0], inner.X...) }

func (v *view) Evaluate(p *problem.Point) {
	outer := v.scratch.take(1)[0]
	v.send(p, outer)
	v.outer.Evaluate(outer)
	v.deliver(p, outer)
}

func (v *view) EvaluateAll(points []*problem.Point) {
	outer := v.scratch.take(len(points))
	for i, p := range points {
		v.send(p, outer[i])
	}
	v.outer.EvaluateAll(outer)
	for i, p := range points {
		v.deliver(p, outer[i])
	}
}

func (v *view) deliver(inner, outer *problem.Point) {
	v.receive(inner, outer)
	if v.see != nil {
		v.see(outer)
	}
}
