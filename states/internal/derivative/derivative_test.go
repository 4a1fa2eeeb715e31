package derivative_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/derivative"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// The function of these tests is x²y + eʸ, at (1, 2).
var (
	wantGradient = []float64{4, 1 + math.Exp(2)}
	wantHessian  = []float64{4, 2, 2, math.Exp(2)}
	errUndefined = errors.New("undefined")
)

func failingWhere(fails func(x, y float64) bool) *problem.Problem {
	return &problem.Problem{Start: []float64{1, 2}, Objective: func(x []float64) (float64, error) {
		if fails(x[0], x[1]) {
			return 0, errUndefined
		}
		return x[0]*x[0]*x[1] + math.Exp(x[1]), nil
	}}
}

func everywhere() *problem.Problem { return failingWhere(func(_, _ float64) bool { return false }) }

func boxed(lower, upper []float64) *problem.Problem {
	p := everywhere()
	p.Lower = lower
	p.Upper = upper
	return p
}

func exactGradient(_ int, x, gradient []float64) error {
	gradient[0] = 2 * x[0] * x[1]
	gradient[1] = x[0]*x[0] + math.Exp(x[1])
	return nil
}

func exactHessian(_ int, x, hessian []float64) error {
	copy(hessian, []float64{2 * x[1], 2 * x[0], 2 * x[0], math.Exp(x[1])})
	return nil
}

func supplied(d problem.Derivatives) *problem.Problem {
	p := boxed(nil, []float64{1, 3})
	p.Derivatives = &d
	return p
}

func evaluateStart(t *testing.T, p *problem.Problem, jobs int) (*problem.Gate, *derivative.Source, *derivative.Iterate) {
	gate, err := problem.NewGate(p, problem.Rules{Jobs: jobs})
	if err != nil {
		t.Fatal(err)
	}
	task := states.NewTask(gate, 1)
	source := derivative.New(task, 6e-6)
	iterate := source.NewIterate()
	task.Evaluate(&iterate.Point)
	return gate, source, iterate
}

func TestKindsAndCosts(t *testing.T) {
	refuse := func(int, []float64, []float64) error { return errUndefined }
	for _, c := range []struct {
		name, kind  string
		evaluations int
		problem     *problem.Problem
	}{
		{"values only", "differences", 6, everywhere()},
		{"in a corner", "differences", 6, boxed([]float64{1, 0}, []float64{5, 2})},
		{"failing on one side", "differences", 8, failingWhere(func(x, _ float64) bool { return x > 1 })},
		{"failing in a corner", "differences", 7, failingWhere(func(x, y float64) bool { return x > 1 && y > 2 })},
		{"both supplied", "exact", 1, supplied(problem.Derivatives{Gradient: exactGradient, Hessian: exactHessian})},
		{"gradient supplied", "mixed", 1, supplied(problem.Derivatives{Gradient: exactGradient})},
		{"Hessian refused", "mixed", 1, supplied(problem.Derivatives{Gradient: exactGradient, Hessian: refuse})},
		{"gradient refused", "differences", 6, supplied(problem.Derivatives{Gradient: refuse})},
	} {
		t.Run(c.name, func(t *testing.T) {
			gate, source, iterate := evaluateStart(t, c.problem, 1)
			if !source.First(iterate, 1) || !floats.EqualApprox(iterate.Gradient(), wantGradient, 1e-8) {
				t.Errorf("gradient %v, want %v", iterate.Gradient(), wantGradient)
			}
			if miss := floats.Distance(iterate.Gradient(), wantGradient, 2); miss > iterate.GradientError+1e-14 {
				t.Errorf("the gradient is off by %g, but its estimated error is %g", miss, iterate.GradientError)
			}
			hessian := linear.Zeros(2, 2)
			if !source.Second(iterate, hessian) || !floats.EqualApprox(slices.Concat(hessian...), wantHessian, 1e-4) {
				t.Errorf("Hessian %v, want %v", slices.Concat(hessian...), wantHessian)
			}
			if kind, count := source.Details().Get("derivatives").Text, gate.Counts().Evaluations; kind != c.kind || count != c.evaluations {
				t.Errorf("%s in %d evaluations, want %s in %d", kind, count, c.kind, c.evaluations)
			}
		})
	}
}

func TestGradientInTightPlaces(t *testing.T) {
	for name, p := range map[string]*problem.Problem{
		"a narrow box":    boxed([]float64{1, 2 - 1e-7}, []float64{1 + 1e-7, 2}),
		"a narrow domain": failingWhere(func(x, _ float64) bool { return math.Abs(x-1) > 1e-6 }),
	} {
		if _, source, iterate := evaluateStart(t, p, 1); !source.First(iterate, 1) || !floats.EqualApprox(iterate.Gradient(), wantGradient, 1e-6) {
			t.Errorf("%s: gradient %v, want %v", name, iterate.Gradient(), wantGradient)
		}
	}
	if _, source, iterate := evaluateStart(t, failingWhere(func(x, _ float64) bool { return x != 1 }), 1); source.First(iterate, 1) {
		t.Errorf("found the gradient %v where x cannot move", iterate.Gradient())
	}
}

func TestStepWidensUntilRoundedValuesChange(t *testing.T) {
	rounded := &problem.Problem{Start: []float64{1}, Objective: func(x []float64) (float64, error) {
		return math.Round(1e3*3*x[0]) / 1e3, nil
	}}
	if _, source, iterate := evaluateStart(t, rounded, 1); !source.First(iterate, 1) || math.Abs(iterate.Gradient()[0]-3) > 0.5 {
		t.Errorf("the slope of 3x to three decimals is %v", iterate.Gradient())
	}
}

func TestDifferencesAreBatched(t *testing.T) {
	gate, source, iterate := evaluateStart(t, everywhere(), 4)
	if !source.First(iterate, 1) || !source.Second(iterate, linear.Zeros(2, 2)) || gate.Counts().Rounds != 3 {
		t.Errorf("the point, its gradient and its Hessian took %+v, want one round each", gate.Counts())
	}
}
