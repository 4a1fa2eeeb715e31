package machines_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
)

var generatedKinds = []string{"smooth", "fit", "kinks", "inequalities", "equalities", "infeasible"}

// generated is a problem whose answer is known. It is built in variables z of size 1, with its minimum of 0 at z = 0,
// and then stated in variables, an objective and constraints that are rescaled by 1e-9 to 1e9 and shifted.
type generated struct {
	random  *rand.Rand
	kind    string
	program bool // it is stated over the outputs of a program

	scales, shifts []float64 // x = scale·(z + shift)
	pieces         []string  // of the objective, in z
	objective      string    // a format that joins the pieces
	constraints    []generatedConstraint
	leastViolation float64 // in z, if it is infeasible

	outputs, formulas []string // the program's outputs, and what they are
	text              string
}

// generatedConstraint is body <= 0 or body == 0, in z.
type generatedConstraint struct {
	body, relation string
	scale          float64
	cheap          bool // it is stated in the variables, though there is a program
}

func generate(seed int) *generated {
	g := &generated{random: rand.New(rand.NewPCG(uint64(seed), 13)), kind: generatedKinds[seed%len(generatedKinds)], objective: "%s"}
	g.program = seed/len(generatedKinds)%2 == 1
	for range 2 + g.random.IntN(4) {
		g.scales = append(g.scales, g.anyScale())
		g.shifts = append(g.shifts, g.anyShift())
	}
	switch g.kind {
	case "smooth":
		g.smooth()
	case "fit":
		g.fit()
	case "kinks":
		g.kinks()
	case "infeasible":
		g.infeasible()
	default:
		g.constrained()
	}
	g.text = g.file()
	return g
}

func (g *generated) between(low, high float64) float64 { return low + (high-low)*g.random.Float64() }

func (g *generated) anyScale() float64 { return math.Pow(10, g.between(-9, 9)) }

// anyShift is 0 in a third of the draws, and otherwise up to a thousand of either sign.
func (g *generated) anyShift() float64 {
	return float64(g.random.IntN(3)-1) * math.Pow(10, g.between(0, 3))
}

// sumOver joins the term of each variable, in which # stands for the variable.
func (g *generated) sumOver(term func(i int) string) string {
	terms := make([]string, len(g.scales))
	for i := range terms {
		terms[i] = strings.ReplaceAll(term(i), "#", fmt.Sprint("z", i+1))
	}
	return "(" + strings.Join(terms, " + ") + ")"
}

// plane leans on one variable, so that the planes of different variables are independent.
func (g *generated) plane(on int) string {
	return g.sumOver(func(i int) string {
		if i == on%len(g.scales) {
			return "#"
		}
		return fmt.Sprintf("%.3f*#", g.between(-0.9, 0.9)/math.Sqrt(float64(len(g.scales))))
	})
}

func (g *generated) bowl() string {
	return g.sumOver(func(int) string { return fmt.Sprintf("%.3f*#^2", g.between(0.5, 2)) })
}

func (g *generated) smooth() {
	f := g.sumOver(func(i int) string {
		plane := g.plane(i)
		return fmt.Sprintf("%.3g*%s^2 + 0.1*%[2]s^4", math.Pow(10, g.between(-1, 2)), plane)
	})
	if g.random.IntN(2) == 0 {
		f += " + 20*(z2 - z1^2)^2"
	}
	g.pieces = []string{f}
}

// fit is a curve through exact data: a polynomial, and a decay whose rate is the first variable.
func (g *generated) fit() {
	points := 2 * len(g.scales)
	for j := range points {
		t := 2*float64(j)/float64(points-1) - 1
		g.pieces = append(g.pieces, g.sumOver(func(i int) string {
			if i == 0 {
				return fmt.Sprintf("4*(exp(%.3f*#) - 1)", 0.3*math.Cos(float64(len(g.scales))*math.Acos(t))+0.1)
			}
			return fmt.Sprintf("%.3f*#", math.Cos(float64(i-1)*math.Acos(t)))
		}))
	}
	g.objective = strings.Repeat(" + %s^2", points)
}

func (g *generated) kinks() {
	for i := range g.scales {
		g.pieces = append(g.pieces, fmt.Sprintf("(%s + 0.02*z%d^3)", g.plane(i), i+1))
	}
	g.objective = strings.Repeat(" + abs(%s)", len(g.pieces))
	if g.random.IntN(2) == 0 {
		g.objective = "max(" + strings.Repeat(", abs(%s)", len(g.pieces))[2:] + ")"
	}
}

// constrained subtracts each binding constraint's slope from a bowl, which makes z = 0 the minimum.
func (g *generated) constrained() {
	f := g.bowl()
	for k := range 1 + g.random.IntN(len(g.scales)-1) {
		plane := g.plane(k)
		f += fmt.Sprintf(" - %.3f*%s", g.between(0.2, 2), plane)
		relation := "<="
		if g.kind == "equalities" && (k == 0 || g.random.IntN(2) == 0) {
			relation = "=="
		}
		g.require(fmt.Sprintf("%s + %.2f*%s", plane, 0.03*float64(g.random.IntN(2)), g.bowl()), relation, g.anyScale())
	}
	g.require(g.plane(len(g.scales)-1)+" - 1", "<=", g.anyScale())
	g.pieces = []string{f}
}

// infeasible has two convex constraints whose violations are equal and least at z = 0.
func (g *generated) infeasible() {
	g.leastViolation = g.between(0.05, 1)
	plane := g.plane(0)
	scale := g.anyScale()
	for _, sign := range []string{"+", "-"} {
		g.require(fmt.Sprintf("%v %s %s + %.1f*%s", g.leastViolation, sign, plane, 0.2*float64(g.random.IntN(2)), g.bowl()), "<=", scale)
	}
	g.constraints[1].cheap = g.constraints[0].cheap
	g.pieces = []string{g.bowl() + " + " + g.plane(1)}
}

func (g *generated) require(body, relation string, scale float64) {
	g.constraints = append(g.constraints, generatedConstraint{body, relation, scale, g.program && g.random.IntN(3) == 0})
}

// measured returns the formula itself, or the name of a new output of the program that computes it.
func (g *generated) measured(formula string) string {
	if !g.program {
		return "(" + formula + ")"
	}
	g.formulas = append(g.formulas, formula)
	g.outputs = append(g.outputs, fmt.Sprint("y", len(g.formulas)))
	return g.outputs[len(g.outputs)-1]
}

func (g *generated) file() string {
	var file strings.Builder
	fmt.Fprintf(&file, "minimize = %q\nsubject_to = [", g.statedObjective())
	for _, c := range g.constraints {
		limit := c.scale * g.anyShift()
		left := fmt.Sprintf("%v*(%s + %v)", c.scale, c.body, limit/c.scale)
		if !c.cheap {
			left = g.measured(left)
		}
		fmt.Fprintf(&file, "%q, ", fmt.Sprintf("%s %s %v", left, c.relation, limit))
	}
	file.WriteString("]\nlet = [")
	for i, scale := range g.scales {
		fmt.Fprintf(&file, `"z%d = x%[1]d/%v - %v", `, i+1, scale, g.shifts[i])
	}
	file.WriteString("]\n[variables]\n")
	boxed := g.random.IntN(2) == 0
	for i, scale := range g.scales {
		fmt.Fprintf(&file, "x%d = { start = %e", i+1, scale*(g.shifts[i]+g.between(-2, 2)))
		if boxed {
			fmt.Fprintf(&file, ", lower = %e, upper = %e", scale*(g.shifts[i]-g.between(3, 10)), scale*(g.shifts[i]+g.between(3, 10)))
		}
		file.WriteString(" }\n")
	}
	if g.program {
		fmt.Fprintf(&file, "[program]\ncommand = [\"simulator\"]\noutputs = [\"%s\"]\n", strings.Join(g.outputs, `", "`))
	}
	return file.String()
}

func (g *generated) statedObjective() string {
	scale := g.anyScale()
	offset := g.anyShift()
	if len(g.pieces) == 1 {
		return g.measured(fmt.Sprintf("%v*(%s + %v)", scale, g.pieces[0], offset))
	}
	return fmt.Sprintf("%v*(%s + %v)", scale, g.joinPieces(g.measured), offset)
}

func (g *generated) joinPieces(name func(string) string) string {
	text := g.objective
	for _, piece := range g.pieces {
		text = strings.Replace(text, "%s", name(piece), 1)
	}
	return text
}

// inZ compiles a formula in z into a function of x.
func (g *generated) inZ(t *testing.T, formula string) func(x []float64) float64 {
	t.Helper()
	var names []string
	for i := range g.scales {
		names = append(names, fmt.Sprint("z", i+1))
	}
	f, err := problem.Formula(formula, names)
	if err != nil {
		t.Fatal(err)
	}
	return func(x []float64) float64 {
		z := make([]float64, len(x))
		for i, v := range x {
			z[i] = v/g.scales[i] - g.shifts[i]
		}
		return f(z)
	}
}

// gap returns by how much the objective at x is above its minimum, before any rescaling.
func (g *generated) gap(t *testing.T, x []float64) float64 {
	return g.inZ(t, g.joinPieces(func(piece string) string { return "(" + piece + ")" }))(x)
}

// violation returns the largest violation before any rescaling, of all constraints or of the cheap ones.
func (g *generated) violation(t *testing.T, onlyCheap bool) func(x []float64) float64 {
	excesses := "max(0, 0"
	for _, c := range g.constraints {
		switch {
		case onlyCheap && !c.cheap:
		case c.relation == "==":
			excesses += ", abs(" + c.body + ")"
		default:
			excesses += ", " + c.body
		}
	}
	return g.inZ(t, excesses+")")
}

// problem connects the program as a Go function, which shows each of its points to see.
func (g *generated) problem(t *testing.T, see func(x []float64)) *problem.Problem {
	t.Helper()
	p := parse(t, g.text)
	var outputs []func([]float64) float64
	for _, formula := range g.formulas {
		outputs = append(outputs, g.inZ(t, formula))
	}
	p.Connect(func(_ context.Context, x, y []float64) error {
		see(x)
		for k, output := range outputs {
			y[k] = output(x)
		}
		return nil
	})
	return p
}
