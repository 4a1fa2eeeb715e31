package roots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// Vars returns what watchers see.
func (s *Search) Vars() engine.Vars {
	found := make([][]float64, len(s.roots))
	for k, r := range s.roots {
		found[k] = r.X
	}
	return engine.Vars{
		engine.Count("iteration", s.iterations), s.task.ShowPoint("trial", s.start.X),
		s.task.ShowPoint("x", s.reached.X), s.task.ShowValue("fx", s.reached.F),
		engine.Count("found", len(s.roots)), s.task.ShowPoints("roots", found),
	}
}

// Outcome lists the roots in order of their coordinates. The last iterate is the one with the least residuals.
func (s *Search) Outcome() states.Outcome {
	outcome := states.Outcome{Iterations: s.iterations, F: math.Inf(1)}
	outcome.Status, outcome.Message = s.reason()
	points := [][]float64{}
	residuals := []float64{}
	hits := []float64{}
	for _, r := range slices.SortedFunc(slices.Values(s.roots), s.order) {
		points = append(points, s.task.ShowPoint("", r.X).List)
		residuals = append(residuals, linear.MaxNorm(r.Residuals))
		hits = append(hits, float64(r.hits))
		if r.F < outcome.F {
			outcome.X = r.X
			outcome.F = r.F
		}
	}
	outcome.Details = engine.Vars{engine.Table("roots", points), engine.List("residuals", residuals), engine.List("hits", hits)}
	return outcome
}

// order goes by the first coordinate that differs by more than the error of a solve.
func (s *Search) order(a, b *root) int {
	for i, v := range a.X {
		if math.Abs(v-b.X[i]) > captureRadius*scale.SizeInBox(s.task, i, v) {
			return cmp.Compare(v, b.X[i])
		}
	}
	return 0
}

func (s *Search) reason() (states.Status, string) {
	ended := states.Converged
	if len(s.roots) == 0 {
		ended = states.Stalled
	}
	switch {
	case s.task.Dimension() == 0:
		return ended, s.Remark() + " at the one point that the bounds allow"
	case s.onCurve():
		return states.MaxIterations, fmt.Sprintf("stopped at the cap of %d singular roots: the roots seem to fill a curve or a surface", maxSingular)
	case len(s.roots) >= s.maxRoots:
		return states.MaxIterations, fmt.Sprintf("stopped at the cap of %d roots (max_roots): there may be many more, or a curve of them", s.maxRoots)
	case s.isBatch():
		return ended, fmt.Sprintf("%s in a batch of %d runs", s.Remark(), s.iterations)
	case !s.noNewRoots():
		return states.MaxIterations, fmt.Sprintf("%s by the limit of %d starts", s.Remark(), s.limit)
	case len(s.roots) == 0:
		return ended, fmt.Sprintf("%s from %d starts", s.Remark(), s.iterations)
	}
	return ended, fmt.Sprintf("%s, and no new one from the last %d starts", s.Remark(), s.usable-s.lastNewRoot)
}

// Remark says how many roots were found.
func (s *Search) Remark() string {
	switch len(s.roots) {
	case 0:
		return "found no root"
	case 1:
		return "found 1 root"
	}
	return fmt.Sprintf("found %d roots", len(s.roots))
}
