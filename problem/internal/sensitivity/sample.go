// Package sensitivity estimates how the objective responds to the constraints and the variables at an answer, from
// exact gradients or from the points that were evaluated near it. NaN stands for "the data cannot tell".
package sensitivity

import (
	"cmp"
	"math"
	"slices"
)

const (
	// Points are sorted by distance into bands of one power of ten, from 1 down to this many powers below it.
	bands = 10
	// A band keeps at most this many points, and about this many numbers.
	maxBandPoints  = 500
	maxBandNumbers = 1 << 17
)

// Sample is a bounded choice of the points around an answer.
type Sample struct {
	x, units    []float64
	f           float64
	constraints []float64

	bands  [bands][]neighbour
	added  [bands]int
	sorted []neighbour
}

// neighbour is a point as it differs from the answer.
type neighbour struct {
	move        []float64 // in units
	distance    float64
	f           float64
	constraints []float64
}

// NewSample returns an empty sample around an answer. It measures each variable's moves in its unit.
func NewSample(x, units []float64, f float64, constraints []float64) *Sample {
	return &Sample{x: x, units: units, f: f, constraints: constraints}
}

// Add offers a point that has a value. A full band gives up its oldest.
func (s *Sample) Add(x []float64, f float64, constraints []float64) {
	if len(x) > MaxBinding {
		return // no fit would be made
	}
	distance := 0.0
	for i, v := range x {
		distance = max(distance, math.Abs(v-s.x[i])/s.units[i])
	}
	power := -math.Log10(distance)
	if !(power >= 0 && power < bands) {
		return
	}
	band := int(power)
	room := min(maxBandPoints, 1+maxBandNumbers/(len(x)+len(constraints)))
	if len(s.bands[band]) < room {
		s.bands[band] = append(s.bands[band], neighbour{move: make([]float64, len(x)), constraints: make([]float64, len(constraints))})
	}
	near := &s.bands[band][s.added[band]%room]
	s.added[band]++
	s.sorted = nil
	near.distance = distance
	near.f = f - s.f
	for i, v := range x {
		near.move[i] = (v - s.x[i]) / s.units[i]
	}
	for k, c := range constraints {
		near.constraints[k] = c - s.constraints[k]
	}
}

// beyond returns the points that are at least that far from the answer, the nearest first.
func (s *Sample) beyond(distance float64) []neighbour {
	if s.sorted == nil {
		s.sorted = slices.Concat(s.bands[:]...)
		slices.SortStableFunc(s.sorted, func(a, b neighbour) int { return cmp.Compare(a.distance, b.distance) })
	}
	first, _ := slices.BinarySearchFunc(s.sorted, distance, func(n neighbour, d float64) int { return cmp.Compare(n.distance, d) })
	return s.sorted[first:]
}

// Slope returns how much constraint k typically changes near the answer, for a move of one unit. It is 0 if no point
// shows that.
func (s *Sample) Slope(k int) float64 {
	const (
		nearest = 1e-5
		points  = 9
	)
	var slopes []float64
	near := s.beyond(nearest)
	for _, n := range near[:min(len(near), points)] {
		slopes = append(slopes, math.Abs(n.constraints[k])/n.distance)
	}
	if len(slopes) == 0 {
		return 0
	}
	slices.Sort(slopes)
	return slopes[len(slopes)*2/3]
}

func unknowns(count int) []float64 { return slices.Repeat([]float64{math.NaN()}, count) }
