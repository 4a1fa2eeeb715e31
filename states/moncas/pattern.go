// Package moncas holds the actions of Abreu's two methods: pattern search on a positive basis, and MONCAS, which
// looks along each direction at two distances before it hands over to that search.
package moncas

import (
	"fmt"
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
	"github.com/fsmrun/fsmrun/states/internal/ending"
)

// The results of the stopping test, and of comparing two points.
const (
	Small    engine.Event = "small"
	AtLimit  engine.Event = "at_limit"
	GoOn     engine.Event = "go_on"
	Better   engine.Event = "better"
	NoBetter engine.Event = "no_better"
)

// Watchers see no more of a poll than this many points.
const maxShown = 64

// Pattern is the data of a pattern search with a complete poll and a step that never grows.
type Pattern struct {
	task      *states.Task
	basis     basis
	limit     int
	tolerance float64

	at, proposal  problem.Point
	poll          *direct.Lookahead
	step          float64
	gridExhausted bool // no neighbour on the grid is better
	iterations    int
}

// NewPattern returns a search that has evaluated nothing yet.
func NewPattern(task *states.Task, settings engine.Settings) *Pattern {
	p := &Pattern{
		task: task, basis: newBasis(task, settings.Choice("basis"), settings.Real("step")),
		limit: settings.Whole("max_iterations"), tolerance: settings.Real("step_tolerance"), step: settings.Real("step"),
		at: problem.Point{F: math.Inf(1)},
	}
	p.poll = direct.NewLookahead(task, 2*task.Dimension(), p.place)
	return p
}

func (p *Pattern) place(direction int, y []float64) { p.basis.place(y, p.at.X, direction, p.step) }

// Start evaluates the start, unless the search was handed a point.
func (p *Pattern) Start() engine.Event {
	if p.at.X == nil {
		p.at.X = append(p.at.X, p.task.Start...)
		p.task.Evaluate(&p.at)
		p.basis.suit(p.at.X, p.step)
	}
	return engine.Done
}

// Test asks whether the step is small, or else the iterations are used up.
func (p *Pattern) Test() engine.Event {
	switch {
	case p.step <= p.tolerance || p.gridExhausted:
		return Small
	case p.iterations >= p.limit:
		return AtLimit
	}
	return GoOn
}

// Poll evaluates a step in every direction, and proposes the lowest point.
func (p *Pattern) Poll() engine.Event {
	p.poll.Renumber(p.basis.size())
	for direction := range p.basis.size() {
		if y := p.poll.Take(direction); direction == 0 || y.F < p.proposal.F {
			p.proposal.Set(y)
		}
		if p.task.Refused() {
			break
		}
	}
	return ifBetter(&p.proposal, &p.at)
}

// Move ends the iteration at the proposed point.
func (p *Pattern) Move() engine.Event {
	p.at.Set(&p.proposal)
	return p.endIteration()
}

// Halve ends the iteration with a shorter step.
func (p *Pattern) Halve() engine.Event {
	p.gridExhausted = p.basis.ruler.IsFinest(p.step)
	p.step /= 2
	return p.endIteration()
}

func (p *Pattern) endIteration() engine.Event {
	p.iterations++
	p.basis.suit(p.at.X, p.step)
	return engine.Done
}

func ifBetter(p, rival *problem.Point) engine.Event {
	if p.F < rival.F {
		return Better
	}
	return NoBetter
}

// Vars returns what watchers see.
func (p *Pattern) Vars() engine.Vars {
	return append(p.position(), p.task.ShowPoint("trial", p.proposal.X))
}

func (p *Pattern) position() engine.Vars {
	var poll [][]float64
	for direction := 0; p.at.X != nil && direction < min(p.basis.size(), maxShown); direction++ {
		y := make([]float64, len(p.at.X))
		p.place(direction, y)
		p.task.Snap(y)
		poll = append(poll, y)
	}
	return engine.Vars{
		p.task.ShowPoint("x", p.at.X), p.task.ShowValue("fx", p.at.F), p.task.ShowPoints("poll", poll),
		engine.Number("step", p.step), engine.Count("iteration", p.iterations),
	}
}

// Outcome returns how the search stands.
func (p *Pattern) Outcome() states.Outcome {
	outcome := states.Outcome{Iterations: p.iterations, X: p.at.X, F: p.at.F, Details: engine.Vars{engine.Number("step", p.step)}}
	switch {
	case p.gridExhausted:
		outcome.Status = states.Converged
		outcome.Message = "no neighbour on the grid is better"
	case p.step <= p.tolerance:
		outcome.Message = fmt.Sprintf("the step fell to %g", p.tolerance)
		outcome.Status = states.Converged
	default:
		outcome.Status, outcome.Message = ending.AtLimit(p.limit)
	}
	return outcome
}
