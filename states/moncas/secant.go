package moncas

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
)

// What a direction shows, whether there is another, and what all of them show together.
const (
	Ridge        engine.Event = "ridge"
	NoRidge      engine.Event = "no_ridge"
	More         engine.Event = "more"
	NoneLeft     engine.Event = "none_left"
	Valley       engine.Event = "valley"
	NoCandidates engine.Event = "no_candidates"
	Candidates   engine.Event = "candidates"
)

// profile is what the two slopes along a ray suggest.
type profile string

const (
	blocked profile = "blocked" // the function fails there
	far     profile = "far"     // downhill all the way
	near    profile = "near"    // downhill at first
	floor   profile = "floor"   // level, then uphill
	flat    profile = "flat"
	ridge   profile = "ridge" // uphill, then less so: another valley may lie beyond
	wall    profile = "wall"  // ever more steeply uphill
)

// Search is the data of MONCAS.
type Search struct {
	*Pattern
	published  bool
	outerRule  string
	outerScale float64

	outerStep            float64
	rays                 *direct.Lookahead // direction i has its inner point at 2i and its outer one at 2i+1
	direction            int
	inner, outer, beyond problem.Point
	profile              profile
	trial                []float64

	candidateSet
	walls      int     // directions that looked like the side of a valley
	steepening float64 // the sum of their ratios of outer slope to inner
	level      float64 // NaN if the last iteration had none
	handedOver int     // the iteration, or 0
}

// NewSearch returns a search that has evaluated nothing yet.
func NewSearch(task *states.Task, settings engine.Settings) *Search {
	s := &Search{
		Pattern: NewPattern(task, settings), published: settings.Choice("preset") == "published",
		outerRule: settings.Choice("outer"), outerScale: settings.Real("outer_scale"), level: math.NaN(),
	}
	s.rays = direct.NewLookahead(task, 4*task.Dimension(), func(number int, y []float64) {
		s.basis.place(y, s.at.X, number/2, [2]float64{s.step, s.outerStep}[number%2])
	})
	return s
}

// Open begins an iteration: it sets the outer step, and turns to the first direction.
func (s *Search) Open() engine.Event {
	switch s.outerRule {
	case "exp":
		s.outerStep = s.outerScale * math.Exp(-s.step)
	case "sqrt":
		s.outerStep = s.outerScale * math.Sqrt(s.step)
	default:
		s.outerStep = s.outerScale * s.step
	}
	s.outerStep = max(s.outerStep, 2*s.step)
	s.candidates = s.candidates[:0]
	s.walls = 0
	s.steepening = 0
	s.direction = 0
	s.rays.Renumber(2 * s.basis.size())
	return engine.Done
}

// Probe evaluates the direction at both steps, and notes a candidate or a wall.
func (s *Search) Probe() engine.Event {
	s.inner.Set(s.rays.Take(2 * s.direction))
	s.outer.Set(s.rays.Take(2*s.direction + 1))
	s.trial = s.outer.X
	innerSlope := (s.inner.F - s.at.F) / s.step
	outerSlope := (s.outer.F - s.inner.F) / (s.outerStep - s.step)
	s.profile = s.classify(innerSlope, outerSlope)
	switch s.profile {
	case ridge:
		return Ridge
	case far:
		s.add(&s.outer)
	case near:
		s.add(&s.inner)
		if s.published {
			s.add(&s.inner) // the published tables are matched only if it is listed twice
		}
	case floor:
		s.walls++
	case wall:
		s.walls++
		s.steepening += outerSlope / innerSlope
	}
	return NoRidge
}

func (s *Search) classify(innerSlope, outerSlope float64) profile {
	switch {
	case s.inner.Failed() || innerSlope > 0 && s.outer.Failed():
		return blocked
	case innerSlope <= 0 && outerSlope < 0:
		return far
	case innerSlope < 0:
		return near
	case innerSlope == 0 && outerSlope > 0:
		return floor
	case innerSlope == 0:
		return flat
	case outerSlope/innerSlope < 1:
		return ridge
	}
	return wall
}

// Beyond looks twice as far, and lists that point if the function falls towards it.
func (s *Search) Beyond() engine.Event {
	s.beyond.Set(&s.at)
	s.basis.place(s.beyond.X, s.at.X, s.direction, 2*s.outerStep)
	s.try(&s.beyond)
	if s.beyond.F < s.outer.F {
		s.add(&s.beyond)
	}
	return engine.Done
}

func (s *Search) try(p *problem.Point) {
	s.task.Evaluate(p)
	s.trial = p.X
}

// Next turns to the next direction.
func (s *Search) Next() engine.Event {
	if s.direction+1 == s.basis.size() {
		return NoneLeft
	}
	s.direction++
	return More
}

// Assess finds the valley level, which exists when every direction met a wall. Two different levels in a row mean
// that the point has reached the valley in which the run will end.
func (s *Search) Assess() engine.Event {
	previous := s.level
	s.level = math.NaN()
	if s.walls == s.basis.size() {
		s.level = math.Floor(s.steepening / float64(s.walls))
	}
	switch {
	case s.level < previous || s.level > previous:
		return Valley
	case len(s.candidates) == 0:
		return NoCandidates
	}
	return Candidates
}

// HandOver ends the last iteration of MONCAS with a shorter step.
func (s *Search) HandOver() engine.Event {
	s.handedOver = s.iterations + 1
	return s.Halve()
}

// Finish gives the pattern search the point, the step and the count to go on from.
func (s *Search) Finish() *Pattern { return s.Pattern }

// Finished says why the pattern search ended.
func (s *Search) Finished(pattern *Pattern) engine.Event { return pattern.Test() }

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	level := engine.Number("level", s.level)
	if math.IsNaN(s.level) {
		level = engine.Null("level")
	}
	return append(s.position(), s.task.ShowPoint("trial", s.trial), engine.Number("outer_step", s.outerStep),
		engine.Count("direction", s.direction+1), engine.Text("terrain", string(s.profile)),
		engine.Count("candidates", len(s.candidates)), level)
}

// Outcome returns how the search stands.
func (s *Search) Outcome() states.Outcome {
	outcome := s.Pattern.Outcome()
	handOver := engine.Null("hand_over")
	if s.handedOver > 0 {
		handOver = engine.Count("hand_over", s.handedOver)
	}
	outcome.Details = append(outcome.Details, engine.Number("outer_step", s.outerStep), handOver)
	return outcome
}
