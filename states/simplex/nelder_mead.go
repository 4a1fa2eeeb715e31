package simplex

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
)

// How a trial point of Nelder-Mead compares with the point that it has to beat.
const (
	BeatsSecondWorst engine.Event = "beats_second_worst"
	Better           engine.Event = "better"
	NoBetter         engine.Event = "no_better"
)

const nelderMeadShrink = 0.5

// NelderMead is the data of the Nelder-Mead method.
type NelderMead struct{ simplex }

// NewNelderMead returns a search that has evaluated nothing yet.
func NewNelderMead(task *states.Task, settings engine.Settings) *NelderMead {
	return &NelderMead{newSimplex(task, settings)}
}

// Reflect mirrors the worst vertex through the centroid.
func (s *NelderMead) Reflect() engine.Event {
	s.aimReflection()
	if s.propose() < s.secondWorst {
		return BeatsSecondWorst
	}
	return NoBetter
}

// BeatsBest asks whether the reflected point is better than every vertex.
func (s *NelderMead) BeatsBest() engine.Event { return engine.Answer(s.reflected.f < s.values[s.best]) }

// BeatsWorst asks whether the reflected point is better than the vertex that it came from. After a rebuild, one
// that a bound has moved does not count: contracting towards it would flatten the simplex once more.
func (s *NelderMead) BeatsWorst() engine.Event {
	flattens := s.reflected.clipped && s.rebuilds > 0
	return engine.Answer(s.reflected.f < s.values[s.worst] && !flattens)
}

// Expand goes further along the line of the reflection.
func (s *NelderMead) Expand() engine.Event {
	s.aimExpansion()
	return ifBelow(s.evaluate(), s.reflected.f)
}

// ContractOutside tries a point between the centroid and the reflected point.
func (s *NelderMead) ContractOutside() engine.Event {
	s.aimOutside()
	return ifBelow(s.propose(), s.values[s.worst])
}

// ContractInside tries a point between the centroid and the worst vertex.
func (s *NelderMead) ContractInside() engine.Event {
	s.aimInside()
	return ifBelow(s.propose(), s.values[s.worst])
}

// Shrink moves every vertex halfway to the best one.
func (s *NelderMead) Shrink() engine.Event {
	s.shrinks++
	s.scale(nelderMeadShrink, s.vertices)
	s.takeMoved()
	return engine.Done
}

// Measure ends an iteration.
func (s *NelderMead) Measure() engine.Event {
	s.iterations++
	s.measure()
	return engine.Done
}

func ifBelow(f, rival float64) engine.Event {
	if f < rival {
		return Better
	}
	return NoBetter
}
