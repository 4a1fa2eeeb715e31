package composite

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/states/internal/expansion"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/qp"
)

const (
	// Cuts are added until they miss no more than this share of the gain, or of the step's effect on a constraint.
	objectiveGap  = 1e-2
	constraintGap = 1e-6
	// That may take this many rounds for each variable.
	roundsPerVariable = 50
)

// cut is one linear piece of an output: a step adds offset + gradient·step to it. A smooth output has only one.
// A sum of m absolute values has 2^m, of which a few for each variable are enough to find its minimum.
type cut struct {
	output   int
	sides    expansion.Sides // nil for the active ones
	offset   float64
	gradient []float64

	multiplier float64
	rowLength  float64 // what its row was divided by
}

// firstCuts gives each output the piece that is active at the origin.
func (p *subproblem) firstCuts() {
	gradients := linear.Zeros(len(p.slopes), len(p.step))
	p.Jacobian(gradients, p.Tape.Outputs)
	p.cuts = p.cuts[:0]
	for o, gradient := range gradients {
		if !linear.Finite(linear.Norm(gradient)) {
			clear(gradient)
			p.Irregular = true
		}
		p.cuts = append(p.cuts, cut{output: o, gradient: gradient})
		p.slopes[o] = linear.Norm(gradient)
	}
	p.epigraphUnit = p.slopes[0] * p.radius
	if p.Kinked(0) && p.epigraphUnit == 0 { // as on the flat side of max(0, a)
		p.epigraphUnit = math.Abs(p.Value(0)) + tiny
	}
}

// untilNoCutIsMissing solves a program again and again, and each time adds the pieces that its solution violates.
func (p *subproblem) untilNoCutIsMissing(withObjective bool, solve func()) {
	p.rows = p.AppendBounds(nil, p.task, p.centre, p.radius, len(p.z))
	p.rows = slices.DeleteFunc(p.rows, func(row qp.Row) bool { return !linear.Finite(row.Offset + linear.Norm(row.Normal)) })
	p.bounds = len(p.rows)
	for range roundsPerVariable * len(p.z) {
		for c := len(p.rows) - p.bounds; c < len(p.cuts); c++ {
			p.rows = append(p.rows, p.rowOf(&p.cuts[c], withObjective))
		}
		solve()
		if !linear.Finite(linear.Norm(p.z)) {
			clear(p.z)
		}
		linear.Sum(p.step, linear.Scale(p.step, p.radius, p.z[:len(p.step)]), -1, p.origin)
		known := len(p.cuts)
		p.addCuts(p.Changes(p.changes, p.step), withObjective)
		if len(p.cuts) == known {
			return
		}
	}
	p.cuts = p.cuts[:len(p.rows)-p.bounds]
	p.unsolved = true
}

func (p *subproblem) rowOf(c *cut, withObjective bool) qp.Row {
	n := len(p.step)
	normal := make([]float64, n+1)
	linear.Scale(normal[:n], p.radius, c.gradient)
	if c.output == 0 {
		normal[n] = -p.epigraphUnit
	}
	c.rowLength = linear.Norm(normal)
	offset := (c.offset - linear.Dot(c.gradient, p.origin) - p.allowed[c.output]) / c.rowLength
	cutsObjective := withObjective && p.Kinked(0)
	if c.output == 0 && !cutsObjective || !linear.Finite(offset+1/c.rowLength) {
		c.rowLength = 1
		return qp.Row{Normal: make([]float64, n+1), Offset: -1} // it never binds
	}
	return qp.Row{Normal: linear.Scale(normal, 1/c.rowLength, normal), Offset: offset, Equal: p.isEquality(c.output), Soft: !withObjective}
}

// addCuts adds, for each output that its cuts underestimate at the step, the piece on which the step ends.
func (p *subproblem) addCuts(sides expansion.Sides, withObjective bool) {
	if !p.HasKinks() {
		return
	}
	highest := slices.Repeat([]float64{math.Inf(-1)}, len(p.changes))
	isKnown := make([]bool, len(p.changes))
	for _, c := range p.cuts {
		highest[c.output] = max(highest[c.output], c.offset+linear.Dot(c.gradient, p.step))
		isKnown[c.output] = isKnown[c.output] || slices.Equal(c.sides, sides)
	}
	for o, change := range p.changes {
		missing := change-max(highest[o], p.allowed[o]) > constraintGap*p.slopes[o]*linear.Norm(p.step)
		if o == 0 {
			missing = withObjective && change-highest[0] > objectiveGap*math.Abs(highest[0]+p.hessian.Form(p.step)/2)
		}
		if missing && p.Kinked(o) && !isKnown[o] {
			gradient := make([]float64, len(p.step))
			p.Gradient(gradient, o, sides)
			p.cuts = append(p.cuts, cut{output: o, sides: sides, offset: change - linear.Dot(gradient, p.step), gradient: gradient})
		}
	}
}

// weighCuts makes the expansion's weighted sum the Lagrangian of the cuts' multipliers.
func (p *subproblem) weighCuts() {
	p.ClearWeights()
	multipliers := make([]float64, len(p.multipliers))
	for _, c := range p.cuts[:len(multipliers)] {
		multipliers[c.output] = c.multiplier
	}
	p.AddWeights(multipliers, nil)
	for _, c := range p.cuts[len(multipliers):] {
		if c.multiplier != 0 {
			clear(multipliers)
			multipliers[c.output] = c.multiplier
			p.AddWeights(multipliers, c.sides)
		}
	}
}
