package problem

import (
	"iter"
	"slices"

	"github.com/fsmrun/fsmrun/problem/front"
)

// The sample that is kept of a function that is not costly has at most this many points, and about this many numbers.
const (
	maxSamplePoints  = 1 << 13
	maxSampleNumbers = 1 << 18
	minSamplePoints  = 8
)

// openArchive decides how much the gate remembers.
func (g *Gate) openArchive() {
	variables := len(g.space.Start)
	g.archive = NewArchive(variables, g.box.RawOutputs())
	g.caching = g.rules.Cache || g.box.Costly || g.sampling != nil || g.flights != nil
	g.sampleSize = max(minSamplePoints, min(maxSamplePoints, maxSampleNumbers/g.archive.width()))
	if g.rules.SmallSample && !g.caching {
		g.sampleSize = min(g.sampleSize, 16+8*variables)
		g.archive.reserve(g.sampleSize)
	}
}

func (g *Gate) remember(x []float64, c *call) {
	switch held := len(g.archive.entries); {
	case g.caching:
	case held >= g.sampleSize:
		g.archive.thin(g.best.X)
	case 4*held > g.sampleSize:
		g.archive.reserve(g.sampleSize - held) // doubling would overshoot
	}
	g.archive.add(x, c.raw, c.measureFailure, c.Call)
}

// Archive returns the measurements of earlier runs that the gate was given, and then those of this run so far. It has
// them all if the black box is costly or cached, and otherwise a bounded sample that includes the best point.
// Only the gate may add to it.
func (g *Gate) Archive() *Archive { return g.archive }

// Outputs returns the names of the raw outputs, or nil if the black box has no formula.
func (g *Gate) Outputs() []string { return g.split.Outputs }

// Reuse gives the gate the measurements of earlier runs, before its first evaluation. Asking for one of them is free,
// and the best of them is the best point so far. Spent of them count as evaluations of this run.
func (g *Gate) Reuse(earlier *Archive, spent int) {
	before := g.archive.Len()
	g.Adopt(earlier)
	g.counts.Reused += g.archive.Len() - before
	spent = min(spent, g.EvaluationsLeft())
	g.counts.Evaluations += spent
	g.counts.Requests += spent
	g.closeIfOnTarget()
}

// Adopt adds measurements to the archive and lets them compete for the best point, but counts nothing.
func (g *Gate) Adopt(measured *Archive) {
	g.caching = true
	g.archive.reserve(measured.Len())
	for m := range measured.Since(0) {
		g.archive.Add(m)
	}
	g.best.Fail() // since its measurement may have been replaced
	g.front = front.Set[*Point]{}
	for p := range g.Known(0) {
		g.observe(p)
		g.rank(p)
	}
}

// Known yields the archive's points after a mark (see [Archive.Since]), scored by today's formula. It includes those
// that failed, and leaves out those that are not within today's bounds and on today's grid. It evaluates nothing, and
// yields the same Point each time, so clone what you keep. Do not evaluate during the loop.
func (g *Gate) Known(mark int) iter.Seq[*Point] { return g.Scored(g.archive, mark) }

// Scored is [Gate.Known] for any archive of the same measurement.
func (g *Gate) Scored(archive *Archive, mark int) iter.Seq[*Point] {
	return func(yield func(*Point) bool) {
		var p Point
		for m := range archive.Since(mark) {
			p.X = append(p.X[:0], m.X...)
			if !g.space.Snap(p.X) || !slices.Equal(p.X, m.X) {
				continue
			}
			_ = g.Score(&p, m.Raw) // the point shows that it failed
			if archive != g.archive {
				g.observe(&p)
			}
			if !yield(&p) {
				return
			}
		}
	}
}

// Score fills in p as if the measurement at p.X had given these raw outputs, and says why if the point then has no
// value. It is free: nothing is measured, counted or remembered, and p.X may lie anywhere.
// Without raw outputs, p just fails.
func (g *Gate) Score(p *Point, raw []float64) error {
	if raw == nil {
		p.Fail()
		return nil
	}
	y := raw
	if g.split.Formula != nil {
		y = g.scored
	}
	err := g.split.apply(p.X, raw, y)
	if err != nil {
		p.Fail()
		return err
	}
	g.fill(p, raw, y)
	return nil
}

// observe lets the tolerances learn from a point that another run measured, and judges it as that run did.
func (g *Gate) observe(p *Point) {
	if !p.Failed() {
		g.tolerances.observe(p.X, p.Constraints)
		p.Violation = g.tolerances.violation(p.X, p.Constraints)
	}
}

// fill spreads the outputs of a point that has a value over p.
func (g *Gate) fill(p *Point, raw, y []float64) {
	constraints := g.box.Inequalities + g.box.Equalities
	p.F = g.sign * y[0]
	p.Constraints = append(p.Constraints[:0], y[1:1+constraints]...)
	p.Residuals = append(p.Residuals[:0], y[1+constraints:][:g.box.Residuals]...)
	g.fillObjectives(p, y)
	p.Raw = append(p.Raw[:0], raw[:len(g.split.Outputs)]...)
	p.Violation = g.tolerances.violation(p.X, p.Constraints)
}
