package linear

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
)

// Eigen is the decomposition of a symmetric matrix. The zero value is ready, and keeps its memory between uses.
type Eigen struct {
	Values  []float64 // rising
	Vectors Matrix    // a row for each value

	columns, work []float64
}

// Decompose reads the lower triangle of a. It returns false, and leaves nothing of use, if a is not finite.
func (e *Eigen) Decompose(a Matrix) bool {
	n := len(a)
	if len(e.Values) != n {
		e.Vectors = Zeros(n, n)
		e.Values = make([]float64, n)
		e.columns = make([]float64, n*n)
		e.work = make([]float64, 3*n)
	}
	for i, row := range a {
		copy(e.columns[i*n:], row)
	}
	if !Finite(a.Norm()) ||
		!(gonum.Implementation{}).Dsyev(lapack.EVCompute, blas.Lower, n, e.columns, n, e.Values, e.work, len(e.work)) {
		return false
	}
	for i, vector := range e.Vectors {
		for j := range vector {
			vector[j] = e.columns[j*n+i]
		}
	}
	return true
}

// Power writes into dst the matrix with these vectors and the values raised to a power. Change the values first to
// get another function of the matrix.
func (e *Eigen) Power(dst Matrix, power float64) {
	dst.Clear()
	for i, vector := range e.Vectors {
		dst.AddOuter(math.Pow(e.Values[i], power), vector, vector)
	}
}
