package problem

import "math"

// Point is one evaluation. The gate reuses the slices that it finds here, so [Point.Clone] what you keep.
type Point struct {
	X           []float64
	F           float64   // to be minimised, also when the user maximises; +Inf if the evaluation failed
	Objectives  []float64 // all of several, to be minimised, of which F is the first; empty with one, or if it failed
	Constraints []float64 // the inequalities, then the equalities; empty if the evaluation failed
	Residuals   []float64 // of a system of equations; empty if the evaluation failed
	Violation   float64   // the largest of any one constraint; +Inf if the evaluation failed
	Raw         []float64 // the measurement's own outputs, if there is a formula above it; empty if the evaluation failed
}

// Failed reports whether the point has no value.
func (p *Point) Failed() bool { return math.IsInf(p.F, 1) }

// Output returns output k of a point that has not failed: 0 is F, and the constraints and the residuals follow.
func (p *Point) Output(k int) float64 {
	switch {
	case k == 0:
		return p.F
	case k <= len(p.Constraints):
		return p.Constraints[k-1]
	}
	return p.Residuals[k-1-len(p.Constraints)]
}

// Fail marks the point as having no value.
func (p *Point) Fail() {
	p.F = math.Inf(1)
	p.Violation = math.Inf(1)
	p.Objectives = p.Objectives[:0]
	p.Constraints = p.Constraints[:0]
	p.Residuals = p.Residuals[:0]
	p.Raw = p.Raw[:0]
}

// Set copies another point into this one's own memory.
func (p *Point) Set(other *Point) {
	p.X = append(p.X[:0], other.X...)
	p.F = other.F
	p.Violation = other.Violation
	p.Objectives = append(p.Objectives[:0], other.Objectives...)
	p.Constraints = append(p.Constraints[:0], other.Constraints...)
	p.Residuals = append(p.Residuals[:0], other.Residuals...)
	p.Raw = append(p.Raw[:0], other.Raw...)
}

// Clone returns a copy that shares no memory with the point.
func (p *Point) Clone() *Point {
	clone := new(Point)
	clone.Set(p)
	return clone
}

// Beats reports whether p is a better answer than other: lower among feasible points, else less violating.
// Violations up to the tolerance count as feasible. A tie is not better.
func (p *Point) Beats(other *Point, tolerance float64) bool {
	if p.Violation <= tolerance && other.Violation <= tolerance || p.Violation == other.Violation {
		return p.F < other.F
	}
	return p.Violation < other.Violation
}
