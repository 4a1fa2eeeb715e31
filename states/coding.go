package states

import (
	"math"
	"slices"
	"strconv"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/autodiff"
)

const (
	// A variable on a log scale is rounded to so many digits, so that it survives the way through its logarithm and back.
	logDigits = 13
	// A stepped variable with no more values than this is searched on its own grid, whatever its scale.
	maxLinearGrid = 1000
)

// code is the coordinate in which a search sees one variable: the place of a value in its list, the logarithm of its
// ratio to the start, or else the variable itself. So no machine needs to know of lists and log scales.
type code struct {
	values              []float64
	isLog               bool
	start, lower, upper float64
}

// coding has a code for each variable.
type coding []code

// newCoding returns nil if every variable is its own coordinate.
func newCoding(space problem.Space) coding {
	c := make(coding, len(space.Domains))
	for i, d := range space.Domains {
		isShortGrid := space.Upper[i]-space.Lower[i] <= maxLinearGrid*space.Step[i]
		c[i] = code{d.Values, d.Log && d.Values == nil && !isShortGrid, space.Start[i], space.Lower[i], space.Upper[i]}
	}
	if !slices.ContainsFunc(c, code.changes) {
		return nil
	}
	return c
}

func (c code) changes() bool { return c.isLog || c.values != nil }

func (c code) encode(x float64) float64 {
	switch {
	case c.isLog:
		return math.Log(max(x, 0)) - math.Log(c.start)
	case c.values != nil:
		place, _ := slices.BinarySearch(c.values, x)
		return float64(1 + place)
	}
	return x
}

// decode returns the variable at a coordinate. Between two listed values it interpolates, for searches that relax a grid.
func (c code) decode(u float64) float64 {
	switch {
	case !c.changes() || math.IsNaN(u):
		return u
	case c.values != nil:
		k, share := c.segment(u)
		return (1-share)*c.values[k] + share*c.values[k+1]
	case u == 0:
		return c.start
	case u <= c.encode(c.lower):
		return max(c.lower, math.SmallestNonzeroFloat64)
	case u >= c.encode(c.upper):
		return c.upper
	}
	x, _ := strconv.ParseFloat(strconv.FormatFloat(math.Exp(u+math.Log(c.start)), 'g', logDigits, 64), 64) // overflow gives +Inf
	return max(x, math.SmallestNonzeroFloat64)
}

// segment returns the two listed values, k and k+1, between which u lies, and how far along it is.
func (c code) segment(u float64) (k int, share float64) {
	u = min(max(u-1, 0), float64(len(c.values)-1))
	k = min(int(u), len(c.values)-2)
	return k, u - float64(k)
}

// slopes returns the first and second derivatives of [code.decode].
func (c code) slopes(u float64) (first, second float64) {
	switch {
	case c.isLog:
		x := c.decode(u)
		return x, x
	case c.values != nil && !math.IsNaN(u):
		k, _ := c.segment(u)
		return c.values[k+1] - c.values[k], 0
	}
	return 1, 0
}

func (c coding) encode(into, x []float64) []float64 {
	into = into[:0]
	for i, v := range x {
		into = append(into, c[i].encode(v))
	}
	return into
}

func (c coding) decode(into, u []float64) []float64 {
	into = into[:0]
	for i, v := range u {
		into = append(into, c[i].decode(v))
	}
	return into
}

// coded returns the task in the coordinates of its variables' domains. It must have no fixed variable.
func (t *Task) coded() *Task {
	c := newCoding(t.Space)
	if c == nil {
		return t
	}
	task := t.through(&view{
		send: func(inner, outer *problem.Point) { outer.X = c.decode(outer.X, inner.X) },
		receive: func(inner, outer *problem.Point) {
			coded := *outer
			coded.X = c.encode(inner.X, outer.X)
			inner.Set(&coded)
		},
	})
	task.Space = c.space(t.Space)
	task.Cheap = restrictedCheap(t.Cheap, c.decode)
	task.Derivatives = c.derivatives(t.Derivatives)
	task.Formula = c.formula(t.Formula)
	task.whole = func(u []float64) []float64 { return t.whole(c.decode(nil, u)) }
	task.part = func(x []float64) []float64 { return c.encode(nil, t.part(x)) }
	task.isCoded = true
	return task
}

func (c coding) space(whole problem.Space) problem.Space {
	space := problem.Space{
		Names: whole.Names, Start: c.encode(nil, whole.Start), Lower: c.encode(nil, whole.Lower), Upper: c.encode(nil, whole.Upper),
		Step: slices.Clone(whole.Step), Domains: make([]problem.Domain, len(c)),
	}
	for i, one := range c {
		space.Domains[i].Choices = whole.Domains[i].Choices
		if one.isLog {
			space.Step[i] = 0 // the gate rounds it
		} else if one.values != nil {
			space.Step[i] = 1
		}
	}
	return space
}

// derivatives applies the chain rule. An output that was linear need not be so in the coordinates.
func (c coding) derivatives(whole *problem.Derivatives) *problem.Derivatives {
	if whole == nil || whole.Gradient == nil {
		return nil
	}
	coded := &problem.Derivatives{Gradient: func(output int, u, gradient []float64) error {
		err := whole.Gradient(output, c.decode(nil, u), gradient)
		for i, one := range c {
			first, _ := one.slopes(u[i])
			gradient[i] *= first
		}
		return err
	}}
	if whole.Hessian != nil {
		coded.Hessian = func(output int, u, hessian []float64) error { return c.hessian(whole, output, u, hessian) }
	}
	return coded
}

func (c coding) hessian(whole *problem.Derivatives, output int, u, hessian []float64) error {
	n := len(c)
	x := c.decode(nil, u)
	gradient := make([]float64, n)
	if err := whole.Gradient(output, x, gradient); err != nil {
		return err
	}
	err := whole.Hessian(output, x, hessian)
	for i, one := range c {
		first, second := one.slopes(u[i])
		for j := range n {
			hessian[i*n+j] *= first
			hessian[j*n+i] *= first
		}
		gradient[i] *= second
	}
	for i, term := range gradient {
		hessian[i*n+i] += term
	}
	return err
}

// formula puts a leaf for each coordinate at the front of the tape, and makes the variable a function of it.
func (c coding) formula(whole autodiff.Recorder) autodiff.Recorder {
	if whole == nil {
		return nil
	}
	return func(u, raw []float64, tape *autodiff.Tape) {
		whole(c.decode(nil, u), raw, tape)
		makeRoom(tape, len(c))
		for i, one := range c {
			if !one.changes() {
				continue
			}
			leaf := autodiff.Place(1 + i)
			tape.Operations[leaf].Value = u[i]
			variable := &tape.Operations[tape.Variables[i]]
			variable.Kind = autodiff.Smooth
			variable.A = leaf
			variable.DA, variable.DAA = one.slopes(u[i])
			tape.Variables[i] = leaf
		}
	}
}

// makeRoom inserts that many constant leaves after place 0.
func makeRoom(tape *autodiff.Tape, count int) {
	shift := func(p *autodiff.Place) {
		if *p != 0 {
			*p += autodiff.Place(count)
		}
	}
	for k := range tape.Operations {
		shift(&tape.Operations[k].A)
		shift(&tape.Operations[k].B)
	}
	for _, places := range [][]autodiff.Place{tape.Variables, tape.Inputs, tape.Outputs} {
		for k := range places {
			shift(&places[k])
		}
	}
	tape.Operations = slices.Insert(tape.Operations, 1, make([]autodiff.Operation, count)...)
}
