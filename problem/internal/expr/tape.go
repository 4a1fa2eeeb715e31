package expr

import "slices"

// A place is where a value stands on the tape. Place 0 stands for every constant, and the variables come next.
type place int32

// entry is one operation on the values at two earlier places.
type entry struct {
	a, b   place
	slopes slopes
}

// tape is one evaluation, written out. Sweeping it backwards gives the gradient; sweeping forwards along one
// variable first gives a row of the Hessian.
type tape struct {
	variables int
	entries   []entry
	reached   []bool
	used      []place // the operations that the result depends on, last first

	adjoint, tangent, curvature []float64
}

func (t *tape) reset() { t.entries = zeroed(t.entries, 1+t.variables) }

// push adds an operation. It drops the slopes by a constant, which need not be finite: (-2)^3 has none by the 3.
func (t *tape) push(a, b place, s slopes) place {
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
	t.entries = append(t.entries, entry{a, b, s})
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
			t.reached[e.a] = true
			t.reached[e.b] = true
			t.adjoint[e.a] += t.adjoint[p] * e.slopes.a
			t.adjoint[e.b] += t.adjoint[p] * e.slopes.b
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
		t.tangent[p] = e.slopes.a*t.tangent[e.a] + e.slopes.b*t.tangent[e.b]
		t.curvature[p] = 0
	}
	for _, p := range t.used {
		e := &t.entries[p]
		s := &e.slopes
		da := t.tangent[e.a]
		db := t.tangent[e.b]
		t.curvature[e.a] += t.curvature[p]*s.a + t.adjoint[p]*(s.aa*da+s.ab*db)
		t.curvature[e.b] += t.curvature[p]*s.b + t.adjoint[p]*(s.ab*da+s.bb*db)
	}
	t.tangent[variable] = 0
}

func zeroed[T any](old []T, length int) []T {
	s := slices.Grow(old[:0], length)[:length]
	clear(s)
	return s
}
