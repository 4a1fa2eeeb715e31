package auto

import (
	"math"
	"slices"
)

// jumpsOnGrid reports whether a measured objective is ragged along the stepped variables at the answer: on two sides or
// more, a point a few steps away is better than a nearer one. No table of differences can be made on a grid, so this is
// the only sign of noise there.
func (s *Search) jumpsOnGrid() bool {
	const reach = 8 // steps
	if s.enumeration.continuous || s.task.Formula != nil && s.task.Outputs() == nil {
		return false
	}
	type side struct {
		variable int
		isUp     bool
	}
	best := s.best()
	values := map[side]*[reach]float64{} // the rise at each distance, or 0
	for p := range s.task.Known(0) {
		i := onlyDifference(p.X, best.X)
		if i < 0 || s.task.Step[i] == 0 || !s.merit.Feasible(p) {
			continue
		}
		key := side{i, p.X[i] > best.X[i]}
		if steps := math.Round(math.Abs(p.X[i]-best.X[i]) / s.task.Step[i]); steps >= 1 && steps <= reach {
			if values[key] == nil {
				values[key] = new([reach]float64)
			}
			values[key][int(steps)-1] = p.F - best.F
		}
	}
	ragged := 0
	for _, rises := range values {
		if !slices.IsSorted(slices.DeleteFunc(rises[:], func(rise float64) bool { return rise == 0 })) {
			ragged++
		}
	}
	return ragged >= 2
}

// onlyDifference returns the one variable in which two points differ, or -1.
func onlyDifference(a, b []float64) int {
	only := -1
	for i := range a {
		if a[i] != b[i] && only >= 0 {
			return -1
		} else if a[i] != b[i] {
			only = i
		}
	}
	return only
}
