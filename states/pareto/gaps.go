package pareto

import (
	"cmp"
	"math"
	"slices"
)

const (
	// The number of gaps grows as a power of the front's size, so beyond this many the less promising half is dropped.
	maxGaps = 2048
	// Each try multiplies a gap's weight by this, so that a true hole in the front is tried ever less often.
	weightDecay = 0.3
	// New gaps have the full weight if the point that made them gained this fraction of the old one's size.
	fullGain = 1.0 / 3
)

// gap is a local upper bound (Klamroth, Lacour and Vanderpooten, 2015): a corner in the space of the objectives below
// which no known point lies. A point joins the front exactly if it is below some gap's corner in every objective.
type gap struct {
	corner   []float64 // +Inf in an objective in which nothing limits it
	defining []*sample // for each objective, the point of the front that sets the corner there, or nil
	size     float64   // the hypervolume that a point in its middle would add
	weight   float64   // the fraction of that which a try is expected to gain
	tries    int
}

func (g *gap) promise() float64 { return g.size * g.weight }

// contains reports whether the values are nowhere above the corner. A tie counts in favour of the newer point, which
// keeps the gaps right when points share a value.
func (g *gap) contains(values []float64) bool {
	for j, v := range values {
		if v > g.corner[j] {
			return false
		}
	}
	return true
}

// neighbours returns the points of the front that define the gap.
func (g *gap) neighbours() []*sample {
	return slices.DeleteFunc(slices.Clone(g.defining), func(p *sample) bool { return p == nil })
}

// keepsSide reports whether lowering the corner to v in objective j leaves a gap that lies inside no other.
func (g *gap) keepsSide(j int, v float64) bool {
	for k, p := range g.defining {
		if k != j && p != nil && p.Objectives[j] >= v {
			return false
		}
	}
	return true
}

// lowered returns the part of the gap that is below a point in objective j, given what that point gained in it.
func (g *gap) lowered(j int, p *sample, gain float64) *gap {
	part := &gap{corner: slices.Clone(g.corner), defining: slices.Clone(g.defining), weight: 1}
	part.corner[j] = p.Objectives[j]
	part.defining[j] = p
	if gain < fullGain*g.size {
		part.weight = max(g.weight, gain/(fullGain*g.size))
		part.tries = g.tries
	}
	return part
}

// gaps together cover all that the front does not dominate, but for those that were dropped.
type gaps []*gap

// gapsOf returns the gaps of a front, all with the full weight.
func gapsOf(front []*sample, u *units) gaps {
	m := len(u.width)
	all := gaps{{corner: slices.Repeat([]float64{math.Inf(1)}, m), defining: make([]*sample, m), weight: 1}}
	for _, p := range front {
		all.split(p, u)
	}
	return all
}

// split replaces each gap that contains a new point of the front by the gaps around that point. It returns the most
// that the point gained in any of them. A gap that gave little passes its low weight on.
func (all *gaps) split(p *sample, u *units) (most float64) {
	var parts gaps
	*all = slices.DeleteFunc(*all, func(g *gap) bool {
		if !g.contains(p.Objectives) {
			return false
		}
		gain := u.gain(g, p.Objectives)
		most = max(most, gain)
		for j, v := range p.Objectives {
			if g.keepsSide(j, v) {
				part := g.lowered(j, p, gain)
				part.size = u.size(part)
				parts = append(parts, part)
			}
		}
		return true
	})
	*all = append(*all, parts...)
	if len(*all) > maxGaps {
		slices.SortStableFunc(*all, func(a, b *gap) int { return cmp.Compare(b.promise(), a.promise()) })
		*all = slices.Delete(*all, maxGaps/2, len(*all))
	}
	return most
}

// best returns the gap that promises most.
func (all gaps) best() *gap {
	best := all[0]
	for _, g := range all {
		if g.promise() > best.promise() {
			best = g
		}
	}
	return best
}
