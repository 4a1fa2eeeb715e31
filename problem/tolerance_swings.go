package problem

import (
	"math"
	"slices"
)

const (
	// A neighbourhood reaches this share of each variable's size from its centre.
	neighbourhoodShare = 0.5
	// The points of a descent lie well within it, so a constraint's terms are about this many times its swing.
	termsPerSwing = 100
	// How many neighbourhoods are remembered.
	maxNeighbourhoods = 8
)

// swings judges the size of measured equalities by how far they go to both sides of 0 among points that are close
// together. The largest value met would not do: one far point of a steep constraint would excuse any violation.
type swings struct{ recent []neighbourhood } // the one that was last visited is last

type neighbourhood struct{ centre, above, below []float64 }

func (s *swings) observe(x, equalities, start []float64) {
	last := len(s.recent) - 1
	if last < 0 || !s.recent[last].contains(x, start) {
		s.enter(x, start, len(equalities))
	}
	here := &s.recent[len(s.recent)-1]
	for k, c := range equalities {
		here.above[k] = max(here.above[k], c)
		here.below[k] = max(here.below[k], -c)
	}
}

// enter puts the neighbourhood of x last. A new one takes the memory of the one that was visited longest ago.
func (s *swings) enter(x, start []float64, equalities int) {
	i := slices.IndexFunc(s.recent, func(n neighbourhood) bool { return n.contains(x, start) })
	switch {
	case i < 0 && len(s.recent) < maxNeighbourhoods:
		s.recent = append(s.recent, neighbourhood{slices.Clone(x), make([]float64, equalities), make([]float64, equalities)})
		return
	case i < 0:
		i = 0
		copy(s.recent[i].centre, x)
		clear(s.recent[i].above)
		clear(s.recent[i].below)
	}
	entered := s.recent[i]
	s.recent = append(slices.Delete(s.recent, i, i+1), entered)
}

func (s *swings) terms(k int, x, start []float64) (size float64) {
	for _, n := range s.recent {
		if n.contains(x, start) {
			size = max(size, termsPerSwing*min(n.above[k], n.below[k]))
		}
	}
	return size
}

// contains gives a variable that is near 0 a size from its start.
func (n *neighbourhood) contains(x, start []float64) bool {
	for i, v := range n.centre {
		least := min(1, math.Abs(start[i]))
		if least == 0 {
			least = 1
		}
		if math.Abs(x[i]-v) > neighbourhoodShare*max(math.Abs(v), least) {
			return false
		}
	}
	return true
}
