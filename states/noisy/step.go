package noisy

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/feasible"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
	"github.com/fsmrun/fsmrun/states/internal/trust"
)

const (
	// The end of a step is evaluated this often, or once for so many points of the last fit.
	minRepeats      = 3
	pointsPerRepeat = 40
	// A step keeps this many standard errors of the fit inside a noisy inequality.
	safety = 2
	// One point is clearly worse than another at this many standard errors.
	clearly = 3
	// A step is moved back onto constraints without noise at most this many times.
	maxRepairs = 4
	// A violation costs this many times its multiplier.
	penaltyMargin = 1.5
)

// step is the latest step from the centre.
type step struct {
	x        []float64
	length   float64 // in radii
	gain     float64 // that the models promise
	expected float64 // the objective that they expect at the centre
	repairs  int
	rejected bool

	failedShare, failedAtCentre float64 // of the last batch, and of the centre's repeats
}

func (t *step) reachesEdge() bool { return t.length > 0.8 && !t.rejected }

func (s *Search) repeats() int { return max(minRepeats, s.fit.points/pointsPerRepeat) }

// local returns the models around the centre. A constraint without noise has its exact value there.
func (s *Search) local() *surrogate.Local {
	l := &surrogate.Local{Frame: s.region.Frame, Centre: &problem.Point{X: s.centre}, Inequalities: s.task.Inequalities}
	for o, r := range s.fit.outputs {
		l.Models = append(l.Models, r.Quadratic)
		value := r.Value
		switch {
		case o == 0:
			l.Centre.F = value
			continue
		case r.noise == 0 && len(s.atCentre) > 0:
			value = s.atCentre[0].Output(o)
		case o <= s.task.Inequalities:
			value += safety * r.ValueError
		}
		l.Centre.Constraints = append(l.Centre.Constraints, value)
	}
	return l
}

// Propose minimises the models within the ellipsoid. Curvature that is lost in the noise is raised, so that chance
// does not send the step to the edge.
func (s *Search) Propose() engine.Event {
	l := s.local()
	s.step = step{x: s.centre, expected: l.Centre.F, failedShare: s.step.failedShare, failedAtCentre: s.step.failedAtCentre}
	if len(s.centre) == 0 {
		return engine.Done
	}
	raised := l.Models[0].Hessian.Clone()
	s.fit.curvature.Power(raised, 1)
	for k, multiplier := range s.fit.multipliers {
		raised.AddScaled(-multiplier, l.Models[1+k].Hessian)
	}
	l.Models[0].Hessian = raised
	d := s.solve(l, s.fit.multipliers)
	s.step.length = linear.Norm(d)
	s.step.gain = math.Abs(s.fit.outputs[0].Change(d))
	s.moveStep(l, d)
	return engine.Done
}

// solve returns the step, and updates the multipliers.
func (s *Search) solve(l *surrogate.Local, multipliers []float64) []float64 {
	const maxMultiplier = 10 // in slopes of the objective, where the constraints cannot be met
	p := trust.NewSubproblem(s.task, l)
	p.Solve(1, multipliers)
	for k, v := range p.Multipliers {
		limit := math.Inf(1)
		if p.OutOfReach && p.Slopes[k] > 0 {
			limit = maxMultiplier * l.Slope() / p.Slopes[k]
		}
		multipliers[k] = linear.Clamp(v, -limit, limit)
	}
	if linear.Distance(p.Step, p.Corrected) < linear.Norm(p.Step) {
		return p.Corrected
	}
	return p.Step
}

// moveStep sets the end of the step to a point that the gate would evaluate as it is.
func (s *Search) moveStep(l *surrogate.Local, d []float64) {
	x := l.At(make([]float64, len(d)), d)
	if !s.task.Snap(x) {
		return
	}
	if region := feasible.NewRegion(s.task); region.Guards() {
		moved, inside := region.Seek(x)
		if !inside {
			return
		}
		x = moved
	}
	s.step.x = x
}

// Try evaluates the end of the step once, and then some more times if it meets the constraints that have no noise.
func (s *Search) Try() engine.Event {
	s.atStep = nil
	if slices.ContainsFunc(s.fit.outputs[1:], func(r output) bool { return r.noise == 0 }) {
		s.atStep = s.repeat(s.step.x, 1)
		if len(s.atStep) == 1 && s.breaksExact(s.atStep[0]) && s.step.repairs < maxRepairs {
			return Violated
		}
	}
	s.atStep = append(s.atStep, s.repeat(s.step.x, s.repeats()-len(s.atStep))...)
	return engine.Done
}

// breaksExact reports whether a point may break a constraint that has no noise.
func (s *Search) breaksExact(p *problem.Point) bool {
	for k, c := range p.Constraints {
		if s.fit.outputs[1+k].noise == 0 && s.task.Excess(k, c) > s.task.Tolerance/10 && p.Violation > s.task.Tolerance {
			return true
		}
	}
	return false
}

// Repair moves the end of the step back onto those constraints, by the shortest way that the models see.
func (s *Search) Repair() engine.Event {
	s.step.repairs++
	l := s.local()
	n := len(s.centre)
	d := l.StepTo(make([]float64, n), s.step.x)
	values := l.Predict(make([]float64, len(l.Models)), d)[1:]
	for k := range values {
		q := &l.Models[1+k]
		*q = surrogate.Quadratic{Gradient: q.GradientAt(make([]float64, n), d), Hessian: q.Hessian}
		if s.fit.outputs[1+k].noise == 0 {
			values[k] = s.atStep[0].Constraints[k]
		}
		if k < s.task.Inequalities && values[k] > 0 {
			values[k] *= 1.1 // the gradient is not exact, and it costs little to end inside
		}
	}
	l.Models[0] = surrogate.Quadratic{Gradient: make([]float64, n), Hessian: linear.Identity(n)}
	l.Centre = &problem.Point{X: s.step.x, Constraints: values}
	s.moveStep(l, s.solve(l, make([]float64, len(values))))
	return engine.Done
}

// Compare moves the centre to the end of the step, unless that is clearly worse or fails.
func (s *Search) Compare() engine.Event {
	s.step.rejected = len(s.atStep) == 0 || len(s.atCentre) > 0 && s.isClearlyWorse(s.atStep, s.atCentre)
	if s.step.rejected {
		return Worse
	}
	s.step.failedAtCentre = max(0, 1-float64(len(s.atStep))/float64(s.repeats()))
	s.step.expected += s.fit.outputs[0].Change(s.region.Offset(make([]float64, len(s.centre)), s.step.x, s.centre))
	s.centre = s.step.x
	s.atCentre = s.atStep
	return Confirmed
}

func (s *Search) isClearlyWorse(these, those samples) bool {
	if breaks := s.breaksExact(those[0]); breaks != s.breaksExact(these[0]) {
		return !breaks
	}
	standardError := penaltyMargin * s.fit.noise * math.Sqrt(1/float64(len(these))+1/float64(len(those)))
	return s.merit(these)-s.merit(those) > clearly*standardError
}

// merit returns the median objective of a point's repeats, with a penalty on their median violations.
func (s *Search) merit(repeats samples) float64 {
	value := repeats.median(0)
	for k, multiplier := range s.fit.multipliers {
		value += penaltyMargin * math.Abs(multiplier) * s.task.Excess(k, repeats.median(1+k))
	}
	return value
}
