package auto

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/composite"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/model"
)

// A method's progress is judged after this many times n+1 evaluations, which CMA-ES needs to adapt its step size and
// show a first gain. Later it gets as many as it has had in all, since a method that is cut off loses what it has learnt.
const turnAllowance = 30

// A gain below this fraction of f is mere polishing. It does not call back the methods that had given up, and one
// that needs many evaluations for each digit stops at it, until the restarts have had their chance.
const worthwhile = 1e-4

// A method that gains this fraction of f in one allowance is not interrupted for the others' sake. Chosen on the
// classes nonsmooth and synthetic-noisy.
const fastGain = 0.01

// ending is where and why a descent stopped.
type ending struct {
	point    *problem.Point
	verdict  merit.Verdict
	atWall   bool   // the point is at the edge of a region in which evaluations fail
	rough    bool   // some method met a kink, noise or failures
	plateau  string // what the exact derivatives said, if they found one
	accounts accounts
}

// owner is the search that a descent works for.
type owner interface {
	// Dropped reports whether the descent must stop at once.
	Dropped() bool
}

// Descent goes downhill from one point to a local minimum. The local methods take turns at it, by one rule: each runs
// on an allowance, and the one that has lately gained most per evaluation goes next. It ends when a method converges,
// or when each has had a turn without a gain.
type Descent struct {
	owner    owner
	from     merit.Handover // the task, and the coordinates that have been learnt
	first    merit.Handover // the same, before anything was learnt
	ending                  // so far; its point is the lowest by the merit, which may break a constraint
	best     problem.Point  // the best as an answer, of all that the descent has evaluated
	warm     bool           // the first models may be fitted to the archive
	thorough bool           // it is the last, and so pursues every gain that is not negligible
	byValues bool           // it leaves the formula aside
	model    *model.Search  // the latest search on quadratic models; nil if there was none

	turn turn
}

// turn is one method's time at work.
type turn struct {
	method  int
	running part           // nil between turns
	rival   *problem.Point // the best point when it began
	over    bool

	// Where its present allowance began.
	requests    int
	point, best problem.Point
}

// part is a local method at work.
type part interface{ Report() merit.Report }

func newDescent(from merit.Handover, owner owner) *Descent {
	d := &Descent{owner: owner, from: from, ending: ending{point: from.Start, accounts: make(accounts, len(methods))}}
	d.from.Task = from.Task.Watching(d.see)
	d.first = d.from
	d.best.Set(from.Start)
	d.barUnsuited()
	return d
}

// confirm makes this the descent that tests how an earlier one ended. It pursues every gain that is not negligible,
// and where the function is not smooth it takes no one method's word for convergence. The methods without slopes that
// have already failed there are not asked again.
func (d *Descent) confirm(earlier ending) {
	d.thorough = true
	d.rough = earlier.rough || earlier.atWall
	for k, one := range earlier.accounts {
		d.accounts[k].idle = one.idle && !methods[k].slopes
	}
}

func (d *Descent) ignoreFormula() {
	d.byValues = true
	d.barUnsuited()
}

func (d *Descent) barUnsuited() {
	for k, m := range methods {
		d.accounts[k].barred = !m.suits(d)
	}
}

// hasSlopesRunOut reports whether only sampling is left, which a global search does better over the whole box.
func (d *Descent) hasSlopesRunOut() bool {
	next := d.accounts.next(d.allowance(), false)
	return d.turn.running == nil && d.rough && next >= 0 && !methods[next].slopes
}

// standing returns the point from which the descent would go on now.
func (d *Descent) standing() *problem.Point {
	if d.turn.running != nil {
		return d.turn.running.Report().Point
	}
	return d.point
}

func (d *Descent) allowance() int { return turnAllowance * (d.from.Task.Dimension() + 1) }

// Choose names the method that goes next, or says why none does.
func (d *Descent) Choose() engine.Event {
	next := d.accounts.next(d.allowance(), d.rough)
	needsAllMethods := d.thorough && d.rough
	switch {
	case d.verdict == merit.Converged && !needsAllMethods || d.verdict == merit.Unbounded || d.verdict == merit.Grid:
		return Ended
	case d.owner.Dropped():
		return Dropped
	case next < 0:
		return NoneLeft
	}
	return methods[next].event
}

// begin gives the turn to the method that has that event. start makes its search.
func begin[P part](d *Descent, event engine.Event, start func(merit.Handover) P) P {
	from := d.from
	from.Start = d.point
	running := start(from)
	index := slices.IndexFunc(methods, func(m method) bool { return m.event == event })
	d.turn = turn{method: index, running: running, rival: d.best.Clone()}
	d.renewAllowance()
	return running
}

func (d *Descent) renewAllowance() {
	d.turn.requests = d.from.Task.Requests()
	d.turn.point.Set(d.turn.running.Report().Point)
	d.turn.best.Set(&d.best)
}

// see takes in each point that a method evaluates. When the allowance is spent, the rule says whether the turn goes on.
func (d *Descent) see(p *problem.Point) {
	if d.from.Merit.Prefers(p, &d.best) {
		d.best.Set(p)
	}
	t := &d.turn
	t.over = t.over || d.foundFeasible()
	own := &d.accounts[t.method]
	used := d.from.Task.Requests() - t.requests
	if t.over || used < max(d.allowance(), own.spent) {
		return
	}
	own.spent += used
	gain := d.gain()
	own.rate = gain / float64(used)
	own.idle = own.rate == 0
	isFast := gain > fastGain*d.from.Merit.Size(d.best.F)
	t.over = d.accounts.next(d.allowance(), d.rough && !isFast) != t.method
	d.renewAllowance()
}

// foundFeasible reports whether sampling has reached the first feasible point of the descent. All that the other methods
// had found out before was about a region where the constraints had no slope to follow.
func (d *Descent) foundFeasible() bool {
	t := &d.turn
	return t.running != nil && !methods[t.method].slopes && d.rough && !d.from.Merit.Feasible(t.rival) && d.from.Merit.Feasible(&d.best) &&
		d.from.Task.Equalities == 0
}

// gain returns the progress within the present allowance, or 0 if it is negligible or within the noise. It counts the
// method's own point too, since one that follows a curved constraint may meet it only at the very end.
func (d *Descent) gain() float64 {
	by := d.from.Merit
	t := &d.turn
	floor := by.Resolution(d.best.F)
	if !methods[t.method].slopes {
		floor = by.Margin(d.best.F)
		if !d.thorough {
			floor = max(floor, worthwhile*min(math.Abs(d.best.F), by.Size(d.best.F)))
		}
	}
	gain := max(by.Of(&t.point)-by.Of(t.running.Report().Point), 0)
	better := by.Beats(&d.best, &t.best)
	switch {
	case better && !by.Feasible(&t.best):
		return max(gain, floor, 1e-300) // less violation is a gain whatever the merit says
	case better:
		gain = max(gain, t.best.F-d.best.F)
	}
	if gain > floor {
		return gain
	}
	return 0
}

// TurnIsOver reports whether the running method must stop.
func (d *Descent) TurnIsOver() bool { return d.turn.over || d.owner.Dropped() }

// EndTurn notes where the running method stopped, and what its verdict says about the function.
func (d *Descent) EndTurn() engine.Event {
	t := &d.turn
	by := d.from.Merit
	if d.foundFeasible() {
		d.from = d.first
		d.ending = ending{point: d.best.Clone(), accounts: make(accounts, len(methods))}
		t.running = nil
		d.barUnsuited()
		return engine.Done
	}
	report := t.running.Report()
	own := &d.accounts[t.method]
	own.spent += max(1, d.from.Task.Requests()-t.requests)
	if report.Verdict != merit.Unfinished {
		own.rate = 0
		own.idle = true
	}
	gained := by.Beats(&d.best, t.rival)
	if gained && d.verdict == merit.Converged {
		d.verdict = merit.Stalled
	}
	if gained && (d.thorough || !by.Feasible(t.rival) || t.rival.F-d.best.F > worthwhile*by.Size(d.best.F)) {
		d.accounts.wakeOthers(t.method)
	}
	if gained || !(by.Of(d.point) < by.Of(report.Point)) || report.Verdict == merit.Converged && methods[t.method].conclusive {
		d.point = report.Point
	}
	if by.Saturates(d.point) && by.Feasible(&d.best) {
		d.point = d.best.Clone()
	}
	if learner, ok := t.running.(*model.Search); ok {
		d.learnFrom(learner)
	}
	if exact, ok := t.running.(*composite.Search); ok {
		d.plateau = exact.Plateau()
	}
	d.judge(report, methods[t.method])
	t.running = nil
	d.barUnsuited()
	return engine.Done
}

// learnFrom takes over the coordinates that the models have learnt, for the methods that follow.
func (d *Descent) learnFrom(search *model.Search) {
	learnt := search.Handover()
	d.from.Scales = learnt.Scales
	d.from.Frame = learnt.Frame
	d.from.Radius = learnt.Radius
	d.atWall = search.AtWall()
	d.model = search
}

// judge updates the verdict by that of a method.
func (d *Descent) judge(report merit.Report, m method) {
	switch verdict := report.Verdict; {
	case verdict == merit.Unbounded || verdict == merit.Grid:
		d.verdict = verdict
	case verdict == merit.Converged && d.outdoes(report.Point):
		d.point = d.best.Clone()
		d.verdict = merit.Stalled
		d.rough = true
	case verdict == merit.Converged:
		if m.conclusive && (m.slopes || d.verdict != merit.Noisy) {
			d.verdict = verdict
		}
	case verdict != merit.Unfinished && m.slopes && d.verdict != merit.Converged:
		d.verdict = verdict
		d.rough = true
	case d.verdict == merit.Unfinished && d.accounts[d.turn.method].idle:
		d.verdict = merit.Stalled
		d.rough = true
	}
}

// outdoes reports whether the best point is a better answer than the one at which a method has converged, and not
// merely the same one moved out to the edge of the feasibility tolerance.
func (d *Descent) outdoes(p *problem.Point) bool {
	by := d.from.Merit
	same := by.Feasible(p) && d.best.Violation > p.Violation && merit.Near(d.best.X, p.X, d.from.Scales)
	return by.Beats(&d.best, p) && !same
}

// Vars returns what watchers see: the point, and each method's gain per evaluation once it has had a turn.
func (d *Descent) Vars() engine.Vars {
	task := d.from.Task
	vars := engine.Vars{task.ShowPoint("x", d.point.X), task.ShowValue("fx", d.point.F), engine.Text("verdict", string(d.verdict))}
	for k, one := range d.accounts {
		if one.spent > 0 {
			name := string(methods[k].event)
			vars = append(vars, engine.Count("spent_on_"+name, one.spent), engine.Number("rate_of_"+name, one.rate))
		}
	}
	return vars
}
