package trust

import "math"

// The thresholds 0.1 and 0.7 and the snap to the resolution are NEWUOA's (Powell, 2006). The other factors were tuned
// on the smooth and constrained classes.
const (
	// FairRatio is the ratio of the actual reduction to the predicted one above which a step counts as a success.
	FairRatio  = 0.1
	goodRatio  = 0.7
	exactRatio = 0.03 // the distance from 1 within which the models count as exact
	// Growth is the radius after a good step, in lengths of that step.
	Growth      = 2.5
	exactGrowth = 6.0
	maxShrink   = 0.1
	// A radius within this factor of the resolution becomes the resolution.
	nearResolution = 1.5
	// The resolution follows a radius that has grown, at this fraction of it.
	minResolution = 0.01
	// The first radius after the resolution is lowered, in the new resolution.
	firstRadius = 5.0 / 3
)

// Region is the size of a trust region.
type Region struct {
	Radius     float64 // Powell's Δ: how far the models are trusted
	Resolution float64 // Powell's ρ: the least radius for now
}

// NewRegion returns a region whose radius is its resolution.
func NewRegion(radius float64) Region { return Region{radius, radius} }

// AtResolution reports whether the radius is as small as it may be for now.
func (r *Region) AtResolution() bool { return r.Radius <= r.Resolution }

// Resize sets the radius after a step of that length, by the ratio of its actual reduction to the predicted one.
// It reports whether the radius has grown so far that it raised the resolution.
func (r *Region) Resize(ratio, length float64) (raised bool) {
	switch {
	case math.Abs(ratio-1) < exactRatio:
		r.Radius = max(r.Radius/2, exactGrowth*length)
	case ratio > goodRatio:
		r.Radius = max(r.Radius/2, Growth*length)
	case ratio > FairRatio:
		r.Radius = max(r.Radius/2, length)
	default:
		r.Radius = max(min(r.Radius/2, length), r.Radius*maxShrink)
	}
	if !(r.Radius >= nearResolution*r.Resolution) {
		r.Radius = r.Resolution
	}
	raised = minResolution*r.Radius > r.Resolution
	if raised {
		r.Resolution = minResolution * r.Radius
	}
	return raised
}

// Shrink multiplies the radius by a factor, but keeps it at least at the resolution.
func (r *Region) Shrink(factor float64) { r.Radius = max(r.Resolution, r.Radius*factor) }

// Collapse shrinks the radius as fast as it may, after the models' best step turned out too short to try.
func (r *Region) Collapse() { r.Shrink(maxShrink) }

// Refine multiplies the resolution by a factor below 1, and starts a little above it.
func (r *Region) Refine(factor float64) {
	r.Resolution *= factor
	r.Radius = firstRadius * r.Resolution
}
