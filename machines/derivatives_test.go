package machines_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

var derivativeMachines = []string{
	"multiplier", "newton", "quasi-newton", "projected-gradient", "reduced-gradient", "newton-barrier", "newton-penalty",
}

// trial is a run on a typed problem, and how it must end.
type trial struct {
	problem.Typed
	set     string // NAME=VALUE, joined by semicolons
	change  func(*problem.Problem)
	status  states.Status
	message string    // a part of it
	x       []float64 // the answer, to 1e-4; nil for any
}

func minimising(objective, start string, subjectTo ...string) problem.Typed {
	return problem.Typed{Minimize: objective, Start: start, SubjectTo: subjectTo}
}

func inBox(typed problem.Typed, lower, upper string) problem.Typed {
	typed.Lower = lower
	typed.Upper = upper
	return typed
}

func (c trial) run(t *testing.T, machine string, options ...machines.Option) machines.Result {
	t.Helper()
	p, err := c.Problem()
	if err != nil {
		t.Fatal(err)
	}
	if c.change != nil {
		c.change(p)
	}
	result := solve(t, machine, p, setAll(c.set, options...)...)
	if result.Status != c.status || !strings.Contains(result.Message, c.message) || c.x != nil && !near(result.X, c.x, 1e-4) {
		t.Errorf("%s %s on %s%s %v from %s: %s (%s) at %v after %d iterations; want %s (%s) at %v", machine, c.set,
			c.Minimize, c.Maximize, c.SubjectTo, c.Start, result.Status, result.Message, result.X, result.Iterations, c.status, c.message, c.x)
	}
	return result
}

// tourOfTrials registers trials as a machine's tour.
func tourOfTrials(machine string, trials ...[]trial) bool {
	return tour(machine, func(t *testing.T, watch machines.Option) {
		for _, c := range slices.Concat(trials...) {
			c.run(t, machine, watch)
		}
	})
}

// hideDerivatives leaves a formula with what a program would give: its values. Linearity stays known.
func hideDerivatives(p *problem.Problem) {
	changeDerivatives(p, func(d *problem.Derivatives) {
		d.Gradient = func(int, []float64, []float64) error { return errors.New("hidden") }
		d.Hessian = nil
	})
}

func changeDerivatives(p *problem.Problem, change func(*problem.Derivatives)) {
	box := *p.BlackBox
	derivatives := *p.BlackBox.Derivatives
	change(&derivatives)
	box.Derivatives = &derivatives
	p.BlackBox = &box
}

// reverseGradients makes every direction of descent lead uphill.
func reverseGradients(p *problem.Problem) {
	changeDerivatives(p, func(d *problem.Derivatives) {
		exact := d.Gradient
		d.Gradient = func(output int, x, gradient []float64) error {
			err := exact(output, x, gradient)
			for i := range gradient {
				gradient[i] *= -1
			}
			return err
		}
	})
}

// Trials that end alike for every machine with derivatives.
var commonTrials = []trial{
	{Typed: minimising("(x1-3)^2", "0"), status: states.Converged, x: []float64{3}},
	{Typed: minimising("(x1-3)^2", "3"), status: states.Converged, x: []float64{3}},
	{Typed: problem.Typed{Maximize: "5 - (x1-1)^2 - 3*(x2+x1)^2", Start: "4,4"}, status: states.Converged, x: []float64{1, -1}},
	{Typed: inBox(minimising("(x1-x2)^2 + x3^2 + x1*x2", "3,2,1"), "-inf,2,-inf", "inf,2,inf"), status: states.Converged, x: []float64{1, 2, 0}},
	{Typed: minimising("x1^2 + 2*x2^2 + if(x1 > 1, sqrt(-1), 0)", "1,1"), change: hideDerivatives, status: states.Converged, x: []float64{0, 0}},
	{Typed: minimising("1e6 + (x1-3)^2 + 10*(x2-x1)^2", "0,0"), change: hideDerivatives, status: states.Converged, x: []float64{3, 3}},
	{Typed: minimising("100*(x2-x1^2)^2 + (1-x1)^2", "-1.2,1"), set: "max_iterations=2", status: states.MaxIterations},
	{Typed: minimising("sqrt(x1)", "-1"), status: states.Failed, message: "no evaluation succeeded"},
	{Typed: minimising("sqrt(-x1^2)", "0"), change: hideDerivatives, status: states.Failed, message: "diverged"},
}

var boundedTrials = []trial{
	{Typed: inBox(minimising("x1^2 - 3", "4"), "0", "4"), status: states.Converged, x: []float64{0}},
	{Typed: inBox(minimising("(x1+1)^2 + 10*(x2-x1-1)^2 + (x3-9)^2", "3,0,0"), "0,0,0", "5,5,5"), status: states.Converged, x: []float64{0, 1, 5}},
	{Typed: inBox(minimising("x1 - x2", "0.3,0.3"), "0,0", "1,1"), change: hideDerivatives, status: states.Converged, x: []float64{0, 1}},
}

func TestDerivativesSayTheirKind(t *testing.T) {
	gradient := func(_ int, x, gradient []float64) error {
		gradient[0] = -2 * (x[0] - 3)
		return nil
	}
	for _, machine := range derivativeMachines {
		formula, _ := problem.Typed{Maximize: "-(x1-3)^2", Start: "0"}.Problem()
		function := goProblem(func(x []float64) float64 { return -(x[0] - 3) * (x[0] - 3) }, 0)
		function.Maximize = true
		withGradient := *function
		withGradient.Derivatives = &problem.Derivatives{Gradient: gradient}
		gradientOnly := "mixed"
		if machine == "quasi-newton" || strings.HasSuffix(machine, "-gradient") {
			gradientOnly = "exact"
		}
		for p, want := range map[*problem.Problem]string{formula: "exact", function: "differences", &withGradient: gradientOnly} {
			result := solve(t, machine, p)
			if kind := result.Details.Get("derivatives").Text; kind != want || result.Status != states.Converged || math.Abs(result.X[0]-3) > 1e-6 {
				t.Errorf("%s: %s at %v with %q derivatives, want %q", machine, result.Status, result.X, kind, want)
			}
		}
	}
}

func TestDifferencesCopeWithRoundedValues(t *testing.T) {
	fiveDecimals := func(x []float64) float64 {
		a := x[0] - 1.2345
		b := x[1] - x[0]
		return math.Round(1e5*(5+a*a+3*b*b)) / 1e5
	}
	for _, machine := range derivativeMachines {
		result := solve(t, machine, goProblem(fiveDecimals, 0, 0), machines.Set("difference_step", 0.01))
		if result.Status != states.Converged || result.F > 5+1e-4 {
			t.Errorf("%s: %s at f = %v", machine, result.Status, result.F)
		}
	}
}

func TestDerivativeMachinesRefuse(t *testing.T) {
	stepped := minimising("x1^2", "1")
	stepped.Step = "1"
	for _, c := range []struct {
		typed    problem.Typed
		refusers []string
		reason   string
	}{
		{stepped, derivativeMachines, "stepped"},
		{inBox(minimising("x1^2", "1"), "0", "2"), []string{"multiplier"}, "bounds"},
		{minimising("x1^2", "1", "x1 >= 1"), []string{"multiplier", "newton", "quasi-newton"}, "inequalities"},
		{minimising("x1^2", "1", "x1 == 1"), []string{"newton", "quasi-newton", "newton-barrier"}, "equalities"},
		{minimising("x1^2", "1", "x1^3 <= 1"), []string{"projected-gradient", "reduced-gradient"}, "linear"},
	} {
		p, err := c.typed.Problem()
		if err != nil {
			t.Fatal(err)
		}
		for _, machine := range c.refusers {
			_, err := machines.Start(p, machines.Use(machine))
			if text := fmt.Sprint(err); !strings.Contains(text, c.reason) || !strings.Contains(text, "auto") {
				t.Errorf("%s with %s: %v", machine, c.reason, err)
			}
		}
	}
}

func TestDerivativeMachinesFitInsidePenbar(t *testing.T) {
	c := trial{Typed: inBox(minimising("(x1-2)^2 + (x2-1)^2", "0,0", "x1 + x2 <= 2"), "-5,-5", "5,5")}
	for _, machine := range derivativeMachines[1:] {
		p, err := c.Problem()
		if err != nil {
			t.Fatal(err)
		}
		result := solve(t, "penbar", p, setAll("penalty=al;inner="+machine)...)
		if !near(result.Details.Get("last.x").List, []float64{1.5, 0.5}, 1e-3) {
			t.Errorf("with %s inside, penbar ended at %v: %s", machine, result.Details.Get("last.x").List, result.Message)
		}
	}
}
