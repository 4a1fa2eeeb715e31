package gradient

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// workingSet is a set of independent rows A, kept as A = L·Q with L lower triangular and the rows of Q orthonormal.
type workingSet struct {
	region  *region
	members []int
	has     []bool          // by row of the region
	lower   linear.Cholesky // L
	basis   linear.Matrix   // Q
}

func newWorkingSet(r *region, n int) *workingSet {
	maxSize := min(n, len(r.rows))
	return &workingSet{region: r, has: make([]bool, len(r.rows)), basis: linear.Zeros(maxSize, n)}
}

func (w *workingSet) contains(k int) bool { return w.has[k] }

// add takes row k in, unless it depends on the members.
func (w *workingSet) add(k int) {
	size := len(w.members)
	row := w.region.rows[k]
	if w.has[k] || size == len(w.basis) {
		return
	}
	rest := w.basis[size]
	weights := make([]float64, size+1)
	copy(rest, row.normal)
	w.split(rest, weights[:size])
	weights[size] = linear.Norm(rest)
	if weights[size] > minSine*row.length {
		floats.Scale(1/weights[size], rest)
		w.lower.AppendFactorRow(weights)
		w.members = append(w.members, k)
		w.has[k] = true
	}
}

// addActive takes in every active row that it can. Equalities go first, so that none is left out for an inequality.
func (w *workingSet) addActive() {
	for _, equalities := range [...]bool{true, false} {
		for k, row := range w.region.rows {
			if row.active && row.equality == equalities {
				w.add(k)
			}
		}
	}
}

// drop removes the chosen rows. The factors of the members before the first of them stand.
func (w *workingSet) drop(chosen func(k int) bool) {
	first := slices.IndexFunc(w.members, chosen)
	if first < 0 {
		return
	}
	later := slices.Clone(w.members[first:])
	w.members = w.members[:first]
	w.lower.Truncate(first)
	for _, k := range later {
		w.has[k] = false
		if !chosen(k) {
			w.add(k)
		}
	}
}

// split leaves in v its part orthogonal to the members, and puts its coordinates along Q in weights.
// The second pass removes the rounding of the first, which matters when little is left.
func (w *workingSet) split(v, weights []float64) {
	clear(weights)
	for range 2 {
		for i := range weights {
			along := floats.Dot(w.basis[i], v)
			floats.AddScaled(v, -along, w.basis[i])
			weights[i] += along
		}
	}
}

// project writes v as Aᵀ·multipliers plus a part along the face, which it leaves in v.
func (w *workingSet) project(v, multipliers []float64) {
	w.split(v, multipliers)
	w.lower.Backward(multipliers)
}

// inward sets u to the shortest vector that raises the slack of each member by 1.
func (w *workingSet) inward(u []float64) {
	weights := slices.Repeat([]float64{-1}, len(w.members))
	w.lower.Forward(weights, weights)
	clear(u)
	for i, weight := range weights {
		floats.AddScaled(u, weight, w.basis[i])
	}
}
