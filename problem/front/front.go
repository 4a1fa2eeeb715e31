// Package front compares points by several objectives at once. Every objective is minimised, and every value is finite.
//
// A point dominates another if it is no worse in any objective and better in at least one. The front of a set of
// points, also called its Pareto front, is those that no other dominates.
package front

import (
	"math"
	"slices"
)

// Set is the front of all the points that were added to it, each with an item of the caller's. Of points with the very
// same values it keeps the first. The zero value is empty.
type Set[T any] struct {
	items  []T
	values []float64 // of one point after another, as every addition reads them all
}

// Add offers a point, and reports whether it joined the front. Only then does it call item.
func (s *Set[T]) Add(values []float64, item func() T) bool {
	m := len(values)
	kept := 0
	for i := range s.items {
		other := s.values[i*m : (i+1)*m]
		better, worse := compare(values, other)
		if !better {
			return false // nothing has been dropped, or the set would not have been a front
		}
		if !worse {
			continue
		}
		if kept < i {
			s.items[kept] = s.items[i]
			copy(s.values[kept*m:], other)
		}
		kept++
	}
	clear(s.items[kept:])
	s.items = append(s.items[:kept], item())
	s.values = append(s.values[:kept*m], values...)
	return true
}

// compare reports whether a is lower than b in any objective, and whether it is higher in any.
func compare(a, b []float64) (better, worse bool) {
	var below, above uint64
	for j, v := range b[:len(a)] {
		// Sign bits, as branches here are unpredictable and cost several times as much. Adding 0 turns -0 into 0.
		below |= math.Float64bits(a[j] - v + 0)
		above |= math.Float64bits(v - a[j] + 0)
	}
	return below>>63 != 0, above>>63 != 0
}

// Items returns the items of the front, in the order in which they were added. The list is valid until the next Add.
func (s *Set[T]) Items() []T { return s.items }

// Values returns the objectives of the front, in the same order and for as long.
func (s *Set[T]) Values() [][]float64 {
	if len(s.items) == 0 {
		return nil
	}
	return slices.Collect(slices.Chunk(s.values, len(s.values)/len(s.items)))
}

// Extent returns the lowest and the highest value of each objective among the points, of which there must be one.
// For a front these are called its ideal point and its nadir.
func Extent(points [][]float64) (ideal, nadir []float64) {
	ideal = slices.Clone(points[0])
	nadir = slices.Clone(points[0])
	for _, p := range points {
		for j, v := range p {
			if v < ideal[j] {
				ideal[j] = v
			} else if v > nadir[j] {
				nadir[j] = v
			}
		}
	}
	return ideal, nadir
}
