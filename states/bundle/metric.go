package bundle

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/secant"
)

const (
	// The first step is this many radii long.
	firstLength = 5.0
	// Between two cuts on one parabola, the value rises as the mean of their slopes says. This much error is allowed.
	samePiece = 0.06
	// One update takes the curvature along a step down to no less than this share.
	damping = 0.7
)

// Learn updates the metric from the newest cut and an earlier one on the same smooth piece, if there is one.
// Across a kink the change of slope is no curvature, and is left to the cuts.
func (s *Search) Learn() engine.Event {
	newest := s.cuts[len(s.cuts)-1]
	if len(s.cuts) == 1 {
		s.beginMetric(newest)
		return engine.Done
	}
	s.bend(newest)
	var partner *cut
	least := math.Inf(1)
	for _, c := range s.cuts[:len(s.cuts)-1] {
		// A kink halfway passes for a parabola, but turns the slope further than a piece's own curvature does.
		if _, turn, defect := s.secant(c, newest, s.penalty.multipliers); defect < samePiece && defect*linear.Norm(turn) < least {
			partner = c
			least = defect * linear.Norm(turn)
		}
	}
	if partner != nil {
		move, turn, _ := s.secant(partner, newest, s.penalty.multipliers)
		pair := secant.NewPair(len(move), len(move))
		copy(pair.S, move)
		copy(pair.Y, turn)
		pair.DampedBFGS(s.metric, 1-damping)
	}
	return engine.Done
}

func (s *Search) beginMetric(first *cut) {
	s.penalty.begin(first)
	s.program.shifts = make([]float64, len(first.values))
	s.hope = s.penalty.unit*s.length + s.penalty.price*s.penalty.violation(s.centre().Constraints)
	s.metric = linear.Zeros(len(s.step), len(s.step))
	s.metric.AddDiagonal(s.penalty.unit / (firstLength * s.length))
}

// secant returns the step between two cuts, the change in the Lagrangian's slope, and how far it is from a parabola.
// Without multipliers, that is the objective's.
func (s *Search) secant(from, to *cut, multipliers []float64) (move, turn []float64, defect float64) {
	move = s.frame.Offset(s.work[0], to.x, from.x)
	turn = s.work[1]
	clear(turn)
	above := 0.0
	for o := range 1 + len(multipliers) {
		weight := 1.0
		if o > 0 {
			weight = multipliers[o-1]
		}
		if weight != 0 {
			linear.AddScaled(turn, weight, to.slopes[o])
			linear.AddScaled(turn, -weight, from.slopes[o])
			above += weight * (to.values[o] - from.values[o] - linear.Dot(from.slopes[o], move))
		}
	}
	return move, turn, math.Abs(above/linear.Dot(turn, move) - 0.5)
}
