package states

import "github.com/fsmrun/fsmrun/problem"

// Offer names points for the jobs that would be idle during the next evaluation, the best first. Nobody waits for
// them. It does nothing unless the task is [Task.Async].
func (t *Task) Offer(points []*problem.Point) { t.source.Offer(points) }

// Await keeps the jobs busy until one more spare point has its value, and reports whether any was under way.
func (t *Task) Await() bool {
	landed := t.gate.Await()
	t.collect()
	return landed
}

// Spares returns the points that nobody waited for and that got their values during the last evaluation.
func (t *Task) Spares() []*problem.Point { return t.spares }

// collect also shows the spare points to all that watch the task.
func (t *Task) collect() {
	if t.Async {
		t.spares = t.source.Collect()
	}
}

func (v *view) Offer(points []*problem.Point) {
	outer := v.scratch.take(len(points))
	for i, p := range points {
		v.send(p, outer[i])
	}
	v.outer.Offer(outer)
}

func (v *view) Collect() (spares []*problem.Point) {
	for _, outer := range v.outer.Collect() {
		if v.contains == nil || v.contains(outer.X) {
			inner := new(problem.Point)
			v.deliver(inner, outer)
			spares = append(spares, inner)
		}
	}
	return spares
}

// Collect passes on what the task behind the interceptor has collected already.
func (i interceptor) Collect() []*problem.Point { return i.behind.spares }
