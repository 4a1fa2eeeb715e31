package gradient

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// The events of the reduced gradient's step.
const (
	Inside    engine.Event = "inside"
	AtBlocker engine.Event = "at_blocker"
)

// minEntry is the fraction of the largest entry of a row of the tableau below which none is used as a pivot.
const minEntry = 1e-9

// Reduced is the data of the reduced gradient method. Of the variables and the slacks, n are non-basic: they move
// freely, and the basic ones follow.
type Reduced struct {
	activeSet
	slackOf  []int         // for each non-basic variable, the row whose slack it is; none for one of x
	nonBasic []bool        // by row
	edges    linear.Matrix // row j is the change in x per unit of non-basic variable j
	reduced  []float64     // the slope of f along each edge
	moves    []float64     // of the non-basic variables
	entries  []float64     // the blocker's row of the tableau

	basicReach  float64
	degenerate  bool // a pivot here has exchanged two slacks that are both 0
	multipliers []float64
}

// NewReduced returns the reduced gradient method at a task's start, with every slack basic.
func NewReduced(task *states.Task, settings engine.Settings) *Reduced {
	n := task.Dimension()
	r := &Reduced{
		activeSet: newActiveSet(task, settings), slackOf: slices.Repeat([]int{none}, n), edges: linear.Identity(n),
		reduced: make([]float64, n), moves: make([]float64, n), entries: make([]float64, n),
	}
	r.nonBasic = make([]bool, len(r.region.rows))
	r.multipliers = make([]float64, r.region.constraints)
	return r
}

// room returns how far non-basic variable j is from its bound.
func (r *Reduced) room(j int) float64 {
	switch k := r.slackOf[j]; {
	case k == none:
		return math.Inf(1)
	case r.region.rows[k].active:
		return 0
	default:
		return r.region.rows[k].slack
	}
}

func (r *Reduced) isFixed(j int) bool {
	return r.slackOf[j] != none && r.region.rows[r.slackOf[j]].equality
}

// Reduce finds the reduced gradient, and the direction that moves each non-basic variable against it.
func (r *Reduced) Reduce() engine.Event {
	r.edges.Apply(r.reduced, r.here.Gradient())
	clear(r.multipliers)
	for j, slope := range r.reduced {
		r.moves[j] = -slope
		if r.isFixed(j) || r.room(j) == 0 && slope > 0 {
			r.moves[j] = 0
			r.region.report(r.multipliers, r.slackOf[j], slope)
		}
	}
	r.projectedGradient = linear.MaxNorm(r.moves)
	if r.degenerate {
		r.freeOneSlack()
	}
	clear(r.direction)
	r.edges.MulTransAdd(r.direction, 1, r.moves)
	switch {
	case r.isStationary():
		return r.converge(Stationary)
	case r.steps >= r.maxSteps:
		return r.reachLimit()
	}
	return Moving
}

// freeOneSlack lets only the first of the slacks at 0 rise, which is Bland's rule against cycling.
func (r *Reduced) freeOneSlack() {
	first := math.MaxInt
	for j, move := range r.moves {
		if r.room(j) == 0 && move > r.tolerance+r.here.GradientError {
			first = min(first, r.slackOf[j])
		}
	}
	for j, k := range r.slackOf {
		if r.room(j) == 0 && k != first {
			r.moves[j] = 0
		}
	}
}

// Ratio finds how far the direction keeps every slack from going below 0.
func (r *Reduced) Ratio() engine.Event {
	r.basicReach, r.blocker = r.region.ratio(r.direction, func(k int) bool { return r.nonBasic[k] })
	r.reach = r.basicReach
	for j, move := range r.moves {
		if move < 0 {
			r.reach = min(r.reach, r.room(j)/-move)
		}
	}
	if r.basicReach == 0 {
		return Blocked
	}
	return Room
}

// Step moves to the point that the line search found.
func (r *Reduced) Step() engine.Event {
	r.degenerate = false
	switch {
	case !r.step():
		return r.diverge()
	case r.line.Alpha == r.basicReach:
		return AtBlocker
	}
	return Inside
}

// Pivot makes the blocking slack non-basic, in exchange for a variable that has room to follow.
func (r *Reduced) Pivot() engine.Event {
	clear(r.entries)
	r.edges.MulAdd(r.entries, -1, r.region.rows[r.blocker].normal)
	j := r.entering()
	r.degenerate = r.degenerate || r.room(j) == 0
	edge := r.edges[j]
	floats.Scale(1/r.entries[j], edge)
	r.entries[j] = 0
	r.edges.AddOuter(-1, r.entries, edge)
	if k := r.slackOf[j]; k != none {
		r.nonBasic[k] = false
	}
	r.slackOf[j] = r.blocker
	r.nonBasic[r.blocker] = true
	return r.countPivot()
}

// entering picks the variable farthest from its bound, and of those the one with the largest entry. One that neither
// has room nor moves would only block in its turn. Some variable moves the blocker, so there is a choice.
func (r *Reduced) entering() int {
	size := func(j int) float64 {
		if r.room(j) == 0 && r.moves[j] == 0 {
			return 0
		}
		return math.Abs(r.entries[j])
	}
	chosen := 0
	for j := range r.entries {
		if size(j) > size(chosen) {
			chosen = j
		}
	}
	threshold := minEntry * size(chosen)
	for j := range r.entries {
		if size(j) > threshold && (r.room(j) > r.room(chosen) || r.room(j) == r.room(chosen) && size(j) > size(chosen)) {
			chosen = j
		}
	}
	return chosen
}

// Vars returns what watchers see.
func (r *Reduced) Vars() engine.Vars {
	return r.vars(numbered("nonbasic_slacks", r.slackOf), engine.List("reduced_gradient", r.reduced), engine.Number("reach", r.reach))
}

// Outcome returns how the search stands.
func (r *Reduced) Outcome() states.Outcome {
	return r.outcome(engine.List("multipliers", r.multipliers), engine.Number("gradient_norm", r.projectedGradient))
}
