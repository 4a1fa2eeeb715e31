package pareto

import (
	"math"

	"github.com/fsmrun/fsmrun/problem/front"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	// A side of a gap counts as at least this fraction of its longest side. A gap beyond the end of the front, which
	// one point defines, has sides of length 0 and gets the second fraction.
	minSide    = 0.01
	minEndSide = 0.05
	// The ranges are measured again when the run has grown by this fraction, since that reads the whole front.
	unitsGrowth = 0.05
	// Early on, the front may be one short piece of the true one. So a range counts as up to maxWidening times itself,
	// toward that fraction of the spread of all values. This halves after every so many times n+1 trials.
	maxWidening      = 10
	wideningFraction = 0.5
	wideningHalfLife = 10
)

// units are the lowest value and the range of each objective on the front.
type units struct{ ideal, width []float64 }

// limit returns the value of objective j above which a point is of no interest: the nadir plus one whole range.
func (u *units) limit(j int) float64 { return u.ideal[j] + 2*u.width[j] }

// goal returns the gap's corner within the limits, and how far below it the mean of the defining points lies.
func (u *units) goal(g *gap) goal {
	neighbours := g.neighbours()
	corner := make([]float64, len(g.corner))
	sides := make([]float64, len(g.corner))
	longest := 1e-9 // for a gap that is wholly beyond the limits
	for j := range corner {
		corner[j] = min(g.corner[j], u.limit(j))
		for _, p := range neighbours {
			sides[j] += max(corner[j]-p.Objectives[j], 0) / float64(len(neighbours))
		}
		longest = max(longest, sides[j]/u.width[j])
	}
	least := minSide * longest
	if len(neighbours) == 1 {
		least = minEndSide * longest
	}
	for j, width := range u.width {
		sides[j] = max(sides[j], least*width)
	}
	return goal{corner, sides}
}

// goalAbove returns the goal of bettering a point, whose corner is that fraction of each range above it.
func (u *units) goalAbove(p *sample, fraction float64) goal {
	sides := linear.Scale(make([]float64, len(u.width)), fraction, u.width)
	return goal{linear.Sum(make([]float64, len(sides)), p.Objectives, 1, sides), sides}
}

// size returns the hypervolume that a point in the middle of the gap would add.
func (u *units) size(g *gap) float64 {
	size := 1.0
	for j, side := range u.goal(g).sides {
		size *= side / u.width[j]
	}
	return size
}

// gain returns the volume between a point and the corner of a gap that contains it.
func (u *units) gain(g *gap, values []float64) float64 {
	gain := 1.0
	for j, v := range values {
		gain *= linear.Clamp((min(g.corner[j], u.limit(j))-v)/u.width[j], 0, 1e30)
	}
	return gain
}

// updateGaps measures the ranges and the gaps' sizes when that is due. If there are no gaps, it finds them afresh.
func (s *Search) updateGaps() {
	p := &s.progress
	if p.trials < p.unitsDue && len(s.gaps) > 0 {
		return
	}
	p.unitsDue = p.trials + 1 + int(unitsGrowth*float64(min(p.trials, 4*len(s.front.Items()))))
	s.measureUnits()
	if len(s.gaps) == 0 {
		s.gaps = gapsOf(s.front.Items(), &s.units)
	}
	for _, g := range s.gaps {
		g.size = s.units.size(g)
	}
}

func (s *Search) measureUnits() {
	p := &s.progress
	ideal, nadir := front.UsefulExtent(s.front.Values())
	fading := math.Exp2(-float64(p.trials) / float64(wideningHalfLife*(len(s.spans)+1)))
	s.units = units{ideal, make([]float64, len(ideal))}
	for j, v := range ideal {
		width := nadir[j] - v
		if width <= p.negligible(j, v) {
			width = p.spread(j, v)
		}
		width = max(width, fading*min(maxWidening*width, wideningFraction*(p.highest[j]-p.lowest[j])))
		s.units.width[j] = linear.Clamp(width, 1/scale.MaxUnit, scale.MaxUnit)
	}
}
