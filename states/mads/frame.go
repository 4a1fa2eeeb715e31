package mads

import (
	"math"
	"math/rand/v2"

	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// The mesh has at least this many points to the frame. Our own choice: it keeps rounded directions nearly orthogonal.
const coarsestMesh = 64

// frame is the poll set of OrthoMADS (Abramson and others, 2009): the rows of the Householder matrix I − 2·v·vᵀ, and
// their opposites, with a random v in place of a Halton point. They are worked out one at a time, in no n² memory.
type frame struct {
	size    float64   // Δ, in scales
	lengths []float64 // of a step in each variable
	v       []float64 // of length 1, or 0 for the axes themselves
	aligned bool      // each stepped variable, and each one near a bound, moves only along its own axis
	order   []int     // of the poll: 2·row for a row, 2·row+1 for its opposite
}

// mesh returns δ, the spacing of the points that may be tried. It shrinks as Δ², so that ever more directions fit in.
func (f *frame) mesh() float64 { return min(f.size, 1) * f.size / coarsestMesh }

// draw picks new directions around a centre. If align is set, they conform to the grid and to the bounds nearby.
func (f *frame) draw(task *states.Task, scales, centre []float64, align bool) {
	f.v = linear.Gaussian(linear.Resize(f.v, len(centre)), task.Random)
	f.lengths = linear.Resize(f.lengths, len(centre))
	f.aligned = true
	for i, x := range centre {
		f.lengths[i] = max(f.size*scales[i], task.Step[i])
		switch confined := task.Step[i] > 0 || x-f.lengths[i] < task.Lower[i] || x+f.lengths[i] > task.Upper[i]; {
		case confined && align:
			f.v[i] = 0
		case confined:
			f.aligned = false
		}
	}
	if length := linear.Norm(f.v); length > 0 {
		linear.Scale(f.v, 1/length, f.v)
	}
	f.order = f.order[:0]
	for direction := range 2 * len(centre) {
		f.order = append(f.order, direction)
	}
	f.shuffle(task.Random)
}

// shuffle puts the directions in a random order.
func (f *frame) shuffle(random *rand.Rand) {
	random.Shuffle(len(f.order), func(i, j int) { f.order[i], f.order[j] = f.order[j], f.order[i] })
}

func sign(direction int) float64 { return float64(1 - 2*(direction%2)) }

// reflect turns coordinates along the directions into those along the axes, and back.
func (f *frame) reflect(w []float64) { linear.AddScaled(w, -2*linear.Dot(f.v, w), f.v) }

// pollPoint writes into x the point of the mesh that a direction reaches from a centre.
func (f *frame) pollPoint(x, centre []float64, direction int) {
	clear(x)
	x[direction/2] = sign(direction)
	f.reflect(x)
	spacing := max(f.mesh()/f.size, 1e-15)
	for i, v := range centre {
		x[i] = v + f.lengths[i]*spacing*math.Round(x[i]/spacing)
	}
}

// coordinates writes those of x along the directions from a centre into w, and returns w.
func (f *frame) coordinates(w, x, centre []float64) []float64 {
	for i, v := range x {
		w[i] = (v - centre[i]) / f.lengths[i]
	}
	f.reflect(w)
	return w
}

// place is the inverse of [frame.coordinates]. It writes into x, and returns x.
func (f *frame) place(x, w, centre []float64) []float64 {
	copy(x, w)
	f.reflect(x)
	for i, v := range centre {
		x[i] = v + f.lengths[i]*x[i]
	}
	return x
}
