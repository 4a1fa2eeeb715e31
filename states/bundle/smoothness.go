package bundle

import (
	"math"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/part"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// These values are our own choice.
const (
	// The first cut is made this many radii from the start, which may well be on a kink.
	firstOffset = 0.1
	// At three points this far apart, relative to each variable's size, the second difference of each output must be
	// below a fraction of the first, give or take its rounding.
	testSpacing         = 1e-7
	maxSecondDifference = 0.01
	rounding            = 1e-15
	// The test is tried this often, each time four times nearer, while its points fail.
	maxTests = 6
)

// collinearPoints returns a random point about that far from the centre, and two just beside it on the way back.
func collinearPoints(run *part.Run, frame merit.Frame, distance float64) []*problem.Point {
	points := run.Batch(3)
	centre := run.Point.X
	direction := linear.Gaussian(make([]float64, len(frame.Inverse)), run.Task.Random)
	first := frame.Place(points[0].X, centre, distance/math.Sqrt(float64(len(direction))), direction)
	run.Mirror(first, centre)
	t := testSpacing / max(scale.MaxDistance(first, centre, run.Scales), 2*testSpacing)
	for i, v := range first {
		points[1].X[i] = v + t*(centre[i]-v)
		points[2].X[i] = v + 2*t*(centre[i]-v)
	}
	return points
}

// smoothness reports whether the outputs at three such points are too noisy for finite differences, or all constant.
func smoothness(points []*problem.Point) (noisy, flat bool) {
	flat = true
	for o := range 1 + len(points[0].Constraints) {
		a := points[0].Output(o)
		b := points[1].Output(o)
		c := points[2].Output(o)
		flat = flat && a == c
		noisy = noisy || !(math.Abs((c-b)-(b-a)) <= maxSecondDifference*math.Abs(c-a)+rounding*math.Abs(b))
	}
	return noisy, flat
}
