package auto

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
)

// pass is how thoroughly the rivals are tuned.
type pass int

const (
	quickPass pass = 1 + iota
	patientPass
)

// terms are those of each pass. They were chosen on the benchmark's class mixed.
var terms = map[pass]struct {
	window    int     // times n+1 evaluations, after each of which a rival is judged
	patience  float64 // the windows within which it would have to catch up, at its present rate
	tolerance float64
}{
	quickPass:   {2, 3, 1e-3},
	patientPass: {10, 100, 1e-7},
}

// race follows the combination that is being tuned.
type race struct {
	requests int            // the run's count when the present window began
	point    *problem.Point // where the combination stood then; nil in the first window
	lost     bool
}

// BeginTune starts a descent of the next rival's other variables.
func (c *ChoiceSearch) BeginTune() *Search {
	own := c.rivals[0]
	c.rivals = c.rivals[1:]
	own.tried = c.pass
	c.tuned++
	c.race = race{requests: c.task.Requests()}
	c.begin(own, options{tolerance: max(c.options.tolerance, terms[c.pass].tolerance)})
	c.inner.task = c.inner.task.Watching(func(*problem.Point) { c.judge() })
	return c.inner
}

// judge drops a rival that is behind the leader, and gains too slowly.
func (c *ChoiceSearch) judge() {
	r := &c.race
	inner := c.inner
	if inner.descent == nil || c.task.Requests()-r.requests < inner.budget(terms[c.pass].window) {
		return
	}
	now := inner.descent.standing().Clone()
	if r.point != nil && c.leader != c.tuning && c.leader.best.Violation <= c.task.Tolerance {
		gain := inner.merit.Of(r.point) - inner.merit.Of(now)
		r.lost = terms[c.pass].patience*gain < inner.merit.Of(now)-c.leader.best.F
	}
	r.point = now
	r.requests = c.task.Requests()
}

// TuneIsOver reports whether the rival has lost, has ended its descent, or has found no value in a whole window.
func (c *ChoiceSearch) TuneIsOver() bool {
	isLost := c.inner.best().Failed() && c.task.Requests()-c.race.requests >= c.inner.budget(terms[c.pass].window)
	return c.race.lost || isLost || c.inner.history.rounds > 0
}

// EndTune says whether the rival leads now. If so, the others will start in the coordinates that it has learnt.
func (c *ChoiceSearch) EndTune(inner *Search) engine.Event {
	if c.leader != c.tuning || c.leader.best.Failed() {
		return NoBetter
	}
	c.learnt = inner.learnt
	if inner.incumbent.unbounded {
		c.verdict = inner.Outcome()
	}
	return Better
}
