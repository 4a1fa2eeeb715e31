package derivative

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// gradientStep, near the square root of the roundoff, is the relative step between two exact gradients.
const gradientStep = 1.5e-8

// term asks for a multiple of an output's Hessian to be added to a sum.
type term struct {
	output int
	weight float64
	sum    linear.Matrix
}

// Second sets each matrix to the Hessian of the output with its index. It must follow [Source.First], and reports
// whether all are finite.
func (s *Source) Second(iterate *Iterate, hessians ...linear.Matrix) bool {
	terms := make([]term, len(hessians))
	for output, hessian := range hessians {
		hessian.Clear()
		terms[output] = term{output, 1, hessian}
	}
	return s.addHessians(iterate, terms) && !slices.ContainsFunc(hessians, func(m linear.Matrix) bool { return !m.Finite() })
}

// Weighted is [Source.Second] for a weighted sum of the outputs, which needs no matrix for each.
func (s *Source) Weighted(iterate *Iterate, weights []float64, sum linear.Matrix) bool {
	sum.Clear()
	terms := make([]term, 0, len(weights))
	for output, weight := range weights {
		if weight != 0 {
			terms = append(terms, term{output, weight, sum})
		}
	}
	return s.addHessians(iterate, terms) && sum.Finite()
}

func (s *Source) addHessians(iterate *Iterate, terms []term) bool {
	s.hessians++
	if s.hessian == nil {
		s.entries = make([]float64, len(iterate.X)*len(iterate.X))
		s.hessian = linear.Reshape(s.entries, len(iterate.X), len(iterate.X))
	}
	var missing []term
	for _, t := range terms {
		switch {
		case t.output < len(s.exact.Linear) && s.exact.Linear[t.output]:
		case call(s.exact.Hessian, t.output, iterate.X, s.entries):
			s.usedExact = true
			t.sum.AddScaled(t.weight, s.hessian)
		case s.hessianFromGradients(iterate, t.output, s.hessian):
			s.usedDifferences = true
			t.sum.AddScaled(t.weight, s.hessian)
		default:
			missing = append(missing, t)
		}
	}
	return missing == nil || s.addHessiansFromValues(iterate, missing)
}

// hessianFromGradients takes differences of exact gradients, which costs no evaluation.
func (s *Source) hessianFromGradients(iterate *Iterate, output int, hessian linear.Matrix) bool {
	if s.exact.Gradient == nil || iterate.sampled {
		return false
	}
	x := slices.Clone(iterate.X)
	for i, centre := range iterate.X {
		row := hessian[i]
		h := gradientStep * s.size(i, centre)
		reach := func(offset float64) bool {
			x[i] = centre + offset
			return s.allows(i, x[i]) && call(s.exact.Gradient, output, x, row)
		}
		if !reach(h) && !reach(-h) {
			return false
		}
		for j, slope := range iterate.Jacobian[output] {
			row[j] = (row[j] - slope) / (x[i] - centre)
		}
		for j := range i {
			row[j] = (row[j] + hessian[j][i]) / 2
			hessian[j][i] = row[j]
		}
		x[i] = centre
	}
	return hessian.Finite()
}

// corner is a point that differs from the centre in two variables.
type corner struct {
	i, j int
	done bool
}

// addHessiansFromValues takes the diagonals from the stencil, and needs one more point for each pair of variables.
// Where that fails it tries the pair's three other corners.
func (s *Source) addHessiansFromValues(iterate *Iterate, terms []term) bool {
	if !s.sample(iterate) {
		return false
	}
	var corners []corner
	for i, centre := range iterate.X {
		for _, t := range terms {
			_, curvature := iterate.stencil[i].parabola(centre, t.output)
			t.sum[i][i] += t.weight * curvature
		}
		for j := range i {
			corners = append(corners, corner{i: i, j: j})
		}
	}
	for _, sides := range [...][2]int{{0, 0}, {1, 1}, {0, 1}, {1, 0}} {
		s.visitCorners(iterate, terms, corners, sides[0], sides[1])
		corners = slices.DeleteFunc(corners, func(c corner) bool { return c.done })
	}
	return len(corners) == 0
}

func (s *Source) visitCorners(iterate *Iterate, terms []term, corners []corner, sideI, sideJ int) {
	axes := iterate.stencil
	move := func(k int, x []float64) {
		i := corners[k].i
		j := corners[k].j
		x[i] = axes[i].at[sideI]
		x[j] = axes[j].at[sideJ]
	}
	s.evaluate(iterate, len(corners), move, func(k int, p *problem.Point) {
		i := corners[k].i
		j := corners[k].j
		area := (axes[i].at[sideI] - iterate.X[i]) * (axes[j].at[sideJ] - iterate.X[j])
		for _, t := range terms {
			change := p.Output(t.output) - iterate.Output(t.output)
			mixed := (change - axes[i].change[sideI][t.output] - axes[j].change[sideJ][t.output]) / area
			t.sum[i][j] += t.weight * mixed
			t.sum[j][i] += t.weight * mixed
		}
		corners[k].done = true
	})
}
