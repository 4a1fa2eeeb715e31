package bundle

import (
	"math"

	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/secant"
)

const (
	// To share a Hessian, two cuts must fit a parabola this well, and their slopes differ by less than this share.
	sharedDefect = 0.02
	sharedTurn   = 0.3
	// A Hessian is fitted to its secants in this many passes.
	fittingPasses = 5
	// Above this many variables a Hessian for each piece takes too much memory, and too many cuts to be of use.
	maxBent = 64
)

// bend gives the newest cut, and the others on its smooth piece of the objective, a Hessian that fits them all.
// With it their planes are carried along a curved kink to the centre, and stay true for longer.
func (s *Search) bend(newest *cut) {
	if len(s.step) > maxBent {
		return
	}
	var siblings []*cut
	var closest *cut
	least := math.Inf(1)
	for _, c := range s.cuts[:len(s.cuts)-1] {
		_, turn, defect := s.secant(c, newest, nil)
		if size := linear.Norm(turn); defect < sharedDefect && size < sharedTurn*linear.Norm(newest.slopes[0]) {
			siblings = append(siblings, c)
			if defect*size < least {
				closest = c
				least = defect * size
			}
		}
	}
	if closest == nil {
		return
	}
	newest.hessian = closest.hessian.Clone()
	if newest.hessian == nil {
		newest.hessian = linear.Zeros(len(s.step), len(s.step))
	}
	pair := secant.NewPair(len(s.step), len(s.step))
	for range fittingPasses {
		for _, c := range siblings {
			move, turn, _ := s.secant(c, newest, nil)
			copy(pair.S, move)
			copy(pair.Y, turn)
			pair.PSB(newest.hessian)
			c.hessian = newest.hessian
		}
	}
}

// carry returns the value and the slope that a cut foresees for an output, a step away from its point.
func (c *cut) carry(o int, step []float64) (value float64, slope []float64) {
	value = c.values[o] + linear.Dot(c.slopes[o], step)
	if o > 0 || c.hessian == nil {
		return value, c.slopes[o]
	}
	c.carried = c.hessian.Apply(linear.Resize(c.carried, len(step)), step)
	value += linear.Dot(c.carried, step) / 2
	return value, linear.Sum(c.carried, c.carried, 1, c.slopes[0])
}
