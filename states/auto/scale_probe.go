package auto

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

const (
	probeFraction = 0.1 // of a variable's size, for its first probe
	// A step is changed by at most this factor at a time, and that many times. It grows only in the first few.
	maxProbeFactor = 1e3
	maxProbes      = 8
	maxGrowths     = 3
	// A response within this factor of the wanted one will do.
	responseSlack  = 100.0
	wantedFraction = 1e-2
	// The wanted response is at least this many margins, so that it stands clear of rounding and noise.
	minResponse = 1e3
	// A scale is at least this fraction of the variable's value, as a descent takes steps 1e8 times shorter.
	minRelativeScale = 1e-7
)

// scaleProbe measures the scales of the variables at a point: the steps that each change the merit by the same amount.
// Unlike the size of a start, those do not depend on the variables' units or origins.
type scaleProbe struct {
	task   *states.Task
	merit  *merit.Merit
	centre *problem.Point

	variation float64 // the median response to the first probes
	wanted    float64
	probes    int
	axes      []axisProbe
}

// axisProbe is the search for one variable's step.
type axisProbe struct {
	first, step float64
	// The longest step that had too little effect, and the shortest that had too much.
	short, long float64
	response    float64 // to the latest step
	done        bool
}

func newScaleProbe(task *states.Task, by *merit.Merit, centre *problem.Point, scales []float64) *scaleProbe {
	p := &scaleProbe{task: task, merit: by, centre: centre}
	for i, v := range centre.X {
		step := min(probeFraction*scale.Size(v, scales[i]), (task.Upper[i]-task.Lower[i])/2)
		p.axes = append(p.axes, axisProbe{first: step, step: step, long: math.Inf(1), done: task.Step[i] > 0})
	}
	return p
}

// step probes each variable whose scale is not yet known, and reports whether any is left.
func (p *scaleProbe) step() (more bool) {
	for i := range p.axes {
		if a := &p.axes[i]; !a.done && !p.task.Refused() {
			a.response = p.respond(i, a.step)
		}
	}
	if p.probes == 0 {
		p.setWanted()
	}
	p.probes++
	for i := range p.axes {
		if a := &p.axes[i]; !a.done {
			p.adjust(i, a)
			more = more || !a.done
		}
	}
	return more
}

// respond returns the change of the merit over a step of variable i. Of its two sides it takes the gentler, as the
// other may cross a constraint or a jump, unless that one has no effect at all.
func (p *scaleProbe) respond(i int, step float64) float64 {
	var sides []*problem.Point
	for _, move := range [...]float64{step, -step} {
		side := p.centre.Clone()
		side.X[i] += move
		if p.task.Snap(side.X) && math.Abs(side.X[i]-p.centre.X[i]) > step/2 {
			sides = append(sides, side)
		}
	}
	p.task.EvaluateAll(sides)
	response := 0.0
	for _, side := range sides {
		change := math.Abs(p.merit.Of(side) - p.merit.Of(p.centre))
		if response == 0 || change > 0 && change < response {
			response = change
		}
	}
	return response
}

// setWanted aims at the median response, but at no more than f itself: longer steps would pass over what is left to gain.
func (p *scaleProbe) setWanted() {
	var felt []float64
	for _, a := range p.axes {
		if a.response > 0 && linear.Finite(a.response) {
			felt = append(felt, a.response)
		}
	}
	slices.Sort(felt)
	p.variation = p.merit.Variation(p.centre.F)
	if len(felt) > 0 {
		p.variation = felt[(len(felt)-1)/2]
	}
	floor := max(minResponse*p.merit.Negligible(p.centre.F), p.merit.Margin(p.centre.F)*10)
	p.wanted = max(min(p.variation, math.Abs(p.centre.F), wantedFraction*p.merit.Variation(p.centre.F)), floor)
}

// adjust picks the next step as if the response were quadratic in it, or bisects once it has a bracket.
func (p *scaleProbe) adjust(i int, a *axisProbe) {
	ratio := max(p.wanted, math.SmallestNonzeroFloat64) / a.response
	switch {
	case ratio > responseSlack:
		a.short = a.step
	case ratio < 1/responseSlack:
		a.long = a.step
	default:
		a.done = true
		return
	}
	next := a.step * linear.Clamp(math.Sqrt(ratio), 1/maxProbeFactor, maxProbeFactor)
	if size := probeFraction * math.Abs(p.centre.X[i]); a.short == 0 && p.probes > 1 && size > 0 && size < next && ratio < 1e-6 {
		next = size
	}
	if next <= a.short || next >= a.long {
		next = math.Sqrt(a.short) * math.Sqrt(a.long)
	}
	next = min(max(next, minRelativeScale*math.Abs(p.centre.X[i]), 1/scale.MaxUnit), (p.task.Upper[i]-p.task.Lower[i])/2, scale.MaxUnit)
	unbracketed := a.short > 0 && math.IsInf(a.long, 1)
	a.done = next == a.step || p.probes == maxProbes || unbracketed && p.probes > maxGrowths
	switch {
	case !a.done:
		a.step = next
	case a.response == 0:
		a.step = a.first // it has no effect here, and must not be sent far away
	}
}

// scales returns the result, for a descent whose first steps are half a scale.
func (p *scaleProbe) scales() []float64 {
	scales := make([]float64, len(p.axes))
	for i, a := range p.axes {
		scales[i] = 2 * max(a.step, p.task.Step[i])
	}
	return scales
}
