package expansion

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem/autodiff"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// trend is a set of the ways in which a rise of an operation's value can act on the objective and the constraints.
type trend uint8

const (
	harms trend = 1 << iota
	helps
	either = harms | helps
)

func (t trend) through(slope float64) trend {
	switch {
	case slope == 0:
		return 0
	case slope < 0 && t != either && t != 0:
		return t ^ either
	}
	return t
}

// structure is what the form of a tape shows.
type structure struct {
	// Residuals are the values whose weighted squares add up to the objective, or to a number that the objective is a
	// rising function of, such as its root. There are none if the problem is not such a fit.
	Residuals []autodiff.Place
	Weights   []float64 // the derivative of the objective by the square of each residual

	HasSteps bool // a moving variable passes through floor, a comparison or the like
	Branches bool // a moving variable decides an if
	// Irregular says that the model misses something at this very point: an infinite slope, or a tie in a kink that is
	// not convex. A gradient of 0 then proves nothing.
	Irregular bool

	live, kinks []autodiff.Place // the operations that move and reach an output, and the convex kinks among them
	// Each of these has an entry for every operation.
	moves, reached, isConvexKink, kinked, sumsSquares, isRoot []bool
	trends                                                    []trend
}

// Analyse prepares the tape for use. Of its constraints, the given number are inequalities and the rest equalities.
func (e *Expansion) Analyse(inequalities int) {
	count := len(e.Tape.Operations)
	for _, list := range []*[]float64{&e.tangent, &e.adjoint, &e.secondAdjoint, &e.weights, &e.outerWeights} {
		*list = zeroed(*list, count)
	}
	for _, list := range []*[]bool{&e.moves, &e.reached, &e.isConvexKink, &e.kinked, &e.sumsSquares, &e.isRoot} {
		*list = zeroed(*list, count)
	}
	e.trends = zeroed(e.trends, count)
	e.findMoving()
	e.findLive(inequalities)
	e.findKinksAndSquares()
	e.findResiduals()
}

func zeroed[T any](old []T, length int) []T {
	list := linear.Resize(old, length)
	clear(list)
	return list
}

// HasKinks reports whether any output has a convex kink.
func (e *Expansion) HasKinks() bool { return len(e.kinks) > 0 }

// ShapesInputs reports whether the formula has a convex kink, or squares something measured.
func (e *Expansion) ShapesInputs() bool {
	measured := make([]bool, len(e.Tape.Operations))
	for _, p := range e.Tape.Inputs {
		measured[p] = true
	}
	for _, p := range e.live {
		op := &e.Tape.Operations[p]
		measured[p] = measured[op.A] || measured[op.B]
		if measured[p] && op.Kind == autodiff.Square {
			return true
		}
	}
	return e.HasKinks()
}

// Kinked reports whether an output has a convex kink.
func (e *Expansion) Kinked(output int) bool { return e.kinked[e.Tape.Outputs[output]] }

// Uses reports whether variable i stands in the formula of some output, outside any condition.
func (e *Expansion) Uses(i int) bool { return e.reached[e.Tape.Variables[i]] }

// findMoving marks what depends on a variable or an input, and clears the derivatives by whatever does not.
func (e *Expansion) findMoving() {
	for _, p := range slices.Concat(e.Tape.Variables, e.Tape.Inputs) {
		e.moves[p] = true
	}
	for p := range e.Tape.Operations {
		op := &e.Tape.Operations[p]
		if op.Kind == autodiff.Leaf || op.Kind == autodiff.Affine && op.DA == 0 && op.DB == 0 {
			continue
		}
		e.moves[p] = e.moves[op.A] || e.moves[op.B]
		if !e.moves[op.A] {
			*op = autodiff.Operation{Kind: op.Kind, A: op.A, B: op.B, Value: op.Value, DB: op.DB, DBB: op.DBB}
		} else if !e.moves[op.B] {
			*op = autodiff.Operation{Kind: op.Kind, A: op.A, B: op.B, Value: op.Value, DA: op.DA, DAA: op.DAA}
		}
		if op.Kind == autodiff.Product && e.moves[op.A] != e.moves[op.B] || op.Kind == autodiff.Quotient && !e.moves[op.B] {
			op.Kind = autodiff.Affine
		}
	}
}

// findLive goes back from the outputs. A kink is convex if it only ever adds to the objective or to an inequality.
func (e *Expansion) findLive(inequalities int) {
	for o, p := range e.Tape.Outputs {
		e.reached[p] = true
		e.trends[p] |= harms
		if o > inequalities {
			e.trends[p] = either
		}
	}
	e.live = e.live[:0]
	e.HasSteps = false
	e.Branches = false
	e.Irregular = false
	for p := autodiff.Place(len(e.Tape.Operations) - 1); p > 0; p-- {
		if op := &e.Tape.Operations[p]; e.reached[p] && e.moves[p] && op.Kind != autodiff.Leaf {
			e.live = append(e.live, p)
			e.clearInfinities(op, e.trends[p])
			e.passBack(p)
		}
	}
	slices.Reverse(e.live)
}

// clearInfinities leaves a model that lies below the formula where a square root of 0 harms, and is irregular otherwise.
func (e *Expansion) clearInfinities(op *autodiff.Operation, t trend) {
	if !linear.Finite(op.DA + op.DB) {
		isCone := op.Value == 0 && op.DA > 0 && t == harms
		e.Irregular = e.Irregular || t != 0 && !isCone
		op.DA = 0
		op.DB = 0
	}
	if !linear.Finite(op.DAA + op.DAB + op.DBB) {
		op.DAA = 0
		op.DAB = 0
		op.DBB = 0
	}
}

func (e *Expansion) passBack(p autodiff.Place) {
	op := &e.Tape.Operations[p]
	t := e.trends[p]
	toA := t.through(op.DA)
	toB := t.through(op.DB)
	switch op.Kind {
	case autodiff.Step:
		e.HasSteps = true
		return
	case autodiff.Branch:
		e.Branches = e.Branches || e.moves[op.B]
	case autodiff.Abs, autodiff.Max, autodiff.Min:
		e.isConvexKink[p] = t == harms && op.Kind != autodiff.Min || t == helps && op.Kind == autodiff.Min
		e.Irregular = e.Irregular || !e.isConvexKink[p] && t != 0 && e.isTied(op)
		if e.isConvexKink[p] {
			toA = t
			toB = t
		}
		if e.isConvexKink[p] && op.Kind == autodiff.Abs {
			toA = either
		}
	}
	e.trends[op.A] |= toA
	e.trends[op.B] |= toB
	e.reached[op.A] = true
	e.reached[op.B] = e.reached[op.B] || op.Kind != autodiff.Branch
}

func (e *Expansion) isTied(op *autodiff.Operation) bool {
	const closely = 1e-9
	a := e.Tape.Operations[op.A].Value
	return math.Abs(a-e.Tape.Operations[op.B].Value) <= closely*math.Abs(a)
}

func (e *Expansion) findKinksAndSquares() {
	e.kinks = e.kinks[:0]
	for _, p := range e.live {
		op := &e.Tape.Operations[p]
		if e.isConvexKink[p] {
			e.kinks = append(e.kinks, p)
		}
		e.kinked[p] = e.isConvexKink[p] || e.kinked[op.A] || e.kinked[op.B]
		passesOn := op.Kind == autodiff.Affine || e.isUnary(op)
		e.sumsSquares[p] = op.Kind == autodiff.Square || passesOn && (e.sumsSquares[op.A] || e.sumsSquares[op.B])
	}
}
