package pareto

import (
	"cmp"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// A fit chooses among this many of the latest points, and 4 more for each variable.
	recentPoints = 160
	// The points of a fit are at least this fraction of their distance from the centre apart, so that the many points
	// along the front do not crowd out the few beside it, which give the models their slopes across it.
	minSpread = 0.3
	// A point nearer to the centre than this many radii adds little but noise.
	minDistance = 0.02
)

// sample is an evaluated point that has a value.
type sample struct {
	problem.Point
	radius float64   // how far models around it have proved right
	near   []*sample // points that are worth considering for a fit around it
	joined bool      // it joined the front when it was evaluated
	gain   float64   // the hypervolume that it added then, at least

	scaled  []float64 // X over the scales
	version int       // of those scales
	visit   int       // the last choice of points that considered it
}

// points finds those near a centre in a time that does not grow with the run, as each remembers its neighbours.
type points struct {
	scales  []float64 // the unit of each variable in all distances and radii
	version int       // counts the changes to them
	recent  []*sample
	tried   map[uint64]bool // by a hash of X

	visit      int
	candidates []candidate
}

type candidate struct {
	*sample
	distance float64
}

func newPoints(scales []float64) points {
	return points{scales: slices.Clone(scales), version: 1, tried: map[uint64]bool{}}
}

// claim notes that x is evaluated or planned, and reports whether it is new. The archive cannot say so: it knows
// nothing of a batch that is being planned, and forgets old points of a cheap function.
func (ps *points) claim(x []float64) bool {
	hash := uint64(0)
	for _, v := range x {
		hash = (hash ^ math.Float64bits(v)) * 0x9e3779b97f4a7c15
		hash ^= hash >> 29
	}
	isNew := !ps.tried[hash]
	ps.tried[hash] = true
	return isNew
}

func (ps *points) add(p *problem.Point) *sample {
	kept := &sample{Point: *p.Clone(), radius: firstRadius}
	kept.Residuals = kept.Objectives[1:] // which is where a surrogate looks for further outputs
	first := max(0, len(ps.recent)+1-recentPoints-4*len(p.X))
	ps.recent = append(ps.recent[first:], kept)
	return kept
}

// at returns a point's variables in the present scales.
func (ps *points) at(p *sample) []float64 {
	if p.version != ps.version {
		p.version = ps.version
		p.scaled = linear.Resize(p.scaled, len(p.X))
		for i, v := range p.X {
			p.scaled[i] = v / ps.scales[i]
		}
	}
	return p.scaled
}

// around returns up to count well-spread points near the centre: recent ones, and those that it and the others know of.
func (ps *points) around(centre *sample, others []*sample, radius float64, count int) (chosen []*sample) {
	ps.visit++
	centre.visit = ps.visit
	ps.candidates = ps.candidates[:0]
	ps.consider(centre, ps.recent)
	ps.consider(centre, centre.near)
	ps.consider(centre, others)
	for _, other := range others {
		ps.consider(centre, other.near)
	}
	slices.SortFunc(ps.candidates, func(a, b candidate) int { return cmp.Compare(a.distance, b.distance) })
	for _, c := range ps.candidates {
		if len(chosen) < count && c.distance > minDistance*radius && standsApart(c.sample, chosen, minSpread*c.distance) {
			chosen = append(chosen, c.sample)
		}
	}
	return chosen
}

func (ps *points) consider(centre *sample, samples []*sample) {
	for _, p := range samples {
		if p.visit != ps.visit {
			p.visit = ps.visit
			ps.candidates = append(ps.candidates, candidate{p, linear.Distance(ps.at(p), ps.at(centre))})
		}
	}
}

func standsApart(p *sample, chosen []*sample, distance float64) bool {
	for _, other := range slices.Backward(chosen) { // the latest are the likeliest to be near
		if linear.Distance(p.scaled, other.scaled) <= distance {
			return false
		}
	}
	return true
}
