package mads

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// maxKept limits the infeasible points that the barrier remembers. It is our own choice.
const maxKept = 20

// barrier is the progressive barrier. It keeps the undominated infeasible points: those that are lower than every
// feasible point and than every point that violates less, and that violate no more than hMax, which only falls.
type barrier struct {
	task   *states.Task
	hMax   float64
	kept   []entry // by falling violation, and so by rising f; the first is the incumbent
	before float64 // the incumbent's violation when the iteration began
}

type entry struct {
	*problem.Point
	violation float64 // h, the Euclidean norm of all violations
}

func (b *barrier) violation(p *problem.Point) (length float64) {
	for k, c := range p.Constraints {
		length = math.Hypot(length, b.task.Excess(k, c))
	}
	return length
}

// incumbent returns the lowest point under the barrier, or nil.
func (b *barrier) incumbent() *problem.Point {
	if len(b.kept) == 0 {
		return nil
	}
	return b.kept[0].Point
}

// begin starts an iteration with the barrier at the incumbent.
func (b *barrier) begin() {
	b.before = math.Inf(1)
	if len(b.kept) > 0 {
		b.hMax = b.kept[0].violation
		b.before = b.kept[0].violation
	}
}

// offer takes in a point, given the best one so far. It reports whether the point dominates the incumbent.
func (b *barrier) offer(p, best *problem.Point) (dominates bool) {
	ceiling := math.Inf(1)
	if best.Violation <= b.task.Tolerance {
		ceiling = best.F
		b.kept = slices.DeleteFunc(b.kept, func(e entry) bool { return e.F >= ceiling })
	}
	if p.Violation <= b.task.Tolerance || p.F >= ceiling {
		return false
	}
	violation := b.violation(p)
	if violation > b.hMax || slices.ContainsFunc(b.kept, func(e entry) bool { return e.F <= p.F && e.violation <= violation }) {
		return false
	}
	dominated := func(e entry) bool { return e.F >= p.F && e.violation >= violation }
	dominates = len(b.kept) > 0 && dominated(b.kept[0])
	b.kept = slices.DeleteFunc(b.kept, dominated)
	place, _ := slices.BinarySearchFunc(b.kept, p.F, func(e entry, f float64) int { return int(math.Copysign(1, e.F-f)) })
	b.kept = slices.Insert(b.kept, place, entry{p.Clone(), violation})
	if len(b.kept) > maxKept {
		b.kept = slices.Delete(b.kept, 1, 2)
	}
	return dominates
}

// tighten drops the points that violate as much as the incumbent did, if one that violates less is known.
func (b *barrier) tighten() bool {
	if len(b.kept) == 0 || !(b.kept[len(b.kept)-1].violation < b.before) {
		return false
	}
	b.kept = slices.DeleteFunc(b.kept, func(e entry) bool { return e.violation >= b.before })
	return true
}

// rows returns the kept points as f and violation.
func (b *barrier) rows() [][]float64 {
	rows := make([][]float64, len(b.kept))
	for i, e := range b.kept {
		rows[i] = []float64{b.task.ShowValue("", e.F).Number, e.violation}
	}
	return rows
}
