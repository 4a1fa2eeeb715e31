package pattern

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
)

// The two senses of a direction, in the order in which they are tried.
const (
	plus = iota
	minus
	senses
)

// Coordinate is the data of coordinate search, which takes the first better point along an axis.
type Coordinate struct {
	walker
	trials *direct.Lookahead
}

// NewCoordinate returns a coordinate search that has evaluated nothing yet.
func NewCoordinate(task *states.Task, settings engine.Settings) *Coordinate {
	c := &Coordinate{walker: newWalker(task, settings)}
	c.trials = direct.NewLookahead(task, senses*task.Dimension(), func(number int, y []float64) {
		c.place(y, number/senses, number/senses, number%senses, c.step)
	})
	return c
}

// place puts in y the point that is one step from x along each of the axes from first to last.
func (c *Coordinate) place(y []float64, first, last, sense int, step float64) {
	copy(y, c.at.X)
	for axis := first; axis <= last; axis++ {
		if sense == plus {
			y[axis] += c.ruler.Stride(axis, step)
		} else {
			y[axis] -= c.ruler.Stride(axis, step)
		}
	}
}

func (c *Coordinate) try(direction, sense int) engine.Event {
	c.trial = c.trials.Take(senses*direction + sense)
	return c.ifBetter()
}

// Begin starts an iteration at the first direction.
func (c *Coordinate) Begin() engine.Event {
	c.iterations++
	c.axis = 0
	c.trials.Forget()
	return engine.Done
}

// PollPlus tries one step forwards along the axis.
func (c *Coordinate) PollPlus() engine.Event { return c.try(c.axis, plus) }

// PollMinus tries one step backwards along the axis.
func (c *Coordinate) PollMinus() engine.Event { return c.try(c.axis, minus) }

// Accept moves to the trial point.
func (c *Coordinate) Accept() engine.Event {
	c.measure(c.trial, &c.at)
	c.at.Set(c.trial)
	c.successes++
	c.latestSuccess = c.iterations
	return engine.Done
}

// Halve shortens the step after a poll that found nothing. The last move keeps its length: counting this iteration
// as a move of zero would end most runs far from a minimum.
func (c *Coordinate) Halve() engine.Event {
	c.gridExhausted = c.ruler.IsFinest(c.step)
	c.step /= 2
	c.setbacks++
	return engine.Done
}
