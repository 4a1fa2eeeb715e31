package pareto

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
)

const (
	// The ratio of the real gain to the predicted one above which a step is fair, and good.
	fairRatio = 0.1
	goodRatio = 0.7
	minRadius = 1e-12
	maxRadius = 1e100
	// An attempt may meet this many points that are infeasible or fail.
	maxSetbacks = 4
	// A batch goes out with idle jobs after this many attempts for each job.
	attemptsPerJob = 20
)

// attempt is one try at a gap: a first point, and perhaps a few steps that go on from it.
type attempt struct {
	gap  *gap
	goal goal
	move engine.Event

	parent   *sample // of a mutation
	variable int     // in which that differs from its parent

	centre   *sample // nil until a point that was drawn has a value
	radius   float64
	steps    int  // that it may still take
	setbacks int  // points so far that were infeasible or failed
	missed   bool // the last step gained far less than predicted

	trial     problem.Point
	explores  bool    // the trial is for the models' sake
	length    float64 // of the step to it
	predicted float64 // the fall of the score there

	spent  int
	gained float64
}

// Choose takes an attempt that goes on, or else the gap that promises most and a way to look for a point.
func (s *Search) Choose() engine.Event {
	if len(s.unfinished) > 0 {
		s.current = s.unfinished[0]
		s.unfinished = s.unfinished[1:]
		return Step
	}
	s.updateGaps()
	s.current = &attempt{gap: s.gaps.best(), move: s.moves.next()}
	s.progress.iterations++
	s.progress.attempts++
	if s.current.move == Step {
		s.aim(s.current)
	}
	return s.current.move
}

// plan makes x the attempt's next point, unless it has been tried.
func (s *Search) plan(x []float64) bool {
	if !s.task.Snap(x) || !s.points.claim(x) {
		return false
	}
	s.current.trial.X = x
	s.planned = append(s.planned, s.current)
	return true
}

// HasIdleJob says whether another point should be planned before the batch is evaluated.
func (s *Search) HasIdleJob() engine.Event {
	return engine.Answer(len(s.planned) < s.task.Jobs && s.progress.attempts < attemptsPerJob*(len(s.planned)+1))
}

// Evaluate evaluates the planned points, and lets each attempt learn from its own.
func (s *Search) Evaluate() engine.Event {
	trials := make([]*problem.Point, len(s.planned))
	for i, a := range s.planned {
		trials[i] = &a.trial
	}
	for i, p := range s.evaluate(trials) {
		a := s.planned[i]
		a.spent++
		if p != nil {
			a.gained += p.gain
		}
		if s.learn(a, p) {
			s.unfinished = append(s.unfinished, a)
		} else {
			s.moves.finish(a)
		}
	}
	s.progress.trials += max(len(trials), 1)
	s.progress.attempts = 0
	s.planned = nil
	return engine.Done
}

// learn moves the attempt to its new point if that is better, and reports whether it goes on. A nil point failed.
func (s *Search) learn(a *attempt, p *sample) (goesOn bool) {
	if a.centre == nil {
		return s.learnFromDraw(a, p)
	}
	if p != nil {
		p.near = append(slices.Clip(a.centre.near), a.centre)
		p.radius = a.radius
		a.centre.near = append(slices.Clip(a.centre.near), p)
	}
	a.steps--
	switch {
	case a.explores:
		return a.steps > 0 && p != nil
	case p == nil || !s.feasible(a.centre) && p.Violation >= a.centre.Violation:
		a.radius = max(minRadius, a.length/2)
		a.setbacks++
		return a.setbacks < maxSetbacks
	case !s.feasible(a.centre):
		return s.moveTo(a, p)
	}
	fall := a.goal.score(a.centre.Objectives) - a.goal.score(p.Objectives)
	a.resize(fall / a.predicted)
	p.radius = a.radius
	if a.missed && !p.joined && a.spent == 1 {
		a.steps = max(a.steps, 1) // a miss has taught the models something here, so one more step is likely to do better
	}
	if fall > 0 {
		return s.moveTo(a, p)
	}
	return a.steps > 0
}

// moveTo makes p the attempt's centre. The attempt goes on to meet the constraints, or while it has steps left.
func (s *Search) moveTo(a *attempt, p *sample) (goesOn bool) {
	a.centre = p
	if !s.feasible(p) {
		a.setbacks++
		return a.setbacks < maxSetbacks || a.steps > 0
	}
	return a.steps > 0 && !p.joined
}

// resize sets the radius of the attempt and of its centre by the ratio of the real gain to the predicted one.
func (a *attempt) resize(ratio float64) {
	a.missed = !(ratio > fairRatio)
	switch {
	case ratio > goodRatio:
		a.radius = min(max(a.radius, 2*a.length), maxRadius)
	case ratio > fairRatio:
		a.radius = max(a.radius/2, a.length, minRadius)
	default:
		// The radius may have been widened to reach across the gap, and a miss at that length says nothing of short steps.
		shrunk := max(min(a.radius, a.length)/2, a.radius/10, minRadius)
		a.centre.radius = min(a.centre.radius, shrunk)
		a.radius = math.Sqrt(shrunk * a.centre.radius)
		return
	}
	a.centre.radius = a.radius
}
