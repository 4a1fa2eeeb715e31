package problem

import (
	"context"

	"github.com/fsmrun/fsmrun/problem/internal/expr"
)

// The limits of a problem that is given as text. Those of its expressions are in package expr.
const (
	maxFileBytes       = 16 << 20
	maxExpressionBytes = 2 << 20 // of all expressions together
	maxVariables       = 100_000
)

// statement is what a problem that was given as text says about its outputs.
type statement struct {
	objective                           *formula // nil for a system of equations
	moreObjectives                      []*formula
	definitions, constraints, equations []*formula
	data                                []datum
	dataFiles                           []string
	uses                                []use // until it is compiled
	used                                map[string]bool
	model                               *expr.Model
}

type formula struct {
	passage
	tree *expr.Tree
}

type datum struct {
	name  string
	value expr.Data
}

// use is a place where a formula takes a name from outside.
type use struct {
	expr.Use
	in *formula
}

// stage is formulas of one kind, and what is done with each.
type stage struct {
	formulas []*formula
	parse    func(string) (*expr.Tree, error)
	add      func(*expr.Model, *expr.Tree) error
}

func (s *statement) stages() []stage {
	return []stage{
		{s.definitions, expr.ParseDefinition, (*expr.Model).AddDefinition},
		{s.objectives(), expr.Parse, (*expr.Model).SetObjective},
		{s.constraints, expr.ParseRelation, (*expr.Model).AddConstraint},
		{s.equations, expr.ParseRelation, (*expr.Model).AddEquation},
	}
}

// parse gives each formula its tree, and lists the names that they use.
func (s *statement) parse() (err error) {
	length := 0
	s.used = map[string]bool{}
	for _, stage := range s.stages() {
		for _, f := range stage.formulas {
			length += len(f.text)
			if length > maxExpressionBytes {
				return f.fault(0, "the expressions are too long: the limit is %d MiB in all; use sum and for", maxExpressionBytes>>20)
			}
			if f.tree, err = stage.parse(f.text); err != nil {
				return f.locate(err)
			}
			for _, u := range f.tree.Uses() {
				s.uses = append(s.uses, use{u, f})
				s.used[u.Name] = true
			}
		}
	}
	return nil
}

// highestNumbered returns the highest k of any xk or x[k], and the first use of x[i] with a computed index, if any.
func (s *statement) highestNumbered() (highest int, open *use) {
	for i, u := range s.uses {
		if k, ok := expr.Numbered(u.Name); ok {
			highest = max(highest, k)
		}
		if u.Name == "x" && u.Indexed {
			highest = max(highest, u.Index)
			if u.Index == 0 && open == nil {
				open = &s.uses[i]
			}
		}
	}
	return highest, open
}

// compile adds the parsed formulas to a model that knows every other name, and makes that the problem's black box.
func (s *statement) compile(p *Problem, model *expr.Model) error {
	for _, stage := range s.stages() {
		for _, f := range stage.formulas {
			if err := stage.add(model, f.tree); err != nil {
				return f.locate(err)
			}
		}
	}
	box := &BlackBox{Evaluate: evaluator(model), MoreObjectives: len(s.moreObjectives)}
	box.Inequalities, box.Equalities, box.Residuals = model.Shape()
	if s.objective == nil && box.Residuals == 0 {
		return s.equations[0].fault(0, "the range is empty, so there is no equation to solve")
	}
	if p.Program != nil {
		*box = box.WithSplit(s.split(p.Program, unconnected))
		box.Costly = true
	}
	if model.Differentiable() {
		box.Derivatives = &Derivatives{Gradient: model.Gradient, Hessian: model.Hessian, Linear: model.Linear()}
	}
	s.model = model
	s.uses = nil
	p.stated = s
	p.BlackBox = new(box.withForm(statedForm(model)))
	return nil
}

func evaluator(model *expr.Model) Evaluator {
	if objective := model.Direct(); objective != nil {
		return func(_ context.Context, x, y []float64) error {
			y[0] = objective(x)
			return nil
		}
	}
	return func(_ context.Context, x, y []float64) error {
		model.Evaluate(x, y)
		return nil
	}
}

// Formula compiles an expression over the named values. The function takes them in that order, and is safe for
// concurrent use. Comparisons, and, or and not give 1 or 0, and NaN stands for no value.
func Formula(text string, names []string) (func(values []float64) float64, error) {
	s := statement{objective: &formula{passage: passage{text: text}}}
	model := expr.NewFormula(names)
	if err := s.parse(); err != nil {
		return nil, err
	}
	if err := model.SetObjective(s.objective.tree); err != nil {
		return nil, s.objective.locate(err)
	}
	return func(values []float64) float64 {
		var y [1]float64
		model.Evaluate(values, y[:])
		return y[0]
	}, nil
}
