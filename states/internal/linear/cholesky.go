package linear

import "math"

// Cholesky is the lower factor L of a positive definite matrix L·Lᵀ. It can gain and lose rows in quadratic time.
// The zero value is the factor of the matrix with no rows.
type Cholesky struct {
	rows    [][]float64 // row i has i+1 entries; rows past the end keep their memory
	inverse []float64   // of the diagonal, as dividing is the slowest part of a small solve
	spill   []float64
}

// Size returns the number of rows.
func (c *Cholesky) Size() int { return len(c.rows) }

// LogDeterminant returns the logarithm of the determinant of L, which is half that of the matrix.
func (c *Cholesky) LogDeterminant() (sum float64) {
	for _, v := range c.inverse {
		sum -= math.Log(v)
	}
	return sum
}

// Truncate keeps the factor of the first rows and columns only.
func (c *Cholesky) Truncate(size int) { c.rows, c.inverse = c.rows[:size], c.inverse[:size] }

// Factorize makes c the factor of a + shift·I, and reports whether that is positive definite.
// It reads only the lower triangle of a.
func (c *Cholesky) Factorize(a Matrix, shift float64) bool {
	c.Truncate(0)
	for i, row := range a {
		if !c.Append(row[:i], row[i]+shift, 0) {
			return false
		}
	}
	return true
}

// Append borders the matrix with one more row: its entries left of the diagonal, and the one on it. A squared pivot
// below floor is raised to it. If the pivot is still not positive, Append changes nothing and returns false.
func (c *Cholesky) Append(left []float64, diagonal, floor float64) bool {
	size := len(c.rows)
	rows := Resize(c.rows, size+1)
	rows[size] = Resize(rows[size], size+1)
	c.rows = rows[:size]
	row := c.Forward(rows[size][:size], left)
	pivot := max(diagonal-Dot(row, row), floor)
	if !(pivot > 0 && Finite(pivot)) {
		return false
	}
	rows[size][size] = math.Sqrt(pivot)
	c.rows, c.inverse = rows, append(c.inverse, 1/rows[size][size])
	return true
}

// Remove takes row and column k out of the matrix, by rotating that column of the factor into the later ones.
func (c *Cholesky) Remove(k int) {
	last := len(c.rows) - 1
	c.spill = Resize(c.spill, 2*last)
	cosines, sines := c.spill[:last], c.spill[last:]
	for i := k; i < last; i++ {
		from, to := c.rows[i+1], c.rows[i]
		copy(to[:k], from)
		spill := from[k]
		for j := k; j < i; j++ {
			to[j], spill = cosines[j]*from[j+1]+sines[j]*spill, cosines[j]*spill-sines[j]*from[j+1]
		}
		to[i] = math.Sqrt(from[i+1]*from[i+1] + spill*spill)
		c.inverse[i] = 1 / to[i]
		cosines[i], sines[i] = from[i+1]*c.inverse[i], spill*c.inverse[i]
	}
	c.Truncate(last)
}

// Forward writes L⁻¹·b into dst, which may be b, and returns dst.
func (c *Cholesky) Forward(dst, b []float64) []float64 {
	for i, row := range c.rows {
		dst[i] = (b[i] - Dot(row[:i], dst[:i])) * c.inverse[i]
	}
	return dst
}

// Backward overwrites y with L⁻ᵀ·y, and returns it.
func (c *Cholesky) Backward(y []float64) []float64 {
	for i := len(c.rows) - 1; i >= 0; i-- {
		y[i] *= c.inverse[i]
		AddScaled(y[:i], -y[i], c.rows[i][:i])
	}
	return y
}

// Solve writes (L·Lᵀ)⁻¹·b into dst, which may be b, and returns dst.
func (c *Cholesky) Solve(dst, b []float64) []float64 { return c.Backward(c.Forward(dst, b)) }
