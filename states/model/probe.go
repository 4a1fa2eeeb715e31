package model

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/noise"
)

// Probes are this many times n+5 evaluations apart at first, and further after each that finds nothing.
// That keeps their cost on smooth functions to a few per cent.
const (
	firstProbeGap = 3.0
	probeGapRise  = 2.0
)

// kinkSchedule is when the search has looked for kinks.
type kinkSchedule struct {
	last  int // the run's count of requests
	count int
}

func (k *kinkSchedule) isDue(requests, n int) bool {
	return requests-k.last > int((firstProbeGap+probeGapRise*float64(k.count))*float64(n+5))
}

// ProbeIsDue says whether a step has gone uphill, and it is long enough since the last probe. Once a step has crossed
// a hidden constraint there are none: a kink that they find is likely its edge, which a survey measures better.
func (s *Search) ProbeIsDue() engine.Event {
	plain := !s.surrogate.Noisy() && s.hidden.failedSteps == 0
	return engine.Answer(!s.trial.uphill.Failed() && plain && s.kinks.isDue(s.task.Requests(), s.n))
}

// KinkProbe is the data of the machine that looks for a kink along a step that went uphill.
type KinkProbe struct {
	search *Search
	line   []float64 // that step, in the variables' own units
	test   noise.KinkTest
	shape  noise.Shape
}

// BeginProbe starts from the last step that went uphill.
func (s *Search) BeginProbe() *KinkProbe {
	return &KinkProbe{search: s, line: linear.Sum(make([]float64, s.n), s.trial.uphill.X, -1, s.centre().X)}
}

// EndProbe ends the search at a kink, and asks for the noise to be measured if that may be the cause.
func (s *Search) EndProbe(p *KinkProbe) engine.Event {
	s.kinks.last = s.task.Requests()
	switch p.shape {
	case noise.Kink:
		return s.end(merit.Rough)
	case noise.KinkOrNoise:
		return s.noise.ask(math.Ldexp(s.distance(s.trial.uphill.X, s.centre().X), -noise.Halvings), true)
	default:
		return Smooth
	}
}

// Mirror evaluates the opposite step, unless a bound or a grid would move points off the line.
func (p *KinkProbe) Mirror() engine.Event {
	s := p.search
	for i, v := range linear.Sum(s.x, s.centre().X, -1, p.line) {
		if v < s.task.Lower[i] || v > s.task.Upper[i] || s.task.Step[i] > 0 && p.line[i] != 0 {
			return Stuck
		}
	}
	s.kinks.count++
	p.plan(-1)
	behind := s.evaluate()[0]
	s.keep(behind)
	p.test = noise.NewKinkTest([3]float64{s.lagrangian(behind), s.lagrangian(s.centre()), s.lagrangian(&s.trial.uphill)})
	return engine.Done
}

// Halve evaluates between the three points, and keeps the three that have the largest second difference.
func (p *KinkProbe) Halve() engine.Event {
	s := p.search
	left, right := p.test.Next()
	p.plan(left)
	p.plan(right)
	between := s.evaluate()
	p.shape = p.test.Halve(s.lagrangian(between[0]), s.lagrangian(between[1]), s.merit.Negligible(p.test.Middle()))
	switch p.shape {
	case noise.Undecided:
		return Unsure
	case noise.Smooth:
		return Smooth
	default:
		return Suspect
	}
}

func (p *KinkProbe) plan(place float64) {
	linear.Sum(p.search.evaluator.next(), p.search.centre().X, place, p.line)
}

// Vars returns what watchers see.
func (p *KinkProbe) Vars() engine.Vars { return p.search.showPoints() }
