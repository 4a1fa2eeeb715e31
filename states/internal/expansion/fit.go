package expansion

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem/autodiff"
)

// isUnary reports whether an operation is a smooth function of its first operand alone.
func (e *Expansion) isUnary(op *autodiff.Operation) bool {
	return (op.Kind == autodiff.Smooth || op.Kind == autodiff.Affine) && !e.moves[op.B]
}

// findResiduals goes down from the objective through any roots, and then through sums, as far as the squares.
func (e *Expansion) findResiduals() {
	ops := e.Tape.Operations
	e.Residuals = e.Residuals[:0]
	e.Weights = e.Weights[:0]
	top := e.Tape.Outputs[0]
	slope := 1.0
	var roots []autodiff.Place
	for e.moves[top] && e.isUnary(&ops[top]) {
		roots = append(roots, top)
		slope *= ops[top].DA
		top = ops[top].A
	}
	clear(e.adjoint)
	e.adjoint[top] = slope
	for p := top; p > 0; p-- {
		switch op := &ops[p]; {
		case e.adjoint[p] == 0 || !e.moves[p]:
		case op.Kind == autodiff.Affine || op.Kind == autodiff.Branch && !e.moves[op.B]:
			e.adjoint[op.A] += e.adjoint[p] * op.DA
			e.adjoint[op.B] += e.adjoint[p] * op.DB
		case op.Kind == autodiff.Square && e.adjoint[p] > 0:
			e.Residuals = append(e.Residuals, op.A)
			e.Weights = append(e.Weights, e.adjoint[p])
		default:
			e.Residuals = e.Residuals[:0]
			return
		}
	}
	for _, p := range roots {
		e.isRoot[p] = e.IsFit()
	}
}

// IsFit reports whether the objective is a weighted sum of squares, or a rising function of one.
func (e *Expansion) IsFit() bool { return len(e.Residuals) > 0 }

// SumOfSquares adds up the squares of a fit's residuals, each times its weight.
func (e *Expansion) SumOfSquares() (sum float64) {
	for k, place := range e.Residuals {
		residual := e.Tape.Operations[place].Value
		sum += e.Weights[k] * residual * residual
	}
	return sum
}

// LinearVariables returns a set of variables in which all residuals are jointly linear, as amplitudes and offsets are.
func (e *Expansion) LinearVariables() []bool {
	chosen := make([]bool, len(e.Tape.Variables))
	degrees := make([]uint8, len(e.Tape.Operations))
	for i, variable := range e.Tape.Variables {
		degrees[variable] = 1
		e.findDegrees(degrees)
		chosen[i] = e.Uses(i) && !slices.ContainsFunc(e.Residuals, func(p autodiff.Place) bool { return degrees[p] > 1 })
		if !chosen[i] {
			degrees[variable] = 0
		}
	}
	return chosen
}

// findDegrees gives each operation the degree 0 (constant), 1 (linear) or 2 (anything else), from those of the leaves.
func (e *Expansion) findDegrees(degrees []uint8) {
	for p, op := range e.Tape.Operations {
		a := degrees[op.A]
		b := degrees[op.B]
		switch op.Kind {
		case autodiff.Leaf:
		case autodiff.Affine:
			degrees[p] = max(a, b)
		case autodiff.Product:
			degrees[p] = min(a+b, 2)
		case autodiff.Quotient, autodiff.Branch:
			degrees[p] = min(a+2*b, 2)
		default:
			degrees[p] = min(2*(a+b), 2)
		}
	}
}
