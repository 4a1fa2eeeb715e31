package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

// These were chosen on the smooth and constrained classes, with changed limits and weights.
const (
	// Archived points are sorted into shells, each half as far from the centre as the one before. The first begins this
	// many radii away, and the last ends at about a hundredth of one.
	outerShell = 4.0
	shells     = 9
	// Of points that are nearer to one another than this fraction of their distance from the centre, one is kept.
	minSeparation = 0.1
	// The models need no stencil if the variance of their gradient is below this, so that every direction has some point.
	maxRecalledVariance = 1e3
	maxRecalls          = 3
)

// Resume is [Continue] for a start near which the run has evaluated before. The search fits its first models to the
// archive's points, and may move to the best of them, so it is not for a restart that should find another minimum.
func Resume(from merit.Handover) *Search {
	s := Continue(from)
	s.recalls = maxRecalls
	return s
}

// Recall fits the models to archived points around the centre. If their merit shows a better centre among those, it
// moves there and asks to be run again.
func (s *Search) Recall() engine.Event {
	if s.recalls == 0 {
		return Unsure
	}
	s.recalls--
	archived := s.gather()
	s.replay(archived)
	if len(s.surrogate.Samples) < s.n {
		return Unsure
	}
	s.measureGeometry()
	if !(s.covariance.Variance < maxRecalledVariance) {
		return Unsure
	}
	s.subproblem.Solve(s.region.Radius, s.multipliers)
	s.updateMerit()
	best := slices.MinFunc(slices.Concat(archived...), func(p, q *problem.Point) int { return cmp.Compare(s.merit.Of(p), s.merit.Of(q)) })
	if s.recalls == 0 || !(s.merit.Of(best) < s.merit.Of(s.centre())-s.merit.Margin(s.centre().F)) {
		s.recalls = 0
		return Sure
	}
	s.surrogate.MoveTo(s.surrogate.Add(best))
	return Paid
}

// gather returns a well-spread sample of the archive in each shell around the centre, the farthest shell first.
func (s *Search) gather() [][]*problem.Point {
	kept := make([][]*surrogate.Sample, shells)
	for p := range s.task.Known(0) {
		offset := s.surrogate.StepTo(s.d, p.X)
		distance := linear.Norm(offset)
		shell := math.Log2(outerShell * s.region.Radius / distance)
		if p.Failed() || !(shell >= 0 && shell < shells) {
			continue
		}
		peers := &kept[int(shell)]
		twin := slices.IndexFunc(*peers, func(q *surrogate.Sample) bool { return linear.Distance(q.Offset, offset) < minSeparation*distance })
		switch {
		case twin >= 0 && s.merit.Of(p) < s.merit.Of(&(*peers)[twin].Point):
			(*peers)[twin].Set(p)
		case twin < 0 && len(*peers) < surrogate.Capacity(s.n):
			*peers = append(*peers, &surrogate.Sample{Point: *p.Clone(), Offset: slices.Clone(offset)})
		}
	}
	points := make([][]*problem.Point, shells)
	for k, shell := range kept {
		for _, p := range shell {
			points[k] = append(points[k], &p.Point)
		}
	}
	return points
}

// replay fits the models to one shell after another, as a search that closed in on the centre would have. So the
// Hessians and the coordinates learn from more points than one fit can take.
func (s *Search) replay(archived [][]*problem.Point) {
	s.surrogate.Remove(func(*surrogate.Sample) bool { return true })
	distance := outerShell * s.region.Radius
	for _, shell := range archived {
		distance /= 2
		for points := range slices.Chunk(shell, s.n) {
			for _, p := range points {
				s.surrogate.Add(p)
			}
			s.surrogate.Fit(distance)
			if len(s.surrogate.Samples) > 2*s.n {
				s.subproblem.Solve(s.region.Radius, s.multipliers)
				s.updateMerit()
				s.adaptBasis()
			}
		}
	}
}
