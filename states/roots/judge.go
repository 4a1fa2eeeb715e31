package roots

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	// At a root a residual is below the first fraction of its rise, or the second if the equation is as rough as that.
	smoothFraction = 1e-6
	roughFraction  = 0.02
	// Two points are one root if they are within this many probes, and no ridge above this fraction of the rise parts them.
	sameRootProbes = 10
	ridgeFraction  = 1e-4
	// An equation is taken to underflow when, at some start, it is not 0 but below this, and below this fraction of its largest value.
	underflowFraction = 1e-7
	// A rise below this is the edge of underflow.
	minRise = 1e-200
)

// judge tells roots from places where the equations are merely small: a flat valley, a tail that never reaches 0.
type judge struct {
	system           *states.Task
	tolerance, probe float64
	plain            bool // the tolerance alone decides: the user has set it, or there is nothing to probe

	probes            []*problem.Point
	variations        []variation // around the point that was probed last
	singular          bool        // whether the Jacobian is singular there
	smallest, largest []float64   // the sizes other than 0 that each residual has had at a start
	between, rounded  problem.Point
}

func newJudge(task *states.Task, settings engine.Settings) judge {
	j := judge{
		system: task, tolerance: usualTolerance, probe: settings.Real("difference_step"), plain: task.Dimension() == 0,
		smallest: slices.Repeat([]float64{math.Inf(1)}, task.Residuals), largest: make([]float64, task.Residuals),
	}
	if !settings.IsAutomatic("root_tolerance") {
		j.tolerance = settings.Real("root_tolerance")
		j.plain = true
	}
	for range probeLines * len(probeOffsets) {
		j.probes = append(j.probes, new(problem.Point))
	}
	return j
}

func (j *judge) noteSizes(p *problem.Point) {
	for k, r := range p.Residuals {
		if size := math.Abs(r); size > 0 {
			j.smallest[k] = min(j.smallest[k], size)
			j.largest[k] = max(j.largest[k], size)
		}
	}
}

// underflows reports whether an equation is flat at a point only because its value has been lost to rounding.
func (j *judge) underflows(variations []variation) bool {
	for k, around := range variations {
		if around.rise < minRise && j.smallest[k] < underflowFraction*min(1, j.largest[k]) {
			return true
		}
	}
	return false
}

// confirms judges the point that was probed last. rounding gives the error that arithmetic alone leaves in a residual.
func (j *judge) confirms(p *problem.Point, rounding func(k int) float64) bool {
	for k, r := range p.Residuals {
		allowed := j.variations[k].allowance(smoothFraction)
		if r*r >= j.tolerance {
			allowed = min(allowed, rounding(k))
		}
		if math.Abs(r) > allowed {
			return false
		}
	}
	return !j.underflows(j.variations)
}

// sameRoot reports whether the root p, which was probed last, is a known one again.
// A multiple root is found only roughly, so it looks between the two.
func (j *judge) sameRoot(known, p *problem.Point) bool {
	if scale.MaxDistanceInBox(j.system, known.X, p.X) > sameRootProbes*j.probe {
		return false
	}
	between := &j.between
	between.X = between.X[:0]
	for i, v := range known.X {
		if j.system.Step[i] > 0 && v != p.X[i] {
			return false
		}
		between.X = append(between.X, v+(p.X[i]-v)/math.Phi) // not the middle, where a third root might be
	}
	if j.singular {
		return true // it may lie in a bent valley, which the straight line would leave
	}
	j.system.Evaluate(between)
	if j.plain && between.F < j.tolerance {
		return true
	}
	for k, r := range between.Residuals {
		if math.Abs(r) > 2*(math.Abs(known.Residuals[k])+math.Abs(p.Residuals[k]))+j.variations[k].allowance(ridgeFraction) {
			return false
		}
	}
	return true // also where it failed: two roots so near across a gap are one edge
}

// round moves p to nearby round numbers if that makes nothing worse, so that a root at 1 or 0 is given as such.
// It tries all the variables to a few digits, which suits a multiple root, and then those that are all but round.
func (j *judge) round(p *problem.Point) {
	const digits = 4
	for _, farthest := range []float64{1e-4, 1e-7, 1e-14} {
		rounded := &j.rounded
		rounded.X = append(rounded.X[:0], p.X...)
		for i, v := range p.X {
			size := scale.SizeInBox(j.system, i, v)
			scale := math.Pow10(digits - int(math.Ceil(math.Log10(size))))
			if whole := math.Round(v*scale) / scale; math.Abs(whole-v) <= farthest*size {
				rounded.X[i] = whole
			}
		}
		if slices.Equal(rounded.X, p.X) {
			return
		}
		j.system.Evaluate(rounded)
		if j.noWorse(rounded, p) && j.sameRoot(rounded, p) {
			p.Set(rounded)
			return
		}
	}
}

// noWorse looks at each residual too, since their sum does not see an equation in much smaller units than the rest.
func (j *judge) noWorse(moved, p *problem.Point) bool {
	const unnoticed = 1e-11 // of the rise
	for k, r := range moved.Residuals {
		if math.Abs(r) > math.Abs(p.Residuals[k])+unnoticed*j.variations[k].rise {
			return false
		}
	}
	return moved.F <= p.F && moved.Violation <= j.system.Tolerance
}
