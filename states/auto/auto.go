// Package auto holds the actions of the default machine. It starts with the method that is fastest on smooth
// functions, hands over when that assumption fails, and restarts until restarts stop paying.
package auto

import (
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	firstRadius   = 0.5 // in scales
	idleAllowance = 200 // times n+1 evaluations
)

// Search is the data of the machine.
type Search struct {
	task   *states.Task // shows each point to watch
	global bool
	scales []float64
	merit  *merit.Merit

	best      problem.Point // of all that this search has evaluated
	varies    bool          // some two points had different values
	unbounded bool
	plunge    plunge

	leg      merit.Handover // what the next part starts from
	running  part           // the part that is going downhill, if any
	verdict  merit.Verdict  // of the part that ran last
	round    round
	sampling trial
	lattice  lattice
	census   census
	creep    creep
	history  history
}

// part is a nested search.
type part interface{ Report() merit.Report }

// New returns a search from the task's start.
func New(task *states.Task, settings engine.Settings) *Search {
	s := &Search{global: settings.Choice("search") == "global", census: newCensus(task)}
	s.task = task.Watching(s.watch)
	s.best.Fail()
	s.history.milestone.Fail()
	return s
}

func (s *Search) watch(p *problem.Point) {
	s.varies = s.varies || !p.Failed() && !s.best.Failed() && p.F != s.best.F
	if s.merit != nil && s.merit.Feasible(&s.best) && s.merit.Feasible(p) {
		s.plunge.see(p, &s.best, s.scales)
	}
	if p.Beats(&s.best, s.task.Tolerance) {
		s.best.Set(p)
	}
	s.census.note(p.X)
	if s.merit == nil {
		return
	}
	s.merit.Begin(p)
	if h := &s.history; s.merit.Beats(p, &h.milestone) {
		h.milestone.Set(p)
		s.round.gained = s.task.Requests()
		if h.rounds == 0 {
			h.costOfAnswer = s.round.gained - h.began
		}
	}
	s.unbounded = s.unbounded || s.merit.Unbounded(p)
	for _, t := range s.trials() {
		t.see(p, s.merit)
	}
}

func (s *Search) trials() [3]*trial {
	return [...]*trial{&s.round.trial, &s.lattice.trial, &s.sampling}
}

// Start evaluates the start and sets the scales.
func (s *Search) Start() engine.Event {
	s.history.began = s.task.Requests()
	s.leg = merit.Open(s.task, firstRadius)
	s.merit = s.leg.Merit
	s.scales = s.leg.Scales
	s.beginRound()
	switch {
	case s.census.fewLeft(tinyGrid * (len(s.scales) + 1)):
		return FewLeft
	case s.leg.Start.Failed():
		return Failed
	}
	s.gauge(s.leg.Start)
	return engine.Done
}

// Dropped reports whether the running part must stop: its trial is over, it is heading for a minimum that is known,
// it creeps or idles, or there is nothing left to find.
func (s *Search) Dropped() bool {
	requests := s.task.Requests()
	for _, t := range s.trials() {
		if t.over(requests) {
			return true
		}
	}
	if s.running != nil && requests > s.round.checked {
		s.round.repeats = s.isKnown(s.running.Report().Point)
		s.round.checked = requests
	}
	s.lookForCreep()
	return s.round.repeats || s.creep.paused || s.idles() || s.unbounded || s.census.complete()
}

// idles reports whether a restart that had won has long stopped gaining.
func (s *Search) idles() bool {
	return s.history.rounds > 0 && s.round.gained > 0 && s.task.Requests()-s.round.gained > idleAllowance*(len(s.scales)+1)
}

func (s *Search) isKnown(p *problem.Point) bool {
	return s.round.trial.rival != nil && s.lattice.base == nil &&
		slices.ContainsFunc(s.history.minima, func(minimum *problem.Point) bool { return s.merit.Repeats(p, minimum, s.scales) })
}

// restartFrom makes the next part begin afresh at a point, on all the variables.
func (s *Search) restartFrom(p *problem.Point, radius float64) {
	s.leg = merit.Handover{Task: s.task, Start: p, Merit: s.merit, Scales: s.scales, Radius: radius}
	s.lattice = lattice{}
}
