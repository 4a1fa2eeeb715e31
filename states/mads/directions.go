package mads

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// The mesh has at least this many points to the frame.
	coarsestMesh = 64
	// One poll in this many mixes all the variables. The others move a stepped variable, or one near a bound, along
	// its own axis only, so that the poll can slide along the bound.
	freePollEvery = 3
)

// directions are the rows of the Householder matrix I − 2·normal·normalᵀ, and their opposites. They are worked out
// one at a time, so a poll takes no n² memory.
type directions struct {
	normal  []float64 // of length 1, or 0 for the axes themselves
	lengths []float64 // of a step in each variable
	aligned bool
	order   []int // 2·row for a row, 2·row+1 for its opposite
	promise []float64
}

// draw picks new directions around the centre, those nearest to the last success first.
func (s *Search) draw() {
	d := &s.directions
	task := s.run.Task
	n := len(s.centre.X)
	d.normal = linear.Gaussian(linear.Resize(d.normal, n), task.Random)
	d.lengths = linear.Resize(d.lengths, n)
	free := s.run.Iterations%freePollEvery == freePollEvery-1
	d.aligned = true
	for i, v := range s.centre.X {
		d.lengths[i] = max(s.size*s.run.Scales[i], task.Step[i])
		switch confined := task.Step[i] > 0 || v-d.lengths[i] < task.Lower[i] || v+d.lengths[i] > task.Upper[i]; {
		case confined && free:
			d.aligned = false
		case confined:
			d.normal[i] = 0
		}
	}
	if length := linear.Norm(d.normal); length > 0 {
		linear.Scale(d.normal, 1/length, d.normal)
	}
	d.sortToward(s.success, task.Random)
}

func (d *directions) sortToward(step []float64, random *rand.Rand) {
	d.promise = linear.Resize(d.promise, len(step))
	d.order = linear.Resize(d.order, 2*len(step))
	for i, v := range step {
		d.promise[i] = v / d.lengths[i]
		d.order[2*i] = 2 * i
		d.order[2*i+1] = 2*i + 1
	}
	d.reflect(d.promise)
	random.Shuffle(len(d.order), func(i, j int) { d.order[i], d.order[j] = d.order[j], d.order[i] }) // so that ties take turns
	slices.SortStableFunc(d.order, func(a, b int) int { return cmp.Compare(sign(b)*d.promise[b/2], sign(a)*d.promise[a/2]) })
}

func sign(direction int) float64 { return float64(1 - 2*(direction%2)) }

// reflect turns coordinates along the directions into those along the axes, and back.
func (d *directions) reflect(w []float64) { linear.AddScaled(w, -2*linear.Dot(d.normal, w), d.normal) }

// place turns x from coordinates along the directions into the point of the mesh that they reach from a centre.
func (s *Search) place(x, centre []float64) {
	s.directions.reflect(x)
	spacing := max(s.mesh()/s.size, 1e-15)
	for i, v := range centre {
		x[i] = v + s.directions.lengths[i]*spacing*math.Round(x[i]/spacing)
	}
	s.run.Task.Snap(x)
}

// placeAlong writes into x the point that a direction reaches from a centre.
func (s *Search) placeAlong(x, centre []float64, direction int) {
	clear(x)
	x[direction/2] = sign(direction)
	s.place(x, centre)
}
