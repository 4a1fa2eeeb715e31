package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

const (
	// After this many suspicions that listening could not explain, the function counts as rough all the same.
	maxFalseAlarms = 2
	// Scatter below this share of an output's size is rounding, and below that share of the tolerance it is harmless.
	roundingScatter = 1e-14
	harmlessScatter = 0.01
)

// suspect asks to listen at that spacing. sharp says that a probe has found a bend that is not smooth.
func (s *Search) suspect(spacing float64, sharp bool) engine.Event {
	s.noise.spacing = spacing
	s.noise.sharp = sharp
	return Suspect
}

// Listen evaluates along a line through the centre, and tells noise from a kink by the pattern of the bends.
// The idea of a table of differences is from Moré and Wild (2011).
func (s *Search) Listen() engine.Event {
	s.planTable()
	points := s.evaluate()
	s.measureNoise(points)
	s.levels.forget()
	heights := tabulate(points, s.height)
	flat := !s.constrained() && heights.ties() == tableSize-1
	switch {
	case s.inNoise() || flat && s.noise.widenings < maxWidenings:
		return Drowned
	case flat:
		return s.end(merit.Flat)
	case s.noise.sharp || heights.spiked() || s.noise.falseAlarms >= maxFalseAlarms:
		return s.end(merit.Rough)
	}
	s.noise.falseAlarms++
	return Smooth
}

// planTable plans a line in a random direction, in the continuous variables that have room on both sides.
// If none has, the line moves into the box.
func (s *Search) planTable() {
	const half = tableSize / 2
	linear.Gaussian(s.other, s.task.Random)
	line := s.surrogate.Basis.Apply(s.x, linear.Scale(s.other, s.noise.spacing/linear.Norm(s.other), s.other))
	centre := s.centre().X
	middle := s.other
	anyHasRoom := false
	for i, v := range centre {
		lower := s.task.Lower[i]
		upper := s.task.Upper[i]
		reach := min(half*math.Abs(line[i]), (upper-lower)/2)
		if s.task.Step[i] > 0 {
			reach = 0
		}
		line[i] = math.Copysign(reach/half, line[i])
		middle[i] = linear.Clamp(v, lower+reach, upper-reach)
		anyHasRoom = anyHasRoom || middle[i] == v && reach > 0
	}
	for i, v := range centre {
		if anyHasRoom && middle[i] != v {
			middle[i] = v
			line[i] = 0
		}
	}
	for k := range tableSize {
		linear.Sum(s.nextPoint(), middle, float64(k-half), line)
	}
}

func (s *Search) measureNoise(points []*problem.Point) {
	centre := s.centre()
	for o := range slices.Backward(s.surrogate.Models) {
		values := tabulate(points, func(p *problem.Point) float64 { return p.Output(o) })
		size := values.scatter()
		harmless := harmlessScatter * s.task.Tolerance
		if o == 0 {
			s.merit.Terraced = values.ties() > 0 && !values.dips()
			if s.merit.Terraced {
				size = s.minChange(values) / 2
			}
			if size == 0 && s.constrained() && s.constraintsAreNoisy() { // noise seldom spares the objective alone
				size = values.wobble()
			}
			harmless = s.merit.Negligible(centre.F)
		}
		s.surrogate.SetNoise(o, 0)
		if size > max(harmless, roundingScatter*math.Abs(centre.Output(o))) {
			s.surrogate.SetNoise(o, size)
		}
	}
	s.merit.Noise = s.noiseInMerit()
	s.merit.NoiseAt = centre.F
	s.noise.markProgress(s.merit.Of(centre), s.task.Requests())
}

func (s *Search) constraintsAreNoisy() bool {
	for k := range s.multipliers {
		if s.surrogate.Noise(1+k) > 0 {
			return true
		}
	}
	return false
}

// minChange returns the smallest difference from the centre's value that the table or a sample has, or 0 if none has.
func (s *Search) minChange(values table) (least float64) {
	note := func(v float64) {
		if change := math.Abs(v - s.centre().F); change > 0 && (least == 0 || change < least) {
			least = change
		}
	}
	for _, v := range values {
		note(v)
	}
	for _, p := range s.surrogate.Samples {
		note(p.F)
	}
	return least
}
