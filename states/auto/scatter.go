package auto

import (
	"cmp"
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// A restart may cost this many times what the first descent took to its answer, within limits that are times n+1 evaluations.
	allowanceShare = 1.5
	minAllowance   = 30
	maxAllowance   = 100

	closeSpread = 0.1 // in scales, for every second restart on a rough function
	// A round gives up after this many draws that failed: around a best point, and times n+5 while there is none.
	// The gate would end such a run a little later, but does not when this search is inside another that has a value.
	maxFailedDraws = 40
	hopelessDraws  = 49
)

// Scatter draws a new start around the best point. The descent from it is a trial.
func (s *Search) Scatter() engine.Event {
	if s.best.Failed() {
		return s.seekValue()
	}
	spread := s.spread()
	p := &problem.Point{X: s.draw(spread)}
	s.task.Evaluate(p)
	if p.Failed() {
		return s.failedDraw(maxFailedDraws)
	}
	s.restartFrom(p, min(firstRadius, spread))
	size := len(p.X) + 1
	allowance := min(max(int(allowanceShare*float64(s.history.costOfAnswer)), minAllowance*size), maxAllowance*size)
	s.round.trial = trial{s.round.rival, s.task.Requests() + allowance}
	s.round.trial.see(p, s.merit)
	return engine.Done
}

// seekValue looks for a first point that does not fail, and makes that the start.
func (s *Search) seekValue() engine.Event {
	p := &problem.Point{X: s.grope()}
	s.task.Evaluate(p)
	if p.Failed() {
		return s.failedDraw(hopelessDraws * (len(p.X) + 5))
	}
	s.scales = merit.Scales(s.task.From(p.X))
	s.restartFrom(p, firstRadius)
	return engine.Done
}

func (s *Search) failedDraw(most int) engine.Event {
	s.round.failures++
	if s.round.failures < most {
		return Failed
	}
	s.verdict = merit.Unfinished
	return Hopeless
}

// spread returns how far from the best point to draw, in scales. It cycles, and shrinks after each draw that failed.
func (s *Search) spread() float64 {
	const shrink = 0.7
	rounds := s.history.rounds
	failures := s.round.failures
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
	const (
		ways    = 3
		nearest = -5
		sizes   = 12
	)
	way := s.round.failures % ways
	spread := math.Ldexp(1, nearest+s.round.failures/ways%sizes)
	random := s.task.Random
	common := s.task.Random.NormFloat64()
	x := linear.Gaussian(make([]float64, len(s.scales)), random)
	for i, start := range s.task.Start {
		lower := s.task.Lower[i]
		upper := s.task.Upper[i]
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

// draw returns a point at that spread around the best, or the start if the best has crept away.
// A wide draw of a global search covers the whole box.
func (s *Search) draw(spread float64) []float64 {
	centre := s.best.X
	if s.creep.waiting {
		centre = s.task.Start
	}
	x := linear.Gaussian(make([]float64, len(centre)), s.task.Random)
	for i, v := range centre {
		lower := s.task.Lower[i]
		upper := s.task.Upper[i]
		x[i] = v + spread*x[i]*max(s.scales[i], math.Abs(v))
		x[i] = max(x[i], 2*lower-x[i]) // mirrored in the bounds
		x[i] = min(x[i], 2*upper-x[i])
		if linear.Finite(upper-lower) && (x[i] < lower || s.global && spread > 1) {
			x[i] = lower + s.task.Random.Float64()*(upper-lower)
		}
	}
	return x
}
