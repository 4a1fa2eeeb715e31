package auto

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/model"
)

// ending is where and why a descent stopped.
type ending struct {
	point   *problem.Point
	verdict merit.Verdict
	atWall  bool // the point is at the edge of a region in which evaluations fail
}

// part is a local method at work.
type part interface{ Report() merit.Report }

// owner is the search that a descent works for.
type owner interface {
	// drops reports whether the descent must stop at once.
	drops() bool
	// behind reports whether the descent has yet to beat an earlier one.
	behind() bool
}

// Descent goes downhill from one point to a local minimum. The local methods take turns at it.
type Descent struct {
	owner owner
	from  merit.Handover // where the next turn begins
	ending
	rough bool          // some method met a kink, noise or failures
	model *model.Search // the latest search on quadratic models; nil if there was none

	next     engine.Event
	running  part
	sampling probation
}

func newDescent(from merit.Handover, owner owner) *Descent {
	d := &Descent{owner: owner, from: from, ending: ending{point: from.Start}, next: UseModel}
	d.from.Task = from.Task.Watching(func(p *problem.Point) { d.sampling.see(p, from.Merit) })
	if tooLargeForModels(from.Task) {
		d.next = UseLBFGS
	}
	return d
}

// Choose names the method that goes next.
func (d *Descent) Choose() engine.Event { return d.next }

// TurnIsOver reports whether the running method must stop.
func (d *Descent) TurnIsOver() bool {
	return d.sampling.failed(d.from.Task.Requests()) || d.owner.drops()
}

// take notes where a method stopped, and what its verdict calls for.
func (d *Descent) take(report merit.Report) engine.Event {
	d.from.Start = report.Point
	d.point = report.Point
	d.verdict = report.Verdict
	d.running = nil
	d.next = None
	switch d.verdict {
	case merit.Rough, merit.Stalled, merit.Noisy, merit.Flat, merit.Blocked:
		d.rough = true
		d.next = UseCMAES
		if d.verdict == merit.Noisy && d.owner.behind() {
			d.next = None // sampling only polishes, which a restart that is behind does not deserve
		}
		if d.verdict == merit.Rough && len(d.from.Scales) <= maxForBundle {
			d.next = UseBundle
		}
	}
	return engine.Done
}

// Vars returns what watchers see.
func (d *Descent) Vars() engine.Vars {
	task := d.from.Task
	return engine.Vars{task.ShowPoint("x", d.point.X), task.ShowValue("fx", d.point.F), engine.Text("verdict", string(d.verdict))}
}
