package gradient

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// The events of the barrier's start.
const (
	Interior   engine.Event = "interior"
	OnBoundary engine.Event = "on_boundary"
	TooFar     engine.Event = "too_far"
)

const (
	longestNudge = 1e-3
	nudgeShrink  = 10
	maxNudges    = 6
	// maxSweeps bounds the search for a way inside from a point where dependent constraints meet.
	maxSweeps = 1000
	// fractionToBoundary of the way to the boundary is as far as a step may go.
	fractionToBoundary = 0.99
)

// Barrier is the data of Newton's method on f − μ·Σ ln(slack).
type Barrier struct {
	sequence
	region *region
	nudges int
	nudge  float64
}

// NewBarrier returns the barrier method at a task's start.
func NewBarrier(task *states.Task, settings engine.Settings) *Barrier {
	b := &Barrier{sequence: newSequence(task, settings), region: newRegion(task)}
	b.inner = newInner(&b.walk, b, nil)
	return b
}

// Start evaluates the start, and says where in the region it lies.
func (b *Barrier) Start() engine.Event {
	if event := b.begin(); event != Feasible {
		return event
	}
	b.region.linearise(b.here)
	b.region.measure(&b.here.Point, b.tolerance)
	for _, row := range b.region.rows {
		if row.active {
			return OnBoundary
		}
	}
	return Interior
}

// Nudge tries a small step away from all the active constraints, and a smaller one each time that it is called again.
func (b *Barrier) Nudge() engine.Event {
	b.nudges++
	if b.nudges == 1 {
		b.aimInside()
	}
	trial := problem.Point{X: floats.AddScaledTo(make([]float64, len(b.direction)), b.here.X, b.nudge, b.direction)}
	b.task.Evaluate(&trial)
	switch {
	case !trial.Failed() && linear.Finite(b.value(&trial)):
		b.here.Set(&trial)
		return Interior
	case b.nudges >= maxNudges:
		return b.refuseStart("the start is on the boundary, and no point was found strictly inside")
	}
	b.nudge /= nudgeShrink
	return TooFar
}

// aimInside finds a direction that raises every active slack. The independent rows give one at once; any others
// are then met by projecting on each in turn (the relaxation of Agmon and Motzkin).
func (b *Barrier) aimInside() {
	working := newWorkingSet(b.region, len(b.direction))
	working.addActive()
	working.inward(b.direction)
	for sweep, moved := 0, true; moved && sweep < maxSweeps; sweep++ {
		moved = false
		for _, row := range b.region.rows {
			if !row.active || row.length == 0 {
				continue
			}
			if rate := floats.Dot(row.normal, b.direction); rate > -0.5 {
				floats.AddScaled(b.direction, -(rate+1)/(row.length*row.length), row.normal)
				moved = true
			}
		}
	}
	reach, _ := b.region.ratio(b.direction, func(k int) bool { return b.region.rows[k].active })
	b.nudge = min(longestNudge, reach/2)
}

func (b *Barrier) value(p *problem.Point) float64 {
	logs := 0.0
	for k := range b.region.rows {
		slack := b.region.slackAt(p, k)
		if slack <= 0 {
			return math.Inf(1)
		}
		logs += math.Log(slack)
	}
	return p.F - b.weight*logs
}

func (b *Barrier) multiplier(_ int, c float64) float64 { return b.weight / -c }

func (b *Barrier) addDerivatives(gradient []float64, hessian linear.Matrix) {
	b.region.linearise(b.here)
	b.region.measure(&b.here.Point, math.Inf(-1)) // strictly inside, nothing is active
	for _, row := range b.region.rows {
		multiplier := b.weight / row.slack
		floats.AddScaled(gradient, multiplier, row.normal)
		hessian.AddOuter(multiplier/row.slack, row.normal, row.normal)
	}
}

func (b *Barrier) reach() float64 {
	reach, _ := b.region.ratio(b.direction, func(int) bool { return false })
	return min(1, fractionToBoundary*reach)
}

// Test says whether the barrier's hold on the objective, which is at most m·μ, is within the tolerance.
func (b *Barrier) Test() engine.Event {
	gap := float64(len(b.region.rows)) * b.weight
	return b.conclude(gap <= b.tolerance, func() string {
		return fmt.Sprintf("the point is stationary, and the barrier costs the objective about %.3g", gap)
	})
}

// Tighten lowers the barrier's weight.
func (b *Barrier) Tighten() engine.Event {
	b.weight /= b.factor
	return engine.Done
}
