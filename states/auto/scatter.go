package auto

import (
	"cmp"
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// These were chosen on the benchmark's six standard classes, from five starts.
const (
	// A restart may cost this many times what the first descent took to its answer, within limits that are times n+1 evaluations.
	allowanceFactor = 1.5
	minAllowance    = 30
	maxAllowance    = 100

	closeSpread = 0.1 // in scales, for every second restart on a rough function
)

// A round gives up after this many draws that failed: around a best point, and times n+5 while there is none.
// The gate would end such a run at 50(n+5), but does not when this search is inside another that has a value.
const (
	maxFailedDraws = 40
	hopelessDraws  = 49
)

// Scatter draws a new start around the best point. The descent from it is on probation.
func (s *Search) Scatter() engine.Event {
	if s.best().Failed() {
		return s.seekFirstValue()
	}
	centre := s.best().X
	if s.valley.waiting {
		centre = s.task.Start
	}
	spread := restartSpread(s.history.rounds, s.round.failures, s.history.rough)
	p := &problem.Point{X: drawAround(s.task, centre, s.scales, spread, s.options.global && spread > 1)}
	s.task.Evaluate(p)
	if p.Failed() {
		return s.failedDraw(maxFailedDraws)
	}
	allowance := int(allowanceFactor * float64(s.history.costOfAnswer))
	s.restartAt(p, min(firstRadius, spread), min(max(allowance, s.budget(minAllowance)), s.budget(maxAllowance)))
	return engine.Done
}

// restartAt makes the round's descent begin at a point, with that many evaluations in which to beat the best one.
func (s *Search) restartAt(p *problem.Point, radius float64, allowance int) {
	s.beginAt(p, radius)
	s.history.restarts++
	s.round.probation = probation{s.round.rival, s.task.Requests() + allowance}
	s.round.probation.see(p, s.merit)
}

// seekFirstValue looks for a point that does not fail, and makes that the start.
func (s *Search) seekFirstValue() engine.Event {
	p := &problem.Point{X: drawAnywhere(s.task, s.scales, s.round.failures)}
	s.task.Evaluate(p)
	if p.Failed() {
		return s.failedDraw(hopelessDraws * (len(p.X) + 5))
	}
	s.scales = scale.Initial(s.task.From(p.X))
	s.beginAt(p, firstRadius)
	return engine.Done
}

func (s *Search) failedDraw(limit int) engine.Event {
	s.round.failures++
	if s.round.failures < limit {
		return Failed
	}
	s.last = ending{}
	return Hopeless
}

// restartSpread returns how far from the best point to draw, in scales. It cycles with the rounds, and shrinks after
// each draw that failed.
func restartSpread(rounds, failures int, rough bool) float64 {
	const shrink = 0.7
	spread := 1.0
	switch {
	case rounds%2 == 0 && rough:
		spread = closeSpread
	case rounds > 1:
		spread = math.Ldexp(1, rounds%3)
	}
	return spread * math.Pow(shrink, float64(failures))
}

// drawAround returns a normal draw at that spread, mirrored in the bounds. With wholeBox, a variable that has both
// bounds is drawn evenly between them.
func drawAround(task *states.Task, centre, scales []float64, spread float64, wholeBox bool) []float64 {
	x := linear.Gaussian(make([]float64, len(centre)), task.Random)
	for i, v := range centre {
		lower := task.Lower[i]
		upper := task.Upper[i]
		x[i] = v + spread*x[i]*max(scales[i], math.Abs(v))
		x[i] = max(x[i], 2*lower-x[i])
		x[i] = min(x[i], 2*upper-x[i])
		if linear.Finite(upper-lower) && (x[i] < lower || wholeBox) {
			x[i] = lower + task.Random.Float64()*(upper-lower)
		}
	}
	return x
}

// drawAnywhere draws a point while none has had a value. It takes turns at the ways in which a start is often wrong.
func drawAnywhere(task *states.Task, scales []float64, attempt int) []float64 {
	const (
		ways    = 3
		nearest = -5
		sizes   = 12
	)
	way := attempt % ways
	spread := math.Ldexp(1, nearest+attempt/ways%sizes)
	common := task.Random.NormFloat64()
	x := linear.Gaussian(make([]float64, len(scales)), task.Random)
	for i, start := range task.Start {
		lower := task.Lower[i]
		upper := task.Upper[i]
		switch {
		case way == 0: // it is a little off, or far off
			x[i] = start + spread*x[i]*scales[i]
		case way == 1 && linear.Finite(upper-lower): // it is in the wrong part of the box
			x[i] = lower + math.Pow(task.Random.Float64(), math.Exp(2*common))*(upper-lower)
		case way == 1: // it has the wrong signs
			x[i] *= scales[i] * math.Exp(2*common)
		default: // it has the wrong size
			x[i] = cmp.Or(start, scales[i]) * math.Exp(common*(3+x[i]/3))
		}
	}
	return x
}
