package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// maxObjectives is as many as the search for a front takes. With more, nearly every point is on the front.
const maxObjectives = 8

// Goal is one of a problem's several objectives.
type Goal struct {
	Name     string // f1, f2, … if empty
	Func     Func   // nil if the problem has a BlackBox
	Maximize bool
}

// Goals returns the name and the direction of each objective, or nil if the problem has only one.
func (p *Problem) Goals() []Goal {
	count := len(p.Objectives)
	if p.BlackBox != nil {
		count = 1 + p.BlackBox.MoreObjectives
	}
	if count < 2 || count > maxObjectives {
		return nil
	}
	goals := slices.Repeat([]Goal{{Maximize: p.Maximize}}, count)
	copy(goals, p.Objectives)
	for j, goal := range goals {
		goals[j] = Goal{Name: cmp.Or(goal.Name, "f"+strconv.Itoa(j+1)), Maximize: goal.Maximize}
	}
	return goals
}

func hasFunc(goal Goal) bool { return goal.Func != nil }

func (p *Problem) checkObjectives() error {
	count := len(p.Objectives)
	if p.BlackBox != nil {
		count = 1 + p.BlackBox.MoreObjectives
	}
	switch {
	case count > maxObjectives:
		return fmt.Errorf("the problem has %d objectives, and the limit is %d", count, maxObjectives)
	case count > 1 && (len(p.Equations) > 0 || p.BlackBox != nil && p.BlackBox.Residuals > 0):
		return errors.New("a system of equations cannot have several objectives")
	case len(p.Objectives) == 0:
		return nil
	case len(p.Objectives) != count:
		return fmt.Errorf("the problem has %d Objectives, so its BlackBox needs MoreObjectives: %d", len(p.Objectives), len(p.Objectives)-1)
	case count == 1:
		return errors.New("the problem's Objectives must be two or more; give a single one as Objective")
	case p.Objective != nil:
		return errors.New("the problem has both Objective and Objectives; list them all in Objectives")
	case p.Maximize && !p.Objectives[0].Maximize:
		return errors.New("the problem has Objectives, so set Maximize in each of them, not in the Problem")
	}
	return nil
}

// signs returns, for each objective, the factor that makes it one to minimise.
func (p *Problem) signs() (signs []float64) {
	goals := p.Goals()
	if goals == nil {
		goals = []Goal{{Maximize: p.Maximize}}
	}
	for _, goal := range goals {
		signs = append(signs, 1)
		if goal.Maximize {
			signs[len(signs)-1] = -1
		}
	}
	return signs
}
