package auto

import (
	"cmp"
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/sweep"
)

const (
	// The search ends after this many restarts in a row that gain nothing, and more for each sign of another minimum.
	leastPatience   = 2
	patiencePerSign = 2
	mostPatience    = 10
	// A restart may cost this many times the first descent, within limits that are times n+1 evaluations.
	allowanceShare = 1.5
	leastAllowance = 30
	mostAllowance  = 100

	closeSpread = 0.1 // in scales, for every second restart on a rough function
	hopeless    = 49  // times n+5 evaluations, all of which failed
)

// round is one descent, from the start or from a restart.
type round struct {
	rival    *problem.Point // the best point before it
	merit    *merit.Merit   // as it was then
	trial    trial
	failures int // starts that were drawn and failed
}

// history is what the finished rounds have shown.
type history struct {
	began     int // the run's count of requests at the start
	rounds    int
	sweep     *sweep.Search
	firstCost int
	fruitless int              // rounds in a row that did not beat the best point
	signs     int              // rounds that ended at another level than the best point
	minima    []*problem.Point // at which a descent converged
	rough     bool             // some descent met a kink, noise or failures
}

func (s *Search) beginRound() {
	s.round = round{rival: s.best.Clone(), merit: s.merit.Clone()}
}

// Review counts the restarts that gained nothing, and decides whether another is worth its cost.
func (s *Search) Review() engine.Event {
	s.noteRound()
	s.beginRound()
	patience := min(leastPatience+patiencePerSign*s.history.signs, mostPatience)
	switch {
	case s.unbounded:
		return s.end(states.Unbounded, Unbounded)
	case s.global && s.sweepDue():
		return SweepDue
	case s.global || s.history.fruitless < patience:
		return Again
	case !s.merit.Feasible(&s.best):
		return s.end(states.Infeasible, Infeasible)
	}
	return s.end(states.Converged, Enough)
}

func (s *Search) end(status states.Status, event engine.Event) engine.Event {
	s.status = status
	return event
}

func (s *Search) noteRound() {
	h, p, rival := &s.history, s.reached(), s.round.rival
	if s.round.trial.over(s.task.Requests()) {
		*s.merit = *s.round.merit
	}
	if s.verdict == merit.Converged && !h.rough {
		h.minima = append(h.minima, p)
	}
	switch h.rounds++; {
	case h.rounds == 1:
		h.firstCost = s.task.Requests() - h.began
		return
	case s.merit.Beats(&s.best, rival):
		h.fruitless = 0
	default:
		h.fruitless++
	}
	if s.verdict != merit.Known && s.verdict != merit.Unfinished && math.Abs(p.F-rival.F) > s.merit.Margin(s.best.F) {
		h.signs++
	}
}

// Scatter draws a new start around the best point. The descent from it is a trial.
func (s *Search) Scatter() engine.Event {
	spread, lost := s.spread(), s.best.Failed()
	p := &problem.Point{}
	if lost {
		p.X = s.grope()
	} else {
		p.X = s.draw(spread)
	}
	if s.task.Evaluate(p); p.Failed() {
		if s.round.failures++; s.best.Failed() && s.round.failures > hopeless*(len(p.X)+5) {
			return s.end(states.Failed, Hopeless)
		}
		return Failed
	}
	if lost {
		s.scales, spread = merit.Scales(s.task.From(p.X)), firstRadius
	}
	s.restartFrom(p, min(firstRadius, spread))
	if size := len(p.X) + 1; s.history.rounds > 0 {
		allowance := min(max(int(allowanceShare*float64(s.history.firstCost)), leastAllowance*size), mostAllowance*size)
		s.round.trial = trial{s.round.rival, s.task.Requests() + allowance}
		s.round.trial.see(p, s.merit)
	}
	return engine.Done
}

// spread returns how far from the best point to draw, in scales. It cycles, and shrinks after each draw that failed.
func (s *Search) spread() float64 {
	const shrink = 0.7
	rounds, failures := s.history.rounds, s.round.failures
	spread := 1.0
	switch {
	case rounds%2 == 0 && s.history.rough:
		spread = closeSpread
	case rounds > 1:
		spread = math.Ldexp(1, rounds%3)
	}
	return spread * math.Pow(shrink, float64(failures))
}

// grope draws a point while none has succeeded. It takes turns at the ways in which a start is often wrong.
func (s *Search) grope() []float64 {
	const ways, nearest, sizes = 3, -5, 12
	way, spread := s.round.failures%ways, math.Ldexp(1, nearest+s.round.failures/ways%sizes)
	random, common := s.task.Random, s.task.Random.NormFloat64()
	x := linear.Gaussian(make([]float64, len(s.scales)), random)
	for i, start := range s.task.Start {
		lower, upper := s.task.Lower[i], s.task.Upper[i]
		switch {
		case way == 0: // it is a little off, or far off
			x[i] = start + spread*x[i]*s.scales[i]
		case way == 1 && linear.Finite(upper-lower): // it is in the wrong part of the box
			x[i] = lower + math.Pow(random.Float64(), math.Exp(2*common))*(upper-lower)
		case way == 1: // it has the wrong signs
			x[i] *= s.scales[i] * math.Exp(2*common)
		default: // it has the wrong size
			x[i] = cmp.Or(start, s.scales[i]) * math.Exp(common*(3+x[i]/3))
		}
	}
	return x
}

func (s *Search) draw(spread float64) []float64 {
	centre := s.best.X
	x := linear.Gaussian(make([]float64, len(centre)), s.task.Random)
	for i, v := range centre {
		lower, upper := s.task.Lower[i], s.task.Upper[i]
		x[i] = v + spread*x[i]*max(s.scales[i], math.Abs(v))
		x[i] = max(x[i], 2*lower-x[i]) // mirrored in the bounds
		x[i] = min(x[i], 2*upper-x[i])
		if linear.Finite(upper-lower) && (x[i] < lower || s.global && spread > 1) {
			x[i] = lower + s.task.Random.Float64()*(upper-lower)
		}
	}
	return x
}
