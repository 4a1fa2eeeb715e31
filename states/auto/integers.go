package auto

import (
	"cmp"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/mads"
	"github.com/fsmrun/fsmrun/states/model"
)

// These were chosen on the benchmark's integer class and on its smooth class with a grid.
const (
	settleRadius       = 0.05 // in scales
	pollRadius         = 0.1
	neighbourAllowance = 6   // times n+1 evaluations, for the n variables that settle
	alike              = 4.0 // grids whose coarseness differs by less than this factor are held together
)

// IntegerSearch looks among the values of the stepped variables. It holds them while a descent settles the others,
// and then tries other values for them.
type IntegerSearch struct {
	owner     *Search
	task      *states.Task
	merit     *merit.Merit
	scales    []float64
	surrogate *model.Search // has models in all the variables; nil if there are too many

	ending           // of the latest descent, in all the variables
	anyRough bool    // some descent met a kink, noise or failures
	cutoff   float64 // variables at least this coarse are held
	held     bool    // false until the first are held, and again after a poll has moved them
	moving   subspace

	anchor     ending               // the best point whose other variables have settled
	neighbours []neighbour          // of the anchor, yet to be tried
	probation  probation            // of the neighbour that is settling
	hop        stride               // that led to it
	settled    map[stride][]float64 // where the variables settled after each hop
	moves      []move               // of several steps, yet to be tried
}

// neighbour is a point in which a stepped variable has the next value up or down.
type neighbour struct {
	stride
	x         []float64 // where the surrogate would put all the variables; nil without one
	reduction float64   // that the surrogate predicts
}

// newIntegerSearch goes on from a descent in all the variables of the handover's task.
func newIntegerSearch(h merit.Handover, after *Descent, owner *Search) *IntegerSearch {
	z := &IntegerSearch{owner: owner, merit: h.Merit, scales: h.Scales, surrogate: after.model, ending: after.ending}
	z.task = h.Task.Watching(func(p *problem.Point) { z.probation.see(p, z.merit) })
	return z
}

// Dropped reports whether the running part must stop: a neighbour has used up its allowance, or the round is dropped.
func (z *IntegerSearch) Dropped() bool {
	return z.probation.failed(z.task.Requests()) || z.owner.Dropped()
}

// coarseness returns the step of variable i in its scale, which is 0 for a continuous one.
func (z *IntegerSearch) coarseness(i int) float64 { return z.task.Step[i] / z.scales[i] }

// coarsestFree returns the largest coarseness among the variables that are not held.
func (z *IntegerSearch) coarsestFree() (largest float64) {
	for i := range z.scales {
		if c := z.coarseness(i); !z.held || c < z.cutoff {
			largest = max(largest, c)
		}
	}
	return largest
}

// Stepped says what is left to do about the stepped variables.
func (z *IntegerSearch) Stepped() engine.Event {
	switch {
	case z.verdict == merit.Unbounded || z.owner.Dropped():
		return None
	case z.coarsestFree() > 0 && !z.probation.failed(z.task.Requests()):
		return Free
	case z.anchor.point == nil || z.merit.Beats(z.point, z.anchor.point):
		return Better
	}
	return NoBetter
}

// Hold keeps the coarsest stepped variables where they are, so that the others can settle.
func (z *IntegerSearch) Hold() engine.Event { return z.hold(z.point, z.coarsestFree()/alike) }

func (z *IntegerSearch) hold(p *problem.Point, cutoff float64) engine.Event {
	z.point = p
	z.verdict = merit.Converged
	z.cutoff = cutoff
	z.held = true
	z.moving = newSubspace(p, func(i int) bool { return z.coarseness(i) < cutoff })
	if len(z.moving.variables) == 0 {
		return AllHeld
	}
	return engine.Done
}

func (z *IntegerSearch) handover(radius float64) merit.Handover {
	return z.moving.restrict(merit.Handover{Task: z.task, Merit: z.merit, Scales: z.scales, Radius: radius})
}

// BeginSettle starts a descent in the variables that are not held.
func (z *IntegerSearch) BeginSettle() *Descent { return newDescent(z.handover(settleRadius), z) }

// EndSettle notes where that descent stopped.
func (z *IntegerSearch) EndSettle(d *Descent) engine.Event {
	z.ending = d.ending
	z.point = z.moving.expand(d.point)
	z.anyRough = z.anyRough || d.rough
	if z.probation.behind() {
		z.settled[z.hop] = z.point.X
	}
	return engine.Done
}

// BeginPoll makes the settled point the anchor, and starts a direct search in its stepped variables alone.
func (z *IntegerSearch) BeginPoll() *mads.Search {
	z.anchor = z.ending
	z.settled = map[stride][]float64{}
	z.probation = probation{}
	z.moving = newSubspace(z.point, func(i int) bool { return z.coarseness(i) > 0 })
	return mads.Continue(z.handover(pollRadius))
}

// EndPoll lets a better point settle, and otherwise lists the neighbours of the anchor.
func (z *IntegerSearch) EndPoll(part *mads.Search) engine.Event {
	z.point = z.moving.expand(part.Report().Point)
	if z.merit.Beats(z.point, z.anchor.point) {
		z.held = false
		return Better
	}
	z.listNeighbours()
	z.listMoves()
	return NoBetter
}

// listNeighbours puts first those for which the surrogate predicts the largest reduction.
func (z *IntegerSearch) listNeighbours() {
	anchor := z.anchor.point
	z.neighbours = z.neighbours[:0]
	for i, step := range z.task.Step {
		for _, steps := range [...]int{1, -1} {
			move := float64(steps) * step
			if v := anchor.X[i] + move/2; step == 0 || v < z.task.Lower[i] || v > z.task.Upper[i] {
				continue
			}
			next := neighbour{stride: stride{i, steps}}
			if z.surrogate != nil {
				next.x, next.reduction = z.surrogate.Beside(anchor, i, move)
			}
			z.neighbours = append(z.neighbours, next)
		}
	}
	slices.SortStableFunc(z.neighbours, func(a, b neighbour) int { return cmp.Compare(b.reduction, a.reduction) })
}

// Hop evaluates the next neighbour of the anchor. The other variables then settle, on probation.
func (z *IntegerSearch) Hop() engine.Event {
	anchor := z.anchor.point
	if len(z.neighbours) == 0 {
		z.ending = z.anchor
		z.probation = probation{}
		return NoneLeft
	}
	next := z.neighbours[0]
	z.neighbours = z.neighbours[1:]
	z.probation = probation{rival: anchor}
	z.hop = next.stride
	p := &problem.Point{X: next.x}
	if next.x == nil || !z.task.Snap(p.X) {
		p.X = slices.Clone(anchor.X)
	}
	p.X[next.variable] = anchor.X[next.variable] + float64(next.steps)*z.task.Step[next.variable] // even where the surrogate sees no way to get there
	z.task.Evaluate(p)
	if p.Failed() {
		return Failed
	}
	event := z.hold(p, z.coarseness(next.variable)/alike)
	z.probation.until = z.task.Requests() + neighbourAllowance*(len(z.moving.variables)+1)
	return event
}

// Vars returns what watchers see.
func (z *IntegerSearch) Vars() engine.Vars {
	return engine.Vars{z.task.ShowPoint("x", z.point.X), z.task.ShowValue("fx", z.point.F), engine.Count("neighbours", len(z.neighbours))}
}
