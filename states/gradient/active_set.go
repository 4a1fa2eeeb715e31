package gradient

import (
	"fmt"
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/line"
)

// The events of the methods for linear constraints.
const (
	Room    engine.Event = "room"
	Blocked engine.Event = "blocked"
	Cycling engine.Event = "cycling"
)

// Unless the user says otherwise, the constraints in use may change this often at one point.
const (
	basePivots   = 100
	pivotsPerRow = 10
)

// activeSet is what the two methods for linear constraints share.
type activeSet struct {
	walk
	region *region

	reach             float64 // how far the direction stays feasible
	blocker           int
	projectedGradient float64 // the largest entry of the gradient that the method can follow

	pivots, maxPivots int // since the last step
}

func newActiveSet(task *states.Task, settings engine.Settings) activeSet {
	l := activeSet{walk: newWalk(task, settings), region: newRegion(task), blocker: none}
	l.line = line.NewSearch(task, func(p *problem.Point) float64 { return p.F })
	l.maxPivots = basePivots + pivotsPerRow*len(l.region.rows)
	if !settings.IsAutomatic("max_pivots") {
		l.maxPivots = settings.Whole("max_pivots")
	}
	return l
}

// Start evaluates the start, and reads the constraints' coefficients there.
func (l *activeSet) Start() engine.Event {
	event := l.begin()
	if event == Feasible {
		l.region.linearise(l.here)
		l.region.measure(&l.here.Point, l.tolerance)
	}
	return event
}

func (l *activeSet) isStationary() bool {
	return l.projectedGradient <= l.tolerance+l.here.GradientError
}

// Line returns the search along the feasible part of the direction.
func (l *activeSet) Line() *line.Search { return l.line.Along(&l.here.Point, l.direction, l.reach) }

// Searched passes on how the line search ended.
func (l *activeSet) Searched(search *line.Search) engine.Event {
	if search.Ending() == line.Unbounded {
		return l.stopUnbounded()
	}
	return search.Ending()
}

// step moves to the point that the line search found, and reports whether it has a gradient.
func (l *activeSet) step() bool {
	l.advance()
	l.pivots = 0
	l.region.measure(&l.here.Point, l.tolerance)
	return l.derivatives.First(l.here, 1)
}

func (l *activeSet) countPivot() engine.Event {
	l.pivots++
	if l.pivots > l.maxPivots {
		return l.stop(Cycling, states.Stalled, fmt.Sprintf("%d changes of the constraints in use led to no step", l.maxPivots))
	}
	return engine.Done
}

// Finish says whether the point, from which no step helps, is stationary. A large value hides a slope that is
// small beside it.
func (l *activeSet) Finish() engine.Event {
	hidden := l.tolerance * math.Abs(l.here.F) / max(1, linear.MaxNorm(l.here.X))
	if l.isStationary() || l.projectedGradient <= max(hidden, stationaryFraction*max(1, linear.MaxNorm(l.here.Gradient()))) {
		return l.converge(engine.Yes)
	}
	return l.stall(engine.No)
}

func (l *activeSet) converge(event engine.Event) engine.Event {
	return l.stop(event, states.Converged, fmt.Sprintf("no feasible direction improves on x: the slope that is left is %.3g", l.projectedGradient))
}

// numbered turns rows into the numbers by which users count them: constraints from 1, and then the bounds.
func numbered(name string, rows []int) engine.Var {
	numbers := make([]float64, 0, len(rows))
	for _, k := range rows {
		if k != none {
			numbers = append(numbers, float64(k+1))
		}
	}
	return engine.List(name, numbers)
}
