package cmaes

import (
	"cmp"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
)

// A point that is one standard deviation outside the box in every variable is ranked this many interquartile ranges
// worse. The form is that of Hansen and others (2009); the factor is our own choice.
const boxPenalty = 2.0

// offspring is one point of a generation.
type offspring struct {
	z, y, x []float64     // z ~ N(0, I); y = C^½·z; x is the sample, before the bounds clip it
	point   problem.Point // as evaluated
	fitness float64       // by which it is ranked
}

// generation is the offspring, with the best first once they are sorted.
type generation []*offspring

func newGeneration(n, lambda int) generation {
	g := make(generation, lambda)
	for i := range g {
		g[i] = &offspring{z: make([]float64, n), y: make([]float64, n), x: make([]float64, n)}
	}
	return g
}

// sort orders by fitness. Failed points come last.
func (g generation) sort() {
	slices.SortStableFunc(g, func(a, b *offspring) int {
		if a.point.Failed() != b.point.Failed() {
			return cmp.Compare(a.point.F, b.point.F) // +Inf for the failure
		}
		return cmp.Compare(a.fitness, b.fitness)
	})
}

// valid returns the offspring of a sorted generation that did not fail.
func (g generation) valid() generation {
	if failed := slices.IndexFunc(g, func(o *offspring) bool { return o.point.Failed() }); failed >= 0 {
		return g[:failed]
	}
	return g
}

// quartile returns the best fitness of a sorted generation for k = 0, its median for k = 2, and so on.
func (g generation) quartile(k int) float64 { return g[len(g)*k/4].fitness }

// penaliseOutside adds the penalty for leaving the box to a sorted generation, which is then no longer sorted.
func (g generation) penaliseOutside(space problem.Space, d *distribution, minRange float64) {
	interquartile := max(g.quartile(3)-g.quartile(1), minRange, math.SmallestNonzeroFloat64)
	for _, o := range g {
		squares := 0.0
		for i, v := range o.x {
			if beyond := max(space.Lower[i]-v, v-space.Upper[i]) - space.Step[i]/2; beyond > 0 {
				beyond /= d.deviation(i)
				squares += beyond * beyond
			}
		}
		o.fitness += boxPenalty * interquartile * (squares / float64(len(o.x)))
	}
}
