package line

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// The events of the line search. The last three are also how it ends.
const (
	Falling    engine.Event = "falling"
	Stopped    engine.Event = "stopped"
	Found      engine.Event = "found"
	NoDecrease engine.Event = "no_decrease"
	Unbounded  engine.Event = "unbounded"
)

const (
	relativeWidth  = 1e-8 // of the interval, at which golden section stops
	farthest       = 1e20 // multiple of the direction
	narrowingRatio = 10
	maxSections    = 10
)

// Search is the data of a search for the lowest merit along a ray. One value serves all the searches of a run.
type Search struct {
	// Best is the lowest point so far, and Alpha its multiple of the direction.
	Best  problem.Point
	Alpha float64

	task      *states.Task
	merit     func(*problem.Point) float64
	origin    *problem.Point
	direction []float64
	trial     problem.Point

	reach            float64
	reachTried       bool
	atOrigin, atBest float64
	sections         int
	ending           engine.Event
}

// NewSearch returns a search for the lowest merit of points that did not fail.
func NewSearch(task *states.Task, merit func(*problem.Point) float64) *Search {
	return &Search{task: task, merit: merit, trial: problem.Point{X: slices.Clone(task.Start)}}
}

// Along readies the search to go from an evaluated origin up to reach times the direction. reach may be +Inf.
func (s *Search) Along(origin *problem.Point, direction []float64, reach float64) *Search {
	s.origin = origin
	s.direction = direction
	s.reach = reach
	s.reachTried = false
	s.Best.Set(origin)
	s.atOrigin = s.merit(origin)
	s.Alpha = 0
	s.atBest = s.atOrigin
	s.sections = 0
	s.ending = NoDecrease
	return s
}

// Ending returns how the search ended.
func (s *Search) Ending() engine.Event { return s.ending }

// valueAt evaluates a point of the ray. A tie goes to the later point, so the end of the interval wins it.
func (s *Search) valueAt(alpha float64) float64 {
	floats.AddScaledTo(s.trial.X, s.origin.X, alpha, s.direction)
	s.task.Evaluate(&s.trial)
	if s.trial.Failed() {
		return math.Inf(1)
	}
	value := s.merit(&s.trial)
	if math.IsNaN(value) {
		return math.Inf(1)
	}
	if value <= s.atBest {
		s.Best.Set(&s.trial)
		s.Alpha = alpha
		s.atBest = value
	}
	return value
}

// IsLimited says whether the ray has an end.
func (s *Search) IsLimited() engine.Event { return engine.Answer(!math.IsInf(s.reach, 1)) }

// Bracket tries the full step, and then twice as far each time.
func (s *Search) Bracket() engine.Event {
	if s.reachTried {
		s.reach *= 2
	} else {
		s.reach = 1
		s.reachTried = true
	}
	previous := s.atBest
	switch {
	case s.valueAt(s.reach) >= previous:
		return Stopped
	case s.reach > farthest:
		s.ending = Unbounded
		return Unbounded
	}
	return Falling
}

// Section returns the golden section of the interval.
func (s *Search) Section() *Golden {
	s.sections++
	golden := NewGolden(s.valueAt, 0, s.reach, relativeWidth*s.reach)
	golden.around = s.points
	return golden
}

// TryEnd evaluates the end of the interval, which golden section never does.
func (s *Search) TryEnd(*Golden) engine.Event {
	if !s.reachTried {
		s.valueAt(s.reach)
	}
	if s.atBest < s.atOrigin {
		s.ending = Found
	}
	return s.ending
}

// Narrow keeps the near part of the interval, in case golden section was led into a higher valley.
func (s *Search) Narrow() engine.Event {
	if s.sections >= maxSections {
		return NoDecrease
	}
	s.reach = s.reach / narrowingRatio
	s.reachTried = false
	return engine.Done
}

func (s *Search) points() engine.Vars {
	return engine.Vars{s.task.ShowPoint("x", s.origin.X), s.task.ShowValue("fx", s.origin.F), s.task.ShowPoint("trial", s.trial.X)}
}

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	return append(s.points(), engine.Number("reach", s.reach), engine.Number("alpha", s.Alpha), engine.Number("gain", s.atOrigin-s.atBest))
}
