package simplex

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// shape follows the diameter and the volume of a simplex. Volumes are kept as logarithms, because they underflow
// from about 150 variables on. A move of one vertex costs O(n²), unless a bound has bent it.
type shape struct {
	distances [][]float64 // between vertices i and j, for j < i
	logVolume float64

	edges  blas64.General // scratch for a determinant
	pivots []int
}

func newShape(n int) shape {
	return shape{
		distances: linear.Zeros(n+1, n+1), pivots: make([]int, n),
		edges: blas64.General{Rows: n, Cols: n, Stride: n, Data: make([]float64, n*n)},
	}
}

// survey measures a simplex afresh.
func (h *shape) survey(vertices [][]float64) {
	for i, v := range vertices {
		for j := range i {
			h.distances[i][j] = linear.Distance(v, vertices[j])
		}
	}
	h.logVolume = h.logVolumeWith(vertices, 0, vertices[0])
}

// replace takes note that vertex i is new, and of the volume that this gives.
func (h *shape) replace(vertices [][]float64, i int, logVolume float64) {
	for j, v := range vertices {
		h.distances[max(i, j)][min(i, j)] = linear.Distance(vertices[i], v)
	}
	h.logVolume = logVolume
}

// diameter returns the longest edge that does not touch the vertex left out, which may be -1.
func (h *shape) diameter(leftOut int) (longest float64) {
	for i, row := range h.distances {
		for j, length := range row[:i] {
			if i != leftOut && j != leftOut {
				longest = max(longest, length)
			}
		}
	}
	return longest
}

// ifReplaced returns the diameter and the volume that the simplex would have with y for vertex i.
func (h *shape) ifReplaced(vertices [][]float64, i int, y *vertex) (diameter, logVolume float64) {
	diameter = h.diameter(i)
	for j, v := range vertices {
		if j != i {
			diameter = max(diameter, linear.Distance(y.x, v))
		}
	}
	if y.clipped {
		return diameter, h.logVolumeWith(vertices, i, y.x)
	}
	// The other vertices are the base, and the height over it changes by the reach.
	return diameter, h.logVolume + math.Log(math.Abs(y.reach))
}

func (h *shape) logVolumeWith(vertices [][]float64, i int, apex []float64) float64 {
	n := len(apex)
	row := h.edges.Data
	for k, v := range vertices {
		if k != i {
			for j := range v {
				row[j] = v[j] - apex[j]
			}
			row = row[n:]
		}
	}
	lapack64.Getrf(h.edges, h.pivots)
	logFactorial, _ := math.Lgamma(float64(n + 1))
	logVolume := -logFactorial
	for j := range n {
		logVolume += math.Log(math.Abs(h.edges.Data[j*n+j]))
	}
	return logVolume
}

// logFatness returns the logarithm of the normalised volume: that of the same simplex scaled to a diameter of 1.
func (h *shape) logFatness(diameter, logVolume float64) float64 {
	return logVolume - float64(len(h.pivots))*math.Log(diameter)
}
