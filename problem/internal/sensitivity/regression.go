package sensitivity

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

const (
	// ridge keeps the factor regular when the columns, which are scaled to length 1, depend on one another.
	ridge = 1e-10
	// An estimate that magnifies errors by more than this rests on the ridge, and not on the data.
	maxMagnification = 1e7
)

// estimate is a value with its standard error, which is +Inf if the data do not determine it.
type estimate struct{ value, spread float64 }

var undetermined = estimate{math.NaN(), math.Inf(1)}

// within reports whether three standard errors are at most that share of the value.
func (e estimate) within(share float64) bool { return 3*e.spread <= share*math.Abs(e.value) }

// regression is a linear least-squares fit.
type regression struct {
	factor      blas64.Triangular
	lengths     []float64 // of the columns
	solution    []float64 // for the scaled columns
	deviation   float64   // of one row's error
	unexplained float64   // the length of the residual, as a share of that of the right side
}

// regress fits the last entry of each row by the entries before it.
func regress(rows [][]float64) *regression {
	width := len(rows[0])
	unknowns := width - 1
	a := blas64.General{Rows: len(rows) + width, Cols: width, Stride: width, Data: make([]float64, (len(rows)+width)*width)}
	r := &regression{lengths: make([]float64, width)}
	for i, row := range rows {
		copy(a.Data[i*width:], row)
	}
	for j := range width {
		column := blas64.Vector{N: len(rows), Inc: width, Data: a.Data[j:]}
		r.lengths[j] = max(blas64.Nrm2(column), 1e-300)
		blas64.Scal(1/r.lengths[j], column)
		if j < unknowns {
			a.Data[(len(rows)+j)*width+j] = ridge
		}
	}
	work := make([]float64, 32*width)
	lapack64.Geqrf(a, make([]float64, width), work, len(work))
	r.factor = blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: unknowns, Stride: width, Data: a.Data}
	for j := range unknowns {
		r.solution = append(r.solution, a.Data[j*width+unknowns])
	}
	blas64.Trsv(blas.NoTrans, r.factor, vector(r.solution))
	r.unexplained = math.Abs(a.Data[unknowns*width+unknowns])
	r.deviation = r.unexplained * r.lengths[unknowns] / math.Sqrt(float64(max(1, len(rows)-unknowns)))
	return r
}

// combine estimates the sum of the coefficients with these weights.
func (r *regression) combine(weights []float64) estimate {
	scaled := floats.DivTo(make([]float64, len(weights)), weights, r.lengths[:len(weights)])
	value := floats.Dot(scaled, r.solution) * r.lengths[len(weights)]
	length := floats.Norm(scaled, 2)
	blas64.Trsv(blas.Trans, r.factor, vector(scaled))
	magnified := floats.Norm(scaled, 2)
	if !(magnified <= maxMagnification*length) || math.IsNaN(value) {
		return undetermined
	}
	return estimate{value, magnified * r.deviation}
}

func (r *regression) coefficient(j int) estimate {
	weights := make([]float64, len(r.solution))
	weights[j] = 1
	return r.combine(weights)
}

func vector(data []float64) blas64.Vector { return blas64.Vector{N: len(data), Inc: 1, Data: data} }
