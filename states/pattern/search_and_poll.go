package pattern

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
)

// pollStepAtOne keeps the two steps apart where the square root would make them equal.
const pollStepAtOne = 1.5

// SearchAndPoll is the data of a coordinate search that first searches along (1,0,…), (1,1,0,…), …, (1,…,1).
type SearchAndPoll struct {
	Coordinate
	pollStep float64
}

// NewSearchAndPoll returns a search that has evaluated nothing yet.
func NewSearchAndPoll(task *states.Task, settings engine.Settings) *SearchAndPoll {
	s := &SearchAndPoll{Coordinate{walker: newWalker(task, settings)}, settings.Real("poll_step")}
	n := task.Dimension()
	s.trials = direct.NewLookahead(task, 2*senses*n, func(number int, y []float64) {
		if direction, sense := number/senses, number%senses; direction < n {
			s.place(y, 0, direction, sense, s.step)
		} else {
			s.place(y, direction-n, direction-n, sense, s.pollStep)
		}
	})
	return s
}

// SearchPlus tries one step forwards in all the variables up to the current one.
func (s *SearchAndPoll) SearchPlus() engine.Event { return s.try(s.axis, plus) }

// SearchMinus tries the same step backwards.
func (s *SearchAndPoll) SearchMinus() engine.Event { return s.try(s.axis, minus) }

// BeginPoll goes back to the first axis.
func (s *SearchAndPoll) BeginPoll() engine.Event {
	s.axis = 0
	return engine.Done
}

// PollPlus tries one poll step forwards along the axis.
func (s *SearchAndPoll) PollPlus() engine.Event { return s.try(s.task.Dimension()+s.axis, plus) }

// PollMinus tries one poll step backwards along the axis.
func (s *SearchAndPoll) PollMinus() engine.Event { return s.try(s.task.Dimension()+s.axis, minus) }

// Refine halves the search step and makes the poll step its square root.
func (s *SearchAndPoll) Refine() engine.Event {
	s.gridExhausted = s.ruler.IsFinest(s.pollStep)
	s.step /= 2
	s.pollStep = math.Sqrt(s.step)
	if s.step == 1 {
		s.pollStep = pollStepAtOne
	}
	s.setbacks++
	return engine.Done
}

// Vars returns what watchers see.
func (s *SearchAndPoll) Vars() engine.Vars {
	return append(s.walker.Vars(), engine.Number("poll_step", s.pollStep))
}
