package problem

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem/internal/sensitivity"
)

// An inequality binds if its slack is below this share of its size.
const bindingShare = 1e-6

// Explanation is what can be said of an answer without a further evaluation. NaN stands for "the data cannot tell".
type Explanation struct {
	Outputs        []Output // of the program, at the answer
	Constraints    []Constraint
	Sensitivity    []Sensitivity
	FailureReasons []FailureReason // the commonest first
	IsFit          bool            // the answer is that of a least-squares fit, so its variables have standard errors
}

// Output is one named number of a measurement.
type Output struct {
	Name  string
	Value float64
}

// ConstraintState says how a constraint stands at a point.
type ConstraintState string

// The states of a constraint. An equality that is met is binding.
const (
	Slack   ConstraintState = "slack"
	Binding ConstraintState = "binding"
	Broken  ConstraintState = "broken"
)

// Constraint is one constraint at the answer.
type Constraint struct {
	Text        string
	Left, Right float64 // the two sides, as they were written
	Violation   float64
	Tolerance   float64 // the largest violation of this constraint that counts as none
	State       ConstraintState
	Equality    bool
	// Multiplier is how much the objective would improve for each unit by which an inequality is relaxed, or by which
	// the right side of an equality is raised.
	Multiplier float64
}

// Explain describes an answer, such as [Gate.Best], from the formula, exact derivatives and the archive.
func (g *Gate) Explain(answer *Point) Explanation {
	e := Explanation{FailureReasons: g.failures.commonestFirst()}
	if answer.Failed() {
		return e
	}
	for i, name := range g.split.Outputs {
		e.Outputs = append(e.Outputs, Output{name, answer.Raw[i]})
	}
	around := g.surroundings(answer)
	e.Sensitivity = around.sensitivity()
	e.Constraints = g.describe(answer, around.sample.Slope)
	if answer.Violation <= g.rules.Tolerance {
		around.addMultipliers(e.Constraints)
	}
	g.allowForNoise(&e)
	return e
}

// ExplainCheap describes the constraints on the variables alone, at a point that breaks them and so was not evaluated.
func (g *Gate) ExplainCheap(x []float64) (constraints []Constraint) {
	values := make([]float64, len(g.form.cheap))
	g.form.evaluateCheap(x, values)
	p := Point{X: x, Constraints: make([]float64, len(g.tolerances.largest)), Violation: math.Inf(1)}
	for i, k := range g.form.cheap {
		p.Constraints[k] = values[i]
	}
	all := g.describe(&p, func(int) float64 { return 0 })
	for _, k := range g.form.cheap {
		constraints = append(constraints, all[k])
	}
	return constraints
}

// describe gives each constraint its sides and its state. slope is how much one changes over a variable's size.
func (g *Gate) describe(p *Point, slope func(k int) float64) []Constraint {
	left := p.Constraints
	right := make([]float64, len(left))
	if g.form.stated != nil {
		left, right = g.form.stated.Sides(p.X, p.Raw)
	}
	feasible := p.Violation <= g.rules.Tolerance
	constraints := slices.Grow([]Constraint(nil), len(p.Constraints))
	for k, value := range p.Constraints {
		c := Constraint{
			Text: g.constraintText(k), Left: left[k], Right: right[k], Violation: g.tolerances.excess(k, value),
			State: Slack, Equality: k >= g.box.Inequalities, Multiplier: math.NaN(),
		}
		c.Tolerance = g.tolerances.allowed(k, p.X, c.Violation)
		if feasible {
			c.Tolerance = max(c.Tolerance, c.Violation) // the verdict was made with what was known then
		}
		switch {
		case !(c.Violation <= c.Tolerance):
			c.State = Broken
		case c.Equality || -value <= max(c.Tolerance, bindingShare*max(g.tolerances.limit(k), slope(k))):
			c.State = Binding
		}
		constraints = append(constraints, c)
	}
	return constraints
}

// addMultipliers fills in those that exact gradients or the sample determine.
func (s *surroundings) addMultipliers(constraints []Constraint) {
	var binding []int
	for k, c := range constraints {
		if c.State == Binding {
			binding = append(binding, k)
		} else {
			constraints[k].Multiplier = 0
		}
	}
	if len(binding) == 0 || len(binding) > sensitivity.MaxBinding || len(s.free) == 0 {
		return
	}
	var multipliers []float64
	if rows := s.gradientRows(binding); rows != nil {
		multipliers = sensitivity.Multipliers(rows)
	} else if len(binding)+len(s.atBound) <= sensitivity.MaxBinding {
		multipliers = s.sample.Multipliers(binding, s.atBound, s.stepped)
	}
	for i, multiplier := range multipliers {
		if multiplier < 0 && !constraints[binding[i]].Equality {
			return // leaving this constraint would pay, so the point is no optimum
		}
	}
	for i, multiplier := range multipliers {
		constraints[binding[i]].Multiplier = multiplier
	}
}

// gradientRows returns the rows for [sensitivity.Multipliers], or nil if there are no exact gradients here.
func (s *surroundings) gradientRows(binding []int) [][]float64 {
	const maxEntries = 1 << 20
	derivatives := s.gate.Derivatives()
	if derivatives == nil || derivatives.Gradient == nil || len(s.free)*len(binding) > maxEntries {
		return nil
	}
	rows := make([][]float64, len(s.free))
	gradient := make([]float64, len(s.units))
	for _, k := range append(slices.Clone(binding), -1) { // the objective's output is the one before the constraints
		if derivatives.Gradient(1+k, s.answer.X, gradient) != nil {
			return nil
		}
		for row, i := range s.free {
			rows[row] = append(rows[row], gradient[i]*s.units[i])
		}
	}
	return rows
}
