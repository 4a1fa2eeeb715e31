// Package qp solves the small dense quadratic programs that give the optimisers their steps.
package qp

import (
	"slices"

	"github.com/fsmrun/fsmrun/states/internal/linear"
)

const (
	// slack is the violation of a row that counts as none.
	slack = 1e-10
	// dependence keeps rows that depend on one another from making the dual singular.
	dependence = 1e-13
	// The search gives up after this many changes of the active set for each row, which only cycling can need.
	changesPerRow = 3
)

// Row is the constraint Normal·d + Offset <= 0, or = 0. Its normal should have length 1, as tolerances assume it.
type Row struct {
	Normal []float64
	Offset float64
	Equal  bool
	Soft   bool // it may be violated, at a price
	// Multiplier is set by a solver, whose next call starts from it. It is 0 for a row that does not bind.
	Multiplier float64
}

// Value returns Normal·d + Offset.
func (r *Row) Value(d []float64) float64 { return r.Offset + linear.Dot(r.Normal, d) }

// Binds reports whether the row held the last solution back, or is an equality.
func (r *Row) Binds() bool { return r.Equal || r.Multiplier > 0 }

// Solver is the memory for solving programs of any size. The zero value is ready.
type Solver struct {
	rows     []Row
	hessian  *linear.Cholesky
	softness float64

	active   []int           // indexes of rows
	isActive []bool          // by row
	images   linear.Matrix   // L⁻¹·Normal of each active row
	dual     linear.Cholesky // of the images' inner products
	free     []float64       // −L⁻¹·gradient
	pulls    []float64       // the value of each active row at the unconstrained minimum
	wanted   []float64

	ball ballSearch
}

// Minimize writes into d the minimum of gradient·d + ½·dᵀ·H·d over the rows, where hessian is the factor of H, or nil
// for the identity. A nil gradient is 0. Violating a soft row by v costs v²/(2·softness).
//
// It is an active-set method on the dual. It reports whether it ended at the optimum; hard rows that contradict
// one another give huge multipliers and a compromise between them.
func (s *Solver) Minimize(d []float64, hessian *linear.Cholesky, gradient []float64, rows []Row, softness float64) bool {
	s.begin(len(d), hessian, gradient, rows, softness)
	for range changesPerRow * (len(rows) + 1) {
		if leaving := s.moveMultipliers(); leaving >= 0 {
			s.release(leaving)
			continue
		}
		s.primal(d)
		entering := s.mostViolated(d)
		if entering < 0 {
			return true
		}
		if !s.activate(entering) {
			return false
		}
	}
	s.primal(d)
	return false
}

func (s *Solver) begin(n int, hessian *linear.Cholesky, gradient []float64, rows []Row, softness float64) {
	s.rows = rows
	s.hessian = hessian
	s.softness = softness
	s.active = s.active[:0]
	s.images = s.images[:0]
	s.pulls = s.pulls[:0]
	s.dual.Truncate(0)
	s.isActive = linear.Resize(s.isActive, len(rows))
	s.free = linear.Resize(s.free, n)
	clear(s.isActive)
	clear(s.free)
	if gradient != nil {
		s.image(s.free, linear.Scale(s.free, -1, gradient))
	}
	for i := range rows {
		if !rows[i].Binds() || !s.activate(i) {
			rows[i].Multiplier = 0
		}
	}
}

func (s *Solver) image(dst, v []float64) {
	if s.hessian == nil {
		copy(dst, v)
		return
	}
	s.hessian.Forward(dst, v)
}

// activate adds row i to the active set. It fails only for a row that is zero or not finite.
func (s *Solver) activate(i int) bool {
	count := len(s.active)
	row := &s.rows[i]
	images := linear.Resize(s.images, count+1)
	images[count] = linear.Resize(images[count], len(s.free))
	image := images[count]
	s.image(image, row.Normal)
	s.images = images[:count]
	s.wanted = linear.Resize(s.wanted, count)
	square := linear.Dot(image, image)
	ridge := dependence * square
	if row.Soft {
		ridge += s.softness
	}
	if !s.dual.Append(s.images.Apply(s.wanted, image), square+ridge, ridge) {
		return false
	}
	s.active = append(s.active, i)
	s.images = images
	s.isActive[i] = true
	s.pulls = append(s.pulls, row.Offset+linear.Dot(image, s.free))
	return true
}

// release takes the row at position k out of the active set.
func (s *Solver) release(k int) {
	s.rows[s.active[k]].Multiplier = 0
	s.isActive[s.active[k]] = false
	s.active = slices.Delete(s.active, k, k+1)
	s.pulls = slices.Delete(s.pulls, k, k+1)
	last := len(s.images) - 1
	spare := s.images[k]
	copy(s.images[k:], s.images[k+1:])
	s.images[last] = spare
	s.images = s.images[:last]
	s.dual.Remove(k)
}

// moveMultipliers goes toward the multipliers that make every active row hold exactly. If one of an inequality would
// turn negative, it stops there and returns that row's position; else -1.
func (s *Solver) moveMultipliers() (leaving int) {
	s.wanted = s.dual.Solve(linear.Resize(s.wanted, len(s.active)), s.pulls)
	share := 1.0
	leaving = -1
	for k, i := range s.active {
		if row := &s.rows[i]; !row.Equal && s.wanted[k] < 0 {
			if reach := row.Multiplier / (row.Multiplier - s.wanted[k]); reach <= share {
				share = reach
				leaving = k
			}
		}
	}
	for k, i := range s.active {
		row := &s.rows[i]
		if leaving < 0 {
			row.Multiplier = s.wanted[k]
		} else {
			row.Multiplier += share * (s.wanted[k] - row.Multiplier)
			if !row.Equal {
				row.Multiplier = max(row.Multiplier, 0)
			}
		}
	}
	return leaving
}

// primal writes the step that the multipliers stand for.
func (s *Solver) primal(d []float64) {
	copy(d, s.free)
	for k, i := range s.active {
		linear.AddScaled(d, -s.rows[i].Multiplier, s.images[k])
	}
	if s.hessian != nil {
		s.hessian.Backward(d)
	}
}

func (s *Solver) mostViolated(d []float64) int {
	most := slack
	worst := -1
	for i := range s.rows {
		if s.isActive[i] {
			continue
		}
		if v := s.rows[i].Value(d); v > most {
			most = v
			worst = i
		}
	}
	return worst
}
