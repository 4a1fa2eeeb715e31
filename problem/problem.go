// Package problem says what is optimised, and holds the one [Gate] that every evaluation passes.
//
// A [Problem] is written in Go, read from a problem file with [Load], typed as text with [Typed], or taken from the
// catalogue with [Lookup]. Package machines solves it, and opens the gate itself: only the test of a new machine's
// actions needs [NewGate].
package problem

import (
	"context"
	"errors"
	"slices"
)

// Func is a function of the variables. An error, a panic or a value that is not finite fails that point only.
// It may change x, but must not keep it. With more than one job it is called from several goroutines at once.
type Func func(x []float64) (float64, error)

// Problem is a function to optimise, with its constraints and its variables.
// Give exactly one of Objective, Objectives, Equations and BlackBox.
type Problem struct {
	Name, About, Source string

	Names        []string  // of the variables; x1, x2, … if nil
	Start        []float64 // if nil, the middle of the box, or else 0 moved inside the bounds
	Lower, Upper []float64 // nil or infinite for no bound; equal bounds fix a variable
	Step         []float64 // nil or 0 for a continuous variable, else it takes only multiples; 1 for an integer
	Domains      []Domain  // nil, or for each variable any log scale, list of values or choices

	Objective    Func
	Maximize     bool
	Inequalities []Func // g(x) <= 0
	Equalities   []Func // h(x) = 0
	Equations    []Func // a system r(x) = 0, whose objective is the sum of the squared residuals

	// Objectives are two or more goals that conflict, in place of Objective and Maximize. The answer is then a Pareto
	// front. Beside a BlackBox, which computes their values, they give only the names and directions.
	Objectives []Goal

	// Cheap constraints are quick to compute, and the default machine meets them before it calls any other function.
	// They may also stand beside a BlackBox. In the y of an [Evaluator] each kind follows the others of that kind, and a
	// problem that has them uses no Derivatives.
	CheapInequalities, CheapEqualities []Func

	// BlackBox computes the objective and all constraints in one call. A problem that was read from a file has one.
	BlackBox *BlackBox

	// Derivatives are those of the separate functions above, if they are known. A BlackBox carries its own.
	Derivatives *Derivatives

	// Program is the outside program that a problem file names. See [Problem.Connect].
	Program *Program

	// Stochastic says that the same point may give another value each time, so that it may be evaluated again.
	// [CallOf] gives a BlackBox the seed for each call.
	Stochastic bool

	// Best is the best known answer, for judging results. No machine sees it.
	Best *Best

	stated *statement // nil for a problem written in Go
}

// Evaluator computes every output at x into y: the objective with the user's sign, then the inequalities, the
// equalities, the residuals, and last any further objectives. It must not keep x or y.
// An error fails that point only, unless it is made by [Abort].
// With more than one job it is called from several goroutines at once.
type Evaluator func(ctx context.Context, x, y []float64) error

// BlackBox is a problem's outputs as one function.
type BlackBox struct {
	Evaluate                            Evaluator
	Inequalities, Equalities, Residuals int
	// MoreObjectives counts the objectives after the first.
	MoreObjectives int
	// Costly makes the gate remember each result, so that no point is evaluated twice.
	Costly bool
	// Derivatives is nil where they are not known. Machines that need them then take differences.
	Derivatives *Derivatives

	joined *joined // see [BlackBox.Split]
	form   *formOf
}

// Derivatives are the exact derivatives of a problem's outputs, with the user's sign. An output is an index into the y
// of an [Evaluator]. The functions overwrite their last argument, and return an error where there is no derivative.
type Derivatives struct {
	Gradient func(output int, x, gradient []float64) error
	Hessian  func(output int, x, hessian []float64) error // n×n by rows; may be nil
	Linear   []bool                                       // whether each output is known to be linear; may be nil
}

// Outputs returns the length of the y that Evaluate fills.
func (b BlackBox) Outputs() int {
	return 1 + b.Inequalities + b.Equalities + b.Residuals + b.MoreObjectives
}

// Best is the best known answer to a problem.
type Best struct {
	F     float64 // with the user's sign
	X     []float64
	Roots [][]float64

	// With several objectives: the best and the worst value of each on the true front, with the user's signs, and the
	// front's hypervolume up to 1.1 when those values are scaled to 0 and 1.
	Ideal, Nadir []float64
	Hypervolume  float64
}

// AsBlackBox returns the problem's outputs as one function, however they were given.
func (p *Problem) AsBlackBox() (BlackBox, error) {
	box, err := p.costlyBox()
	if err != nil {
		return box, err
	}
	return box.withCheap(p.CheapInequalities, p.CheapEqualities)
}

func (p *Problem) costlyBox() (BlackBox, error) {
	separate := p.Objective != nil || len(p.Inequalities)+len(p.Equalities)+len(p.Equations) > 0 || p.Derivatives != nil
	if err := p.checkObjectives(); err != nil {
		return BlackBox{}, err
	}
	switch {
	case p.BlackBox != nil && (separate || slices.ContainsFunc(p.Objectives, hasFunc)):
		return BlackBox{}, errors.New("the problem has a BlackBox, so it cannot have separate functions too")
	case p.BlackBox != nil:
		return *p.BlackBox, p.BlackBox.check()
	case len(p.Objectives) == 0 && (p.Objective == nil) == (len(p.Equations) == 0):
		return BlackBox{}, errors.New("the problem needs exactly one of Objective, Equations and BlackBox")
	}
	box, err := p.joinFuncs()
	box.Derivatives = p.Derivatives
	return box, err
}

// WithBlackBox returns a copy of the problem whose outputs come from box, in place of any functions that it has.
// With [Problem.AsBlackBox], it wraps a problem's evaluations.
func (p *Problem) WithBlackBox(box BlackBox) *Problem {
	boxed := *p
	boxed.Objective = nil
	if len(p.Objectives) > 0 {
		boxed.Objectives = p.Goals()
	}
	boxed.Inequalities = nil
	boxed.Equalities = nil
	boxed.CheapInequalities = nil
	boxed.CheapEqualities = nil
	boxed.Equations = nil
	boxed.Derivatives = nil
	boxed.BlackBox = &box
	return &boxed
}
