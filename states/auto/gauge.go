package auto

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// A start below this size, and that many times below its scale, is either a small quantity or a way to say "nearly 0".
const (
	smallStart        = 1e-3
	suspiciouslySmall = 20.0
)

// gauge tells the two apart, by moving each such variable by half its size. Its scale becomes the distance over which
// that slope would double an output, if that is less.
func (s *Search) gauge(start *problem.Point) {
	var small []int
	var points []*problem.Point
	for i, v := range start.X {
		if v != 0 && s.task.Step[i] == 0 && suspiciouslySmall*math.Abs(v) < s.scales[i] && math.Abs(v) < smallStart {
			p := start.Clone()
			p.X[i] = v + v/2
			if p.X[i] > s.task.Upper[i] || p.X[i] < s.task.Lower[i] {
				p.X[i] = v / 2
			}
			small = append(small, i)
			points = append(points, p)
		}
	}
	s.task.EvaluateAll(points)
	for k, i := range small {
		size := math.Abs(start.X[i])
		s.scales[i] = linear.Clamp(size/(2*relativeChange(start, points[k])), size, s.scales[i])
	}
}

// relativeChange returns the largest change of an output from one point to another, as a share of its size.
func relativeChange(from, to *problem.Point) float64 {
	if to.Failed() {
		return 1
	}
	share := func(a, b float64) float64 {
		if a == 0 || b == 0 { // a constraint that binds, which has no size
			return 0
		}
		return math.Abs(a-b) / max(math.Abs(a), math.Abs(b))
	}
	largest := share(from.F, to.F)
	for k, c := range from.Constraints {
		largest = max(largest, share(c, to.Constraints[k]))
	}
	return largest
}
