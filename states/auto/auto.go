// Package auto holds the actions of the default machine. It starts with the method that is fastest on smooth
// functions, hands over when that assumption fails, and restarts until restarts stop paying.
package auto

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// The events of the search.
const (
	Failed     engine.Event = "failed"
	Hopeless   engine.Event = "hopeless"
	Ended      engine.Event = "ended"
	Rough      engine.Event = "rough"
	Erratic    engine.Event = "erratic"
	None       engine.Event = "none"
	Free       engine.Event = "free"
	Better     engine.Event = "better"
	NoBetter   engine.Event = "no_better"
	SweepDue   engine.Event = "sweep_due"
	AllHeld    engine.Event = "all_held"
	NoneLeft   engine.Event = "none_left"
	Again      engine.Event = "again"
	Enough     engine.Event = "enough"
	Infeasible engine.Event = "infeasible"
	Unbounded  engine.Event = "unbounded"
)

const firstRadius = 0.5 // in scales

// Search is the data of the machine.
type Search struct {
	task   *states.Task // shows each point to watch
	global bool
	scales []float64
	merit  *merit.Merit

	best      problem.Point // of all that this search has evaluated
	unbounded bool
	status    states.Status

	leg      merit.Handover // what the next part starts from
	verdict  merit.Verdict  // of the part that ran last
	round    round
	sampling trial
	lattice  lattice
	history  history
}

// New returns a search from the task's start.
func New(task *states.Task, settings engine.Settings) *Search {
	s := &Search{global: settings.Choice("search") == "global"}
	s.task = task.Watching(s.watch)
	s.best.Fail()
	return s
}

func (s *Search) watch(p *problem.Point) {
	if p.Beats(&s.best, s.task.Tolerance) {
		s.best.Set(p)
	}
	if s.merit == nil {
		return
	}
	s.merit.Begin(p)
	s.unbounded = s.unbounded || s.merit.Unbounded(p)
	s.round.trial.see(p, s.merit)
	s.lattice.trial.see(p, s.merit)
	s.sampling.see(p, s.merit)
}

// Start evaluates the start and sets the scales.
func (s *Search) Start() engine.Event {
	s.history.began = s.task.Requests()
	s.leg = merit.Open(s.task, firstRadius)
	s.merit, s.scales = s.leg.Merit, s.leg.Scales
	s.beginRound()
	if s.leg.Start.Failed() {
		return Failed
	}
	s.gauge(s.leg.Start)
	return engine.Done
}

// Dropped reports whether the running part must stop: its trial is over, or the objective has no minimum.
func (s *Search) Dropped() bool {
	requests := s.task.Requests()
	return s.unbounded || s.round.trial.over(requests) || s.lattice.trial.over(requests) || s.sampling.over(requests)
}

// restartFrom makes the next part begin afresh at a point, on all the variables.
func (s *Search) restartFrom(p *problem.Point, radius float64) {
	s.leg = merit.Handover{Task: s.task, Start: p, Merit: s.merit, Scales: s.scales, Radius: radius}
	s.lattice = lattice{}
}
