package linear

import (
	"math"
	"slices"
)

// Matrix is a list of rows.
type Matrix [][]float64

// Zeros returns a new matrix.
func Zeros(rows, columns int) Matrix { return Reshape(make([]float64, rows*columns), rows, columns) }

// Reshape returns the matrix whose rows are the successive pieces of entries. The two share their memory.
func Reshape(entries []float64, rows, columns int) Matrix {
	a := make(Matrix, rows)
	for i := range a {
		a[i] = entries[i*columns : (i+1)*columns : (i+1)*columns]
	}
	return a
}

// Identity returns a new identity matrix.
func Identity(n int) Matrix {
	a := Zeros(n, n)
	a.AddDiagonal(1)
	return a
}

// Clone returns a copy that shares no memory with a.
func (a Matrix) Clone() Matrix {
	if len(a) == 0 {
		return nil
	}
	b := Zeros(len(a), len(a[0]))
	b.Set(a)
	return b
}

// Clear makes every entry 0.
func (a Matrix) Clear() {
	for _, row := range a {
		clear(row)
	}
}

// Set copies the entries of b, which has the same shape.
func (a Matrix) Set(b Matrix) {
	for i, row := range a {
		copy(row, b[i])
	}
}

// Finite reports whether every entry is finite.
func (a Matrix) Finite() bool {
	return !slices.ContainsFunc(a, func(row []float64) bool { return !AllFinite(row) })
}

// SetScaled makes a equal to t·b. b may be a.
func (a Matrix) SetScaled(t float64, b Matrix) {
	for i, row := range a {
		Scale(row, t, b[i])
	}
}

// AddScaled adds t·b to a.
func (a Matrix) AddScaled(t float64, b Matrix) {
	for i, row := range a {
		AddScaled(row, t, b[i])
	}
}

// AddDiagonal adds t·I to a.
func (a Matrix) AddDiagonal(t float64) {
	for i, row := range a {
		if i < len(row) {
			row[i] += t
		}
	}
}

// AddOuter adds t·u·vᵀ to a. It skips the zeros of u, so the normal of a bound costs one row.
func (a Matrix) AddOuter(t float64, u, v []float64) {
	for i, row := range a {
		if u[i] != 0 {
			AddScaled(row, t*u[i], v)
		}
	}
}

// Apply writes a·x into dst, which must not be x, and returns dst.
func (a Matrix) Apply(dst, x []float64) []float64 {
	i := 0
	for ; i+block <= len(a); i += block {
		dst[i], dst[i+1], dst[i+2], dst[i+3] = dotBlock(a[i:], x)
	}
	for ; i < len(a); i++ {
		dst[i] = Dot(a[i], x)
	}
	return dst
}

// block is the number of rows that are worked on together. On short rows that is twice as fast as a call of gonum for each.
const block = 4

// dotBlock returns the products of x with the beginnings of the first rows.
func dotBlock(rows [][]float64, x []float64) (p, q, r, s float64) {
	a := rows[0][:len(x)]
	b := rows[1][:len(x)]
	c := rows[2][:len(x)]
	d := rows[3][:len(x)]
	for j, v := range x {
		p = p + a[j]*v
		q = q + b[j]*v
		r = r + c[j]*v
		s = s + d[j]*v
	}
	return p, q, r, s
}

// ApplyTransposed writes aᵀ·x into dst, which must not be x, and returns dst.
func (a Matrix) ApplyTransposed(dst, x []float64) []float64 {
	clear(dst)
	a.MulTransAdd(dst, 1, x)
	return dst
}

// MulAdd adds t·a·x to sum.
func (a Matrix) MulAdd(sum []float64, t float64, x []float64) {
	for i, row := range a {
		sum[i] += t * Dot(row, x)
	}
}

// MulTransAdd adds t·aᵀ·x to sum.
func (a Matrix) MulTransAdd(sum []float64, t float64, x []float64) {
	for i, row := range a {
		AddScaled(sum, t*x[i], row)
	}
}

// Form returns xᵀ·a·x.
func (a Matrix) Form(x []float64) (sum float64) {
	for i, row := range a {
		sum += x[i] * Dot(row, x)
	}
	return sum
}

// SetProduct makes a equal to b·c. Neither may be a.
func (a Matrix) SetProduct(b, c Matrix) {
	for i, row := range a {
		c.ApplyTransposed(row, b[i])
	}
}

// Transposed returns aᵀ as a new matrix.
func (a Matrix) Transposed() Matrix {
	if len(a) == 0 {
		return nil
	}
	b := Zeros(len(a[0]), len(a))
	for i, row := range a {
		for j, v := range row {
			b[j][i] = v
		}
	}
	return b
}

// Norm returns the Frobenius norm.
func (a Matrix) Norm() float64 {
	sum := 0.0
	for _, row := range a {
		sum += Dot(row, row)
	}
	if safeSquare(sum) {
		return math.Sqrt(sum)
	}
	norm := 0.0
	for _, row := range a {
		norm = math.Hypot(norm, Norm(row))
	}
	return norm
}
