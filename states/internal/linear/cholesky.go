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
func (c *Cholesky) Truncate(size int) {
	c.rows = c.rows[:size]
	c.inverse = c.inverse[:size]
}

// Factorize makes c the factor of a + shift·I, and reports whether that is positive definite.
// It reads only the lower triangle of a.
func (c *Cholesky) Factorize(a Matrix, shift float64) bool {
	c.Truncate(0)
	rows := c.reserve(len(a))
	solved := 0
	for i, row := range a {
		if i%block == 0 && i+block <= len(a) {
			c.forwardBlock(rows[i:], a[i:])
			solved = i
		} else if i%block == 0 {
			solved = 0
		}
		if !c.finishRow(rows[i], row, solved, row[i]+shift, 0) {
			return false
		}
	}
	return true
}

// FactorizeSafely is [Cholesky.Factorize], but also fails if a pivot is so small that it is only rounding error.
func (c *Cholesky) FactorizeSafely(a Matrix, shift float64) bool {
	const minRelativePivot = 1e-14 // about fifty roundings of the diagonal entry
	if !c.Factorize(a, shift) {
		return false
	}
	for i, row := range c.rows {
		if !(row[i]*row[i] > minRelativePivot*(a[i][i]+shift)) {
			return false
		}
	}
	return true
}

// AppendFactorRow adds a row to L itself. Its last entry is the pivot, which must be positive.
func (c *Cholesky) AppendFactorRow(row []float64) {
	size := len(c.rows)
	c.rows = c.reserve(size + 1)
	copy(c.rows[size], row)
	c.inverse = append(c.inverse, 1/row[size])
}

// reserve returns the rows of a factor of that size, of which the present ones come first.
func (c *Cholesky) reserve(size int) [][]float64 {
	rows := Resize(c.rows, size)
	for i := len(c.rows); i < size; i++ {
		rows[i] = Resize(rows[i], i+1)
	}
	c.rows = rows[:len(c.rows)]
	return rows
}

// forwardBlock is [Cholesky.Forward] for a block of rows.
func (c *Cholesky) forwardBlock(dst, b [][]float64) {
	for j, row := range c.rows {
		p, q, r, s := dotBlock(dst, row[:j])
		t := c.inverse[j]
		dst[0][j] = (b[0][j] - p) * t
		dst[1][j] = (b[1][j] - q) * t
		dst[2][j] = (b[2][j] - r) * t
		dst[3][j] = (b[3][j] - s) * t
	}
}

// finishRow completes the next row, which is reserved and has so many entries already, and adds it if its pivot is positive.
func (c *Cholesky) finishRow(row, left []float64, solved int, diagonal, floor float64) bool {
	size := len(c.rows)
	for j := solved; j < size; j++ {
		row[j] = (left[j] - Dot(c.rows[j][:j], row[:j])) * c.inverse[j]
	}
	pivot := max(diagonal-Dot(row[:size], row[:size]), floor)
	if !(pivot > 0 && Finite(pivot)) {
		return false
	}
	row[size] = math.Sqrt(pivot)
	c.rows = c.rows[:size+1]
	c.inverse = append(c.inverse, 1/row[size])
	return true
}

// Append borders the matrix with one more row: its entries left of the diagonal, and the one on it. A squared pivot
// below floor is raised to it. If the pivot is still not positive, Append changes nothing and returns false.
func (c *Cholesky) Append(left []float64, diagonal, floor float64) bool {
	size := len(c.rows)
	return c.finishRow(c.reserve(size + 1)[size], left, 0, diagonal, floor)
}

// Remove takes row and column k out of the matrix, by rotating that column of the factor into the later ones.
func (c *Cholesky) Remove(k int) {
	last := len(c.rows) - 1
	c.spill = Resize(c.spill, 2*last)
	cosines := c.spill[:last]
	sines := c.spill[last:]
	for i := k; i < last; i++ {
		from := c.rows[i+1]
		to := c.rows[i]
		copy(to[:k], from)
		spill := from[k]
		for j := k; j < i; j++ {
			to[j] = cosines[j]*from[j+1] + sines[j]*spill
			spill = cosines[j]*spill - sines[j]*from[j+1]
		}
		to[i] = math.Sqrt(from[i+1]*from[i+1] + spill*spill)
		c.inverse[i] = 1 / to[i]
		cosines[i] = from[i+1] * c.inverse[i]
		sines[i] = spill * c.inverse[i]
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
