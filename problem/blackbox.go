package problem

import (
	"context"
	"errors"
	"slices"
)

func (b BlackBox) check() error {
	if b.Evaluate == nil {
		return errors.New("the problem's BlackBox has no Evaluate function")
	}
	if min(b.Inequalities, b.Equalities, b.Residuals, b.MoreObjectives) < 0 {
		return errors.New("the problem's BlackBox has a negative number of outputs")
	}
	return nil
}

// joinFuncs makes one black box of the separate Go functions.
func (p *Problem) joinFuncs() (BlackBox, error) {
	objective := p.Objective
	others := slices.Concat(p.Inequalities, p.Equalities, p.Equations)
	for j, goal := range p.Objectives {
		switch {
		case goal.Func == nil:
			return BlackBox{}, errors.New("one of the problem's Objectives has no Func")
		case j == 0:
			objective = goal.Func
		default:
			others = append(others, goal.Func)
		}
	}
	if slices.ContainsFunc(others, func(f Func) bool { return f == nil }) {
		return BlackBox{}, errors.New("one of the problem's constraints or equations is nil")
	}
	box := BlackBox{Inequalities: len(p.Inequalities), Equalities: len(p.Equalities), Residuals: len(p.Equations)}
	firstResidual := box.Outputs() - box.Residuals
	box.MoreObjectives = max(0, len(p.Objectives)-1)
	box.Evaluate = func(_ context.Context, x, y []float64) (err error) {
		if err = callEach(others, x, y[1:]); err != nil {
			return err
		}
		if objective != nil {
			y[0], err = objective(x)
			return err
		}
		y[0] = 0
		for _, residual := range y[firstResidual:] {
			y[0] += residual * residual
		}
		return nil
	}
	return box, nil
}

// callEach gives each function the same point, whatever the one before did to its argument.
func callEach(functions []Func, x, values []float64) (err error) {
	if len(functions) == 0 {
		return nil
	}
	var room [64]float64 // keeps the copy of a small point off the heap
	given := append(room[:0], x...)
	for i, f := range functions {
		if values[i], err = f(x); err != nil {
			return err
		}
		copy(x, given)
	}
	return nil
}
