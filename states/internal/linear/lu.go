package linear

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// LU solves square systems by Gaussian elimination with partial pivoting. The zero value is ready, and keeps its
// memory between uses.
type LU struct {
	entries []float64
	swaps   []int
}

// Solve overwrites b with a⁻¹·b. It returns false, and leaves b alone, if a pivot is no larger than minPivot.
func (lu *LU) Solve(a Matrix, b []float64, minPivot float64) bool {
	n := len(a)
	lu.entries = Resize(lu.entries, n*n)
	lu.swaps = Resize(lu.swaps, n)
	for i, row := range a {
		copy(lu.entries[i*n:], row)
	}
	factors := blas64.General{Rows: n, Cols: n, Stride: max(n, 1), Data: lu.entries}
	lapack64.Getrf(factors, lu.swaps)
	for i := range n {
		if !(math.Abs(lu.entries[i*n+i]) > minPivot) {
			return false
		}
	}
	lapack64.Getrs(blas.NoTrans, factors, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: b}, lu.swaps)
	return true
}
