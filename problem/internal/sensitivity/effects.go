package sensitivity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// The most variables for a fit by a quadratic, and by a plane.
	maxForQuadratic = 16
	maxForPlane     = 200
	// An effect is reported if it is right to about this share.
	effectAccuracy = 0.2
	// A fit agrees that a variable has no effect if it bounds that by this share of the largest.
	negligibleEffect = 1e-3
)

// Effects estimates the change in f when each variable alone makes its move. It fits planes and quadratics to the
// points at several distances, and takes each effect from the fit that is surest of it.
func (s *Sample) Effects(moves []float64, pairs *Pairs) []float64 {
	best := slices.Repeat([]estimate{undetermined}, len(moves))
	moving := s.moving()
	fitted := 0
	for _, nearest := range []float64{1e-5, 1e-4, 1e-3, 1e-2} {
		near := s.beyond(nearest)
		if len(near) == fitted {
			continue
		}
		fitted = len(near)
		if len(moving) <= maxForPlane {
			s.refine(best, moves, polynomial{moving, 1}, near)
		}
		if len(moving) <= maxForQuadratic {
			s.refine(best, moves, polynomial{moving, 2}, near)
		}
	}
	effects := unknowns(len(moves))
	largest := 0.0
	for i, e := range best {
		if e.within(effectAccuracy) && e.value != 0 {
			effects[i] = e.value
			largest = max(largest, math.Abs(e.value))
		}
	}
	for i, e := range best {
		ties := pairs.ties(i)
		isNegligible := math.Abs(e.value)+e.spread <= negligibleEffect*largest
		if ties > 0 && isNegligible || ties > 1 && math.IsNaN(effects[i]) {
			effects[i] = 0
		}
	}
	return effects
}

// moving returns the variables in which some point differs from the answer.
func (s *Sample) moving() (variables []int) {
	for i := range s.x {
		if slices.ContainsFunc(s.beyond(0), func(n neighbour) bool { return n.move[i] != 0 }) {
			variables = append(variables, i)
		}
	}
	return variables
}

// refine fits the polynomial to the first of the points, and keeps the estimates that are better.
func (s *Sample) refine(best []estimate, moves []float64, p polynomial, near []neighbour) {
	move := make([]float64, len(s.x))
	terms := p.size()
	if terms == 0 || len(near) < terms+terms/4+3 {
		return
	}
	var rows [][]float64
	for _, n := range near[:min(len(near), 2*terms+4)] {
		row := append(p.terms(n.move), n.f)
		floats.Scale(1/p.remainder(n.distance), row)
		rows = append(rows, row)
	}
	fit := regress(rows)
	for _, i := range p.variables {
		move[i] = moves[i] / s.units[i]
		e := fit.combine(p.terms(move))
		e.spread += fit.deviation * p.remainder(math.Abs(move[i]))
		if e.spread < best[i].spread {
			best[i] = e
		}
		move[i] = 0
	}
}

// polynomial is a model of degree 1 or 2 that is 0 at the answer.
type polynomial struct {
	variables []int
	degree    int
}

// size returns the number of terms.
func (p polynomial) size() int {
	n := len(p.variables)
	return n + (p.degree-1)*n*(n+1)/2
}

func (p polynomial) terms(move []float64) []float64 {
	terms := make([]float64, 0, p.size()+1) // with room for the right side
	for a, i := range p.variables {
		terms = append(terms, move[i])
		for b := 0; b <= a && p.degree == 2; b++ {
			terms = append(terms, move[i]*move[p.variables[b]])
		}
	}
	return terms
}

// remainder returns how the model's error grows with the distance.
func (p polynomial) remainder(distance float64) float64 {
	return math.Pow(distance, float64(p.degree+1))
}
