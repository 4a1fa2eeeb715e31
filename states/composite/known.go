package composite

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
)

// A point serves the models of a radius if it is within reach of the centre, and apart from it and from the others.
// Both are in radii.
const (
	knownReach = 4.0
	knownApart = 0.03
)

// knownAround returns, for each radius, copies of the latest points that have been paid for and serve models around x.
func knownAround(task *states.Task, x []float64, frame merit.Frame, radii ...float64) [][]*problem.Point {
	points := make([][]*problem.Point, len(radii))
	offsets := make([][][]float64, len(radii))
	offset := make([]float64, len(x))
	for p := range task.Known(0) {
		distance := linear.Norm(frame.Offset(offset, p.X, x))
		for k, radius := range radii {
			isClose := func(other []float64) bool { return linear.Distance(offset, other) < knownApart*radius }
			if p.Failed() || distance > knownReach*radius || distance < knownApart*radius || slices.ContainsFunc(offsets[k], isClose) {
				continue
			}
			oldest := max(0, len(points[k])+1-surrogate.Capacity(len(x)))
			points[k] = append(points[k][oldest:], p.Clone())
			offsets[k] = append(offsets[k][oldest:], slices.Clone(offset))
		}
	}
	return points
}
