package roots

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const probeLines = 3

// The probes on a line through a point lie at these multiples of one change. The first two are ahead of the point.
var probeOffsets = [...]float64{1, 0.5, -0.5, -1}

// variation is how one residual behaves around a point.
type variation struct {
	rise      float64 // its change a probe away, on the side where that is less
	roughness float64 // what is not smooth in it: noise, rounding or a kink
}

// allowance is a fraction of the rise, with room for the roughness.
func (r variation) allowance(fraction float64) float64 {
	return min(fraction*r.rise+r.roughness, roughFraction*r.rise)
}

// probeAround probes along a few random lines through p, and returns the most that each residual shows on any.
func (j *judge) probeAround(p *problem.Point) []variation {
	lines := slices.Collect(slices.Chunk(j.probes, len(probeOffsets)))
	var oneSided [probeLines]bool
	for k, line := range lines {
		oneSided[k] = !j.lay(line, p.X)
	}
	j.system.EvaluateAll(j.probes)
	variations := make([]variation, len(p.Residuals))
	for k, line := range lines {
		for row, centre := range p.Residuals {
			seen := variationAlong(line, oneSided[k], row, centre)
			largest := &variations[row]
			largest.rise = max(largest.rise, seen.rise)
			largest.roughness = max(largest.roughness, seen.roughness)
		}
	}
	return variations
}

// lay puts the probes of a line in a random direction, and reports whether those behind x are inside the box too.
func (j *judge) lay(line []*problem.Point, x []float64) (fits bool) {
	fits = true
	for i, v := range x {
		change := j.randomChange(i, v)
		fits = fits && v-change >= j.system.Lower[i] && v-change <= j.system.Upper[i]
		for k, probe := range line {
			probe.X = append(probe.X[:i], v+probeOffsets[k]*change)
		}
	}
	return fits
}

// randomChange returns a probe's move of variable i, which leads into the box.
func (j *judge) randomChange(i int, v float64) float64 {
	random := j.system.Random
	change := j.probe * scale.SizeInBox(j.system, i, v) * (0.5 + random.Float64())
	if step := j.system.Step[i]; step > 0 {
		change = 2 * step * float64(1+random.IntN(3))
	}
	if v+change > j.system.Upper[i] || v-change >= j.system.Lower[i] && random.IntN(2) == 0 {
		return -change
	}
	return change
}

// variationAlong reads one residual off a line. Where a bound or a failure blocks a side, nothing says that it is smooth.
func variationAlong(line []*problem.Point, oneSided bool, row int, centre float64) variation {
	var change [len(probeOffsets)]float64
	for k, probe := range line {
		change[k] = math.Inf(1)
		if !probe.Failed() && (!oneSided || probeOffsets[k] > 0) {
			change[k] = probe.Residuals[row] - centre
		}
	}
	rise := min(math.Abs(change[0]), math.Abs(change[3]))
	if math.IsInf(rise, 1) {
		return variation{}
	}
	if fourthDifference := math.Abs(change[0] - 4*change[1] - 4*change[2] + change[3]); fourthDifference < rise {
		return variation{rise, fourthDifference}
	}
	return variation{rise, rise}
}
