package cmaes

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/part"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	// The values are flat when the better halves of this many generations in a row agree.
	flatGenerations = 10
	// The search waits 10 + 30·n/λ generations for an improvement, the history length of Hansen's stopping tests.
	minPatience         = 10
	patiencePerVariable = 30
	// With constraints, improvements come seldom, so a spread that falls by this factor counts as one. Our own choice.
	progressiveShrink = 4.0
)

// stagnation counts the generations without an improvement.
type stagnation struct {
	best        problem.Point // of the offspring; the start does not count, as a wide generation may take long to match it
	spread      float64       // at the last improvement
	generations int           // since then
	ties        int           // those of them that reached the best value again
	patience    int
}

func newStagnation(n, lambda int) stagnation {
	s := stagnation{patience: minPatience + patiencePerVariable*n/lambda, spread: math.Inf(1)}
	s.best.Fail()
	return s
}

func (s *stagnation) observe(run *part.Run, valid generation, spread float64) {
	improved := run.Constrained() && spread < s.spread/progressiveShrink
	if slices.ContainsFunc(valid, func(o *offspring) bool { return o.point.F == s.best.F && run.Merit.Feasible(&o.point) }) {
		s.ties++
	}
	for _, o := range valid {
		if o.point.Beats(&s.best, run.Task.Tolerance) {
			s.best.Set(&o.point)
			improved = true
		}
	}
	s.generations++
	if improved {
		s.spread = spread
		s.generations = 0
		s.ties = 0
	}
}

func (s *stagnation) tooLong() bool { return s.generations > s.patience }

// flatness counts the generations in a row that had a feasible point, and whose better half had one fitness.
type flatness struct {
	generations int
	fitness     float64
}

func (f *flatness) observe(m *merit.Merit, valid generation) {
	best := valid.quartile(0)
	feasible := slices.ContainsFunc(valid, func(o *offspring) bool { return m.Feasible(&o.point) })
	if feasible && max(valid.quartile(2), f.fitness)-min(best, f.fitness) <= m.Negligible(best) {
		f.generations++
	} else {
		*f = flatness{fitness: best}
	}
}

// spread returns the largest standard deviation of a continuous variable, relative to its size. Without one it is sigma.
func (s *Search) spread() (largest float64) {
	if !slices.Contains(s.run.Task.Step, 0) {
		return s.normal.sigma
	}
	for i, step := range s.run.Task.Step {
		if step == 0 {
			largest = max(largest, s.normal.deviation(i)/scale.Size(s.normal.mean[i], s.run.Scales[i]))
		}
	}
	return largest
}
