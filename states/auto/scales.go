package auto

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// A start below this size, and that many times below its scale, is either a small quantity or a way to say "nearly 0".
const (
	smallStart        = 1e-3
	suspiciouslySmall = 20.0
)

// probeSmallScales tells the two apart, by moving each such variable by half its size. Its scale becomes the distance over which
// that slope would double an output, if that is less.
func probeSmallScales(task *states.Task, start *problem.Point, scales []float64) {
	var small []int
	var points []*problem.Point
	for i, v := range start.X {
		if v != 0 && task.Step[i] == 0 && suspiciouslySmall*math.Abs(v) < scales[i] && math.Abs(v) < smallStart {
			p := start.Clone()
			p.X[i] = v + v/2
			if p.X[i] > task.Upper[i] || p.X[i] < task.Lower[i] {
				p.X[i] = v / 2
			}
			small = append(small, i)
			points = append(points, p)
		}
	}
	task.EvaluateAll(points)
	for k, i := range small {
		size := math.Abs(start.X[i])
		scales[i] = linear.Clamp(size/(2*relativeChange(start, points[k])), size, scales[i])
	}
}

// relativeChange returns the largest change of an output from one point to another, relative to its size.
func relativeChange(from, to *problem.Point) float64 {
	if to.Failed() {
		return 1
	}
	relative := func(a, b float64) float64 {
		if a == 0 || b == 0 { // a constraint that binds, which has no size
			return 0
		}
		return math.Abs(a-b) / max(math.Abs(a), math.Abs(b))
	}
	largest := relative(from.F, to.F)
	for k, c := range from.Constraints {
		largest = max(largest, relative(c, to.Constraints[k]))
	}
	return largest
}

// oversized reports whether a far start or a wide box has left x with too few digits. A descent resolves a variable
// to about 1e-8 of its scale, which is too coarse for one that ends 1e4 times smaller.
func oversized(task *states.Task, scales, x []float64) bool {
	const factor = 1e4
	for i, unit := range scales {
		if unit > factor*scale.Unit(task, i, x[i]) {
			return true
		}
	}
	return false
}
