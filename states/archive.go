package states

import (
	"iter"

	"github.com/fsmrun/fsmrun/problem"
)

// Known yields the points that have been paid for since a [Task.Mark], the oldest first; the mark 0 gives them all.
// They are those of earlier runs and of this run so far, scored by today's formula and in this task's variables.
// Failed points are among them. Points outside the bounds or off the grid are not, nor those that differ in a variable
// that this task holds fixed. For a function that is not costly, old points are thinned out.
//
// It costs no evaluation, but takes time for each point, and an archive may hold a million. It yields the same Point
// each time, so clone what you keep. Do not evaluate during the loop.
func (t *Task) Known(mark int) iter.Seq[*problem.Point] { return t.source.Known(mark) }

// Mark returns the place after all that is known now, from which [Task.Known] can later go on.
func (t *Task) Mark() int { return t.gate.Archive().Mark() }

// Reused returns how many measurements of earlier runs this run was given. Asking for one of them again is free.
func (t *Task) Reused() int { return t.gate.Counts().Reused }

// Outputs returns the names of the numbers in a point's Raw, or nil if the problem has no formula above its measurement.
func (t *Task) Outputs() []string { return t.gate.Outputs() }

// Score fills in p as if the measurement at p.X had given these raw outputs, which may be a model's predictions.
// It costs nothing, and leaves p.X as it is. It is for a task that has [Task.Outputs].
func (t *Task) Score(p *problem.Point, raw []float64) {
	_ = t.source.Score(p, raw) // the point shows that it failed
}

func (v *view) Known(mark int) iter.Seq[*problem.Point] {
	return func(yield func(*problem.Point) bool) {
		var inner problem.Point
		for outer := range v.outer.Known(mark) {
			if v.contains != nil && !v.contains(outer.X) {
				continue
			}
			v.receive(&inner, outer)
			if !yield(&inner) {
				return
			}
		}
	}
}

func (v *view) Score(p *problem.Point, raw []float64) error {
	outer := v.scratch.take(1)[0]
	v.send(p, outer)
	err := v.outer.Score(outer, raw)
	v.receive(p, outer)
	return err
}
