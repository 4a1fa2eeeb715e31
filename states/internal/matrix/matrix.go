// Package matrix puts gonum's BLAS and LAPACK routines behind plain slices. Unlike gonum's mat, it allows a matrix
// with no rows, shows the pivots of a factorisation, and allocates next to nothing.
package matrix

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// A Cholesky pivot whose square is below this share of its diagonal entry is all rounding.
const minPivotShare = 1e-14

// Matrix is dense and stored by rows. A copy shares its entries.
type Matrix blas64.General

// New returns a matrix of zeros.
func New(rows, columns int) Matrix {
	return Matrix{Rows: rows, Cols: columns, Stride: max(columns, 1), Data: make([]float64, rows*columns)}
}

// Identity returns a matrix with ones on its diagonal.
func Identity(rows, columns int) Matrix {
	m := New(rows, columns)
	m.AddDiagonal(1)
	return m
}

// Row returns row i, not a copy of it.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Cols : (i+1)*m.Cols] }

// From returns the rows from the given one on, not a copy of them.
func (m Matrix) From(row int) Matrix {
	m.Rows = m.Rows - row
	m.Data = m.Data[row*m.Cols:]
	return m
}

// Set copies the entries of a matrix of the same shape.
func (m Matrix) Set(other Matrix) { copy(m.Data, other.Data) }

// Add adds scale·other.
func (m Matrix) Add(scale float64, other Matrix) { floats.AddScaled(m.Data, scale, other.Data) }

// AddDiagonal adds value·I.
func (m Matrix) AddDiagonal(value float64) {
	for i := range min(m.Rows, m.Cols) {
		m.Row(i)[i] += value
	}
}

// AddOuter adds scale·u·vᵀ. It skips the zeros of u, so the normal of a bound costs one row.
func (m Matrix) AddOuter(scale float64, u, v []float64) {
	for i, entry := range u {
		if entry != 0 {
			floats.AddScaled(m.Row(i), scale*entry, v)
		}
	}
}

// AddProduct adds scale·M·x to sum.
func (m Matrix) AddProduct(sum []float64, scale float64, x []float64) {
	blas64.Gemv(blas.NoTrans, scale, blas64.General(m), vector(x), 1, vector(sum))
}

// AddRows adds scale·Mᵀ·weights to sum.
func (m Matrix) AddRows(sum []float64, scale float64, weights []float64) {
	blas64.Gemv(blas.Trans, scale, blas64.General(m), vector(weights), 1, vector(sum))
}

// Product sets result to M·x.
func (m Matrix) Product(result, x []float64) {
	clear(result)
	m.AddProduct(result, 1, x)
}

// Eliminate replaces b by M⁻¹b, by Gaussian elimination with partial pivoting, and destroys M. It fails if a pivot
// is no larger than minPivot. swaps is scratch space of b's length.
func (m Matrix) Eliminate(b []float64, minPivot float64, swaps []int) bool {
	lapack64.Getrf(blas64.General(m), swaps)
	for i := range m.Rows {
		if !(math.Abs(m.Row(i)[i]) > minPivot) {
			return false
		}
	}
	lapack64.Getrs(blas.NoTrans, blas64.General(m), blas64.General(Column(b)), swaps)
	return true
}

// Factor replaces a symmetric matrix by its Cholesky factor. It fails unless the matrix is clearly positive definite.
func (m Matrix) Factor() bool {
	if _, ok := lapack64.Potrf(blas64.Symmetric{N: m.Rows, Stride: m.Stride, Data: m.Data, Uplo: blas.Upper}); !ok {
		return false
	}
	for i := range m.Rows {
		diagonal := 0.0 // of the original matrix
		for k := range i + 1 {
			diagonal += m.Row(k)[i] * m.Row(k)[i]
		}
		if pivot := m.Row(i)[i]; !(pivot*pivot > minPivotShare*diagonal) {
			return false
		}
	}
	return true
}

// SolveFactored replaces b by M⁻¹b, after [Matrix.Factor].
func (m Matrix) SolveFactored(b Matrix) {
	factor := blas64.Triangular{N: m.Rows, Stride: m.Stride, Data: m.Data, Uplo: blas.Upper, Diag: blas.NonUnit}
	lapack64.Potrs(factor, blas64.General(b))
}

// SolveLower replaces b by L⁻¹b, or by L⁻ᵀb if transposed, where L is the lower triangle of the first len(b) rows.
func (m Matrix) SolveLower(transposed blas.Transpose, b []float64) {
	lower := blas64.Triangular{N: len(b), Stride: m.Stride, Data: m.Data, Uplo: blas.Lower, Diag: blas.NonUnit}
	blas64.Trsv(transposed, lower, vector(b))
}

// Column returns v as a matrix of one column, not a copy of it.
func Column(v []float64) Matrix { return Matrix{Rows: len(v), Cols: 1, Stride: 1, Data: v} }

// Norm returns the Euclidean length of v.
func Norm(v []float64) float64 { return floats.Norm(v, 2) }

// Largest returns the largest magnitude in v.
func Largest(v []float64) float64 { return floats.Norm(v, math.Inf(1)) }

// Finite reports whether no value is NaN or infinite.
func Finite(values ...float64) bool {
	for _, v := range values {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

func vector(v []float64) blas64.Vector { return blas64.Vector{N: len(v), Inc: 1, Data: v} }
