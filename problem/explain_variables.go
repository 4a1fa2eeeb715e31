package problem

import (
	"cmp"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem/internal/sensitivity"
)

const (
	// An effect is stated for a move of this share of the variable's size.
	moveShare = 0.01
	// A variable below this share of its usual size is at 0, which says nothing about its size.
	zeroShare = 1e-4
	// A variable within this share of its size from a bound is at that bound.
	boundShare = 1e-8
	// Effects come from the formula itself if that takes at most this many operations in all.
	maxEffectOperations = 2e7
)

// Sensitivity is how one variable stands at the answer.
type Sensitivity struct {
	Name string
	At   string // "lower" or "upper" if the variable is at that bound
	// Effect is the change in the objective, with the user's sign, when this variable alone changes by Move.
	// The move is about 1% of the variable's size, or one step, and stays within the bounds.
	Move, Effect float64
	// StandardError is that of a parameter of a least-squares fit. It is +Inf if the data do not determine the parameter.
	StandardError float64
}

// surroundings is what is known around an answer.
type surroundings struct {
	gate         *Gate
	answer       *Point
	units, moves []float64
	// The variables by kind. A fixed one is of none, and a stepped one is not also at a bound.
	free, atBound, stepped []int

	sample *sensitivity.Sample
	pairs  *sensitivity.Pairs
}

func (g *Gate) surroundings(answer *Point) *surroundings {
	s := &surroundings{gate: g, answer: answer}
	for i, v := range s.answer.X {
		s.units = append(s.units, g.space.unit(i, v))
		s.moves = append(s.moves, g.space.smallMove(i, v))
		switch {
		case g.space.Lower[i] == g.space.Upper[i]:
		case g.space.isDiscrete(i):
			s.stepped = append(s.stepped, i)
		case g.space.boundAt(i, v) != "":
			s.atBound = append(s.atBound, i)
		default:
			s.free = append(s.free, i)
		}
	}
	s.sample = sensitivity.NewSample(s.answer.X, s.units, s.answer.F, s.answer.Constraints)
	s.pairs = sensitivity.NewPairs(s.moves)
	for p := range g.Known(0) {
		if !p.Failed() {
			s.sample.Add(p.X, p.F, p.Constraints)
			s.pairs.Add(p.X, p.F)
		}
	}
	return s
}

func (s *surroundings) sensitivity() (variables []Sensitivity) {
	g := s.gate
	effects := s.effectsByFormula()
	if effects == nil {
		effects = s.sample.Effects(s.moves, s.pairs)
	}
	for i, v := range s.answer.X {
		variable := Sensitivity{Name: g.space.Names[i], At: g.space.boundAt(i, v), Move: s.moves[i], Effect: g.UserValue(effects[i])}
		variable.StandardError = math.NaN()
		if variable.Move == 0 || !finite(variable.Effect) {
			variable.Effect = math.NaN()
		}
		variables = append(variables, variable)
	}
	return variables
}

// effectsByFormula returns nil unless the objective is a formula of the variables alone.
func (s *surroundings) effectsByFormula() (effects []float64) {
	g := s.gate
	stated := g.form.stated
	if stated == nil || !stated.CheapObjective || float64(len(s.moves))*stated.Operations() > maxEffectOperations {
		return nil
	}
	x := s.answer.Clone().X
	here := stated.Objective(x)
	for i, v := range s.answer.X {
		x[i] = v + s.moves[i]
		effects = append(effects, g.sign*(stated.Objective(x)-here))
		x[i] = v
	}
	return effects
}

// unit returns the size of variable i when it has the value v. It is never 0.
func (s *Space) unit(i int, v float64) float64 {
	if s.Domain(i).Log && v > 0 {
		return max(v, s.Step[i])
	}
	width := cmp.Or(s.Upper[i]-s.Lower[i], math.Inf(1))
	usual := min(1, cmp.Or(math.Abs(s.Start[i]), 1), width)
	size := math.Abs(v)
	if size < zeroShare*usual && s.Lower[i] <= 0 && s.Upper[i] >= 0 {
		size = usual
	}
	return max(min(size, width), s.Step[i], math.SmallestNonzeroFloat64)
}

// smallMove returns the move for which an effect is stated. It is upward if there is room, and 0 for a fixed variable.
func (s *Space) smallMove(i int, v float64) float64 {
	move := moveShare * s.unit(i, v)
	if s.Step[i] > 0 {
		move = s.Step[i]
	}
	switch values := s.Domain(i).Values; {
	case s.Lower[i] == s.Upper[i]:
		return 0
	case values != nil && v < s.Upper[i]:
		return values[slices.Index(values, v)+1] - v
	case values != nil:
		return values[len(values)-2] - v
	case v+move > s.Upper[i]+gridSlack*s.Step[i]:
		return -move
	}
	return move
}

func (s *Space) boundAt(i int, v float64) string {
	switch near := boundShare * s.unit(i, v); {
	case s.Lower[i] == s.Upper[i] || s.Domain(i).Choices != nil:
		return ""
	case v-s.Lower[i] <= near:
		return "lower"
	case s.Upper[i]-v <= near:
		return "upper"
	}
	return ""
}
