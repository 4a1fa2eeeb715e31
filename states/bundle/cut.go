package bundle

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// A difference must seldom straddle a kink. So it spans what changes f by this share of the hope, within limits.
	differenceOfHope = 3e-4
	finestDifference = 1e-11
	widestDifference = 1e-8

	// A step that gains its hope to within this share needs no cut, so many times in a row.
	foreseenError = 0.15
	maxSpared     = 3

	cutsPerVariable = 3
	maxCuts         = 200
)

// A difference that fails is tried again at these multiples.
var retries = [...]float64{1, -1, 2, -3}

// cut is the tangent plane of each output at one point. Output 0 is the objective, and the constraints follow.
type cut struct {
	x, values []float64
	slopes    linear.Matrix
	steepness float64   // the largest slope of the objective, per size of a variable
	pulls     []float64 // each plane's share in holding the last step back; negative for an equality's underside

	hessian linear.Matrix // of the objective on this smooth piece; nil until a second cut is found there
	carried []float64
}

func (c *cut) binds() bool {
	return slices.ContainsFunc(c.pulls, func(pull float64) bool { return pull != 0 })
}

// Foreseen answers whether the cuts foretold the last step along a kink so well that a new one would add nothing.
func (s *Search) Foreseen() engine.Event {
	binding := 0
	for _, c := range s.cuts {
		if c.binds() {
			binding++
		}
	}
	s.spared++
	if s.spared > maxSpared || binding < 2 || s.line.multiple != 1 || !(math.Abs(s.ratio-1) < foreseenError) || s.run.Constrained() {
		s.spared = 0
	}
	return engine.Answer(s.spared > 0)
}

// Cut measures the slopes at the point just tried, as one batch, and adds its tangent planes to the bundle.
func (s *Search) Cut() engine.Event {
	at := s.line.chosen
	slopes := s.differences(at)
	if slopes == nil {
		return s.run.Stop(merit.Blocked, "the evaluations ahead of the point fail")
	}
	c := s.spareCut()
	c.x = append(c.x[:0], at.X...)
	c.values = append(append(c.values[:0], at.F), at.Constraints...)
	for o, slope := range slopes {
		s.frame.Basis.ApplyTransposed(c.slopes[o], slope)
	}
	c.steepness = 0
	for i, slope := range slopes[0] {
		c.steepness = max(c.steepness, math.Abs(slope)*s.run.Size(i))
	}
	s.cuts = append(s.cuts, c)
	if s.anchor == nil || slices.Equal(at.X, s.centre().X) {
		s.anchor = c
	}
	return engine.Done
}

// spareCut makes a cut, or takes the oldest idle one out of a full bundle.
func (s *Search) spareCut() *cut {
	outputs := 1 + len(s.centre().Constraints)
	if len(s.cuts) < min(cutsPerVariable*(len(s.step)+1), maxCuts) {
		return &cut{slopes: linear.Zeros(outputs, len(s.step)), pulls: make([]float64, outputs)}
	}
	i := slices.IndexFunc(s.cuts, func(c *cut) bool { return c != s.anchor && !c.binds() })
	if i < 0 {
		i = slices.IndexFunc(s.cuts, func(c *cut) bool { return c != s.anchor })
	}
	c := s.cuts[i]
	s.cuts = slices.Delete(s.cuts, i, i+1)
	clear(c.pulls)
	c.hessian = nil
	return c
}

// difference returns the length of the next differences, as a share of each variable's size.
func (s *Search) difference() float64 {
	if s.steepest == 0 {
		return widestDifference
	}
	return linear.Clamp(differenceOfHope*s.hope/s.steepest, finestDifference, widestDifference)
}

// noteSteepest finds the largest slope of the objective, per size of the variables, among the cuts that bind.
func (s *Search) noteSteepest() {
	s.steepest = 0
	for _, c := range s.cuts {
		if c.binds() {
			s.steepest = max(s.steepest, c.steepness)
		}
	}
}

// differences returns the slope of each output in each continuous variable, or nil if they cannot be had.
func (s *Search) differences(at *problem.Point) linear.Matrix {
	if at.Failed() {
		return nil
	}
	wanted := s.run.Continuous()
	slopes := linear.Zeros(1+len(at.Constraints), len(at.X))
	share := s.difference()
	for _, multiple := range retries {
		wanted = s.run.Differences(at, wanted, multiple*share, func(i int, beside *problem.Point) {
			for o, slope := range slopes {
				slope[i] = (beside.Output(o) - at.Output(o)) / (beside.X[i] - at.X[i])
			}
		})
		if len(wanted) == 0 && linear.Finite(slopes.Norm()) {
			return slopes
		}
	}
	return nil
}
