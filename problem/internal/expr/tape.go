package expr

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem/autodiff"
)

// A place is where a value stands on the tape. Place 0 stands for every constant, and the variables come next.
type place = autodiff.Place

// tape is one evaluation, written out. Sweeping it backwards gives the gradient; sweeping forwards along one
// variable first gives a row of the Hessian.
type tape struct {
	variables int
	entries   []autodiff.Operation
	reached   []bool
	used      []place // the operations that the result depends on, last first

	adjoint, tangent, curvature []float64
}

func (t *tape) reset() { t.entries = zeroed(t.entries, 1+t.variables) }

// push adds an operation. It drops the slopes by a constant, which need not be finite: (-2)^3 has none by the 3.
func (t *tape) push(kind autodiff.Kind, y float64, a, b place, s slopes) place {
	if a == 0 {
		s.a = 0
		s.aa = 0
		s.ab = 0
	}
	if b == 0 {
		s.b = 0
		s.bb = 0
		s.ab = 0
	}
	t.entries = append(t.entries, autodiff.Operation{
		Kind: kind, A: a, B: b, Value: y, DA: s.a, DB: s.b, DAA: s.aa, DAB: s.ab, DBB: s.bb,
	})
	return place(len(t.entries) - 1)
}

// sweep finds the derivative of the result by every place. It passes over operations that lead elsewhere, such as a
// definition that only the branch not taken uses, since those may have no value.
func (t *tape) sweep(result place) {
	t.adjoint = zeroed(t.adjoint, len(t.entries))
	t.reached = zeroed(t.reached, len(t.entries))
	t.used = t.used[:0]
	t.adjoint[result] = 1
	t.reached[result] = true
	for p := result; int(p) > t.variables; p-- {
		if t.reached[p] {
			e := &t.entries[p]
			t.used = append(t.used, p)
			t.reached[e.A] = true
			t.reached[e.B] = true
			t.adjoint[e.A] += t.adjoint[p] * e.DA
			t.adjoint[e.B] += t.adjoint[p] * e.DB
		}
	}
}

// gradient may be called after sweep.
func (t *tape) gradient(into []float64) { copy(into, t.adjoint[1:1+t.variables]) }

// hessian may be called after sweep.
func (t *tape) hessian(into []float64) {
	n := t.variables
	clear(into)
	t.tangent = zeroed(t.tangent, len(t.entries))
	t.curvature = zeroed(t.curvature, len(t.entries))
	for i := range n {
		if !t.reached[1+i] {
			continue
		}
		t.sweepAlong(place(1 + i))
		for j := range i + 1 { // one triangle, so that rounding cannot break the symmetry
			into[i*n+j] = t.curvature[1+j]
			into[j*n+i] = t.curvature[1+j]
		}
	}
}

// sweepAlong finds the derivative of every adjoint by one variable.
func (t *tape) sweepAlong(variable place) {
	clear(t.curvature[:1+t.variables])
	t.tangent[variable] = 1
	for _, p := range slices.Backward(t.used) {
		e := &t.entries[p]
		t.tangent[p] = e.DA*t.tangent[e.A] + e.DB*t.tangent[e.B]
		t.curvature[p] = 0
	}
	for _, p := range t.used {
		e := &t.entries[p]
		da := t.tangent[e.A]
		db := t.tangent[e.B]
		t.curvature[e.A] += t.curvature[p]*e.DA + t.adjoint[p]*(e.DAA*da+e.DAB*db)
		t.curvature[e.B] += t.curvature[p]*e.DB + t.adjoint[p]*(e.DAB*da+e.DBB*db)
	}
	t.tangent[variable] = 0
}

func zeroed[T any](old []T, length int) []T {
	s := slices.Grow(old[:0], length)[:length]
	clear(s)
	return s
}
