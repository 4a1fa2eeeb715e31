package part

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
)

// A batch of differences is cut into pieces of about this many numbers, so that it takes no n² memory.
const largestBatch = 1 << 17

// Differences evaluates the points that lie a share of its size from at in each of the variables, on the other side
// where a bound is in the way, and shows see those that have a value. It returns the variables of the others.
func (r *Run) Differences(at *problem.Point, variables []int, share float64, see func(i int, beside *problem.Point)) (failed []int) {
	task := r.Task
	rounds := max(1, largestBatch/len(at.X)/task.Jobs)
	for piece := range slices.Chunk(variables, rounds*task.Jobs) {
		if task.Refused() {
			return nil
		}
		points := r.Batch(len(piece))
		for k, i := range piece {
			copy(points[k].X, at.X)
			move := share * max(r.Scales[i], math.Abs(at.X[i]))
			if above, below := task.Upper[i]-at.X[i], at.X[i]-task.Lower[i]; move > above && below > above || -move > below && above > below {
				move = -move
			}
			points[k].X[i] += move
		}
		task.EvaluateAll(points)
		for k, i := range piece {
			if points[k].Failed() {
				failed = append(failed, i)
			} else if points[k].X[i] != at.X[i] {
				see(i, points[k])
			}
		}
	}
	return failed
}
