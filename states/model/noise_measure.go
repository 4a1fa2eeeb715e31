package model

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/noise"
)

const (
	// After this many suspicions that a table could not explain, the function counts as rough all the same.
	maxFalseAlarms = 2
	// Noise below this fraction of an output's size is rounding, and below that fraction of the tolerance it is harmless.
	roundingNoise = 1e-14
	harmlessNoise = 0.01
)

// Listen estimates the noise from a table of differences along a line through the centre, which also tells it from a
// kink or a plateau.
func (s *Search) Listen() engine.Event {
	s.noise.asked = false
	s.planTable()
	points := s.evaluate()
	s.measureNoise(points)
	s.levels.forget()
	table := noise.Tabulate(points, s.lagrangian)
	flat := !s.constrained() && table.Ties() == noise.TableSize-1
	switch {
	case s.surrogate.Noisy() || flat && s.noise.widenings < maxWidenings:
		return Drowned
	case flat:
		return s.end(merit.Flat)
	case s.noise.sharp || table.HasKink() || s.noise.falseAlarms >= maxFalseAlarms:
		return s.end(merit.Rough)
	}
	s.noise.falseAlarms++
	return Smooth
}

// planTable plans a line in a random direction, in the continuous variables that have room on both sides.
// If none has, the line moves into the box.
func (s *Search) planTable() {
	const half = noise.TableSize / 2
	direction := linear.Gaussian(s.d, s.task.Random)
	line := s.surrogate.Basis.Apply(s.x, linear.Scale(direction, s.noise.spacing/linear.Norm(direction), direction))
	centre := s.centre().X
	middle := make([]float64, s.n)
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
	for k := range noise.TableSize {
		linear.Sum(s.evaluator.next(), middle, float64(k-half), line)
	}
}

// measureNoise gives the surrogate and the merit the noise that each output shows along the line.
func (s *Search) measureNoise(points []*problem.Point) {
	centre := s.centre()
	inConstraints := false
	for o := range slices.Backward(s.surrogate.Models) {
		table := noise.Tabulate(points, func(p *problem.Point) float64 { return p.Output(o) })
		size := table.Deviation()
		harmless := harmlessNoise * s.task.Tolerance
		if o == 0 {
			size = s.noiseInObjective(&table, inConstraints)
			harmless = s.merit.Negligible(centre.F)
		}
		if !(size > max(harmless, roundingNoise*math.Abs(centre.Output(o)))) {
			size = 0
		}
		s.surrogate.SetNoise(o, size)
		inConstraints = inConstraints || size > 0
	}
	s.merit.Noise = s.noiseInMerit()
	s.merit.NoiseAt = centre.F
	s.noise.mark = s.merit.Of(centre)
	s.noise.marked = s.task.Requests()
}

// noiseInObjective counts the rounding of printed values as noise too.
func (s *Search) noiseInObjective(table *noise.Table, inConstraints bool) float64 {
	size := table.Deviation()
	s.merit.Terraced = table.Ties() > 0 && !table.Dips()
	if s.merit.Terraced {
		size = s.minChange(table) / 2
	}
	if size == 0 && inConstraints { // noise seldom spares the objective alone
		return table.Residual()
	}
	return size
}

// minChange returns the smallest difference from the centre's value that the table or a sample has, or 0 if none has.
func (s *Search) minChange(table *noise.Table) (least float64) {
	note := func(v float64) {
		if change := math.Abs(v - s.centre().F); change > 0 && (least == 0 || change < least) {
			least = change
		}
	}
	for _, v := range table {
		note(v)
	}
	for _, p := range s.surrogate.Samples {
		note(p.F)
	}
	return least
}
