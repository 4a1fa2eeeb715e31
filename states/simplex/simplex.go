// Package simplex holds the actions of Correia's two simplex methods: Nelder-Mead and the convergent simplex.
package simplex

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// simplex is what both methods share. Its vertices are never sorted: a new one takes the place of the one that it
// replaces. They may lie off the grid of a stepped variable, which is rounded only to be evaluated.
type simplex struct {
	task *states.Task

	edge, reflection, expansion, contraction float64
	limit                                    int
	tolerances                               sizes

	vertices            [][]float64
	values, sorted      []float64 // by vertex, and rising
	best, worst, newest int
	secondWorst         float64

	centroid                        []float64
	hasCentroid                     bool
	corrections                     int // that the centroid may have before it is summed again
	reflected, expanded, contracted vertex
	trial, chosen                   *vertex     // of those three: the last aimed, and the one to replace the worst vertex
	moved                           [][]float64 // by a shrink or a rotation
	movedValues                     []float64

	iterations, shrinks int
	measurement
	restarts
}

func newSimplex(task *states.Task, settings engine.Settings) simplex {
	n := task.Dimension()
	point := func() []float64 { return make([]float64, n) }
	return simplex{
		task: task, edge: settings.Real("step"), limit: settings.Whole("max_iterations"),
		reflection: settings.Real("reflection"), expansion: settings.Real("expansion"), contraction: settings.Real("contraction"),
		tolerances: tolerancesOf(settings),

		values: make([]float64, n+1), centroid: point(),
		reflected: vertex{x: point(), f: math.NaN()}, expanded: vertex{x: point()}, contracted: vertex{x: point()},
		trial: &vertex{f: math.NaN()},
		moved: make([][]float64, 0, n), movedValues: make([]float64, n),

		measurement: measurement{fx: math.Inf(1), previous: point(), rounded: point()},
		restarts:    restarts{hasGrid: direct.HasGrid(task), builtAt: point(), builtValue: math.Inf(1)},
	}
}

// Init builds the first simplex, with one edge along each axis from the start, and evaluates it.
func (s *simplex) Init() engine.Event {
	s.x = slices.Clone(s.task.Start)
	s.vertices = linear.Zeros(len(s.x)+1, len(s.x))
	s.layOut(1)
	s.task.Values(s.vertices, s.values)
	s.fx = s.values[0]
	s.renewed()
	s.rank()
	return engine.Done
}

// layOut places the vertices at x and a share of an edge from it along each axis.
func (s *simplex) layOut(share float64) {
	copy(s.vertices[0], s.x)
	for axis, v := range s.vertices[1:] {
		copy(v, s.x)
		edge := max(share*direct.FirstStride(s.task, axis, v[axis], s.edge), s.task.Step[axis])
		v[axis] = direct.EndOfEdge(s.task, axis, v[axis], edge)
	}
}

// renewed takes note that more than one vertex has changed.
func (s *simplex) renewed() {
	s.corrections = 0
	s.sorted = append(s.sorted[:0], s.values...)
	slices.Sort(s.sorted)
}

// rank finds the best and the worst vertex. Ties decide the path: they go to the first vertex, except that the
// last one is the worst whenever it can be.
func (s *simplex) rank() {
	last := len(s.values) - 1
	s.best = slices.Index(s.values, s.sorted[0])
	s.worst = last
	s.secondWorst = s.sorted[last-1]
	if s.values[last] < s.sorted[last] {
		s.worst = slices.Index(s.values, s.sorted[last])
	}
}
