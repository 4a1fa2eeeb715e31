package machines_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

func TestUsualNamesWork(t *testing.T) {
	for typed, want := range map[string]string{
		"nelder-mead": "nm", "Nelder–Mead": "nm", "NelderMead": "nm", "hooke_jeeves": "hj", "coordinate search": "cs",
		"CMA-ES": "cmaes", "L-BFGS": "lbfgs", "quasi_newton": "quasi-newton",
	} {
		if machine, err := machines.Lookup(typed); err != nil || machine.Name() != want {
			t.Errorf("%s is not %s: %v", typed, want, err)
		}
	}
	for _, entry := range problem.Catalogue() {
		for _, alias := range entry.Aliases() {
			if p, err := problem.Lookup(alias); err != nil || p.Name != entry.Name {
				t.Errorf("%s is not %s: %v", alias, entry.Name, err)
			}
		}
	}
	p := thesisProblem(t, "S227")
	short := solve(t, "penbar", p, machines.Set("penalty", "cp"), machines.Set("inner", "hj"))
	usual := solve(t, "penalty", p, machines.Set("penalty", "quadratic"), machines.Set("inner", "hooke-jeeves"))
	if short.Evaluations != usual.Evaluations || short.F != usual.F {
		t.Errorf("the usual names give %v, and the short ones %v", usual, short)
	}
}

func TestANearMissGetsASuggestion(t *testing.T) {
	_, machineErr := machines.Lookup("nelder-meed")
	_, problemErr := problem.Lookup("rosenbrok")
	for want, err := range map[string]error{"nelder-mead": machineErr, "rosenbrock": problemErr} {
		if err == nil || !strings.Contains(err.Error(), `did you mean "`+want+`"?`) {
			t.Errorf("%s is not suggested: %v", want, err)
		}
	}
}

func TestRegisterRefusesANameThatIsTaken(t *testing.T) {
	for _, name := range []string{"NM", "restore"} {
		chart := engine.MustDeclare(engine.Spec[*compass]{Name: name, States: []engine.StateOf[*compass]{engine.Final[*compass]("done", "")}})
		if machines.Register(machines.Define(chart, newCompass, machines.Traits{})) == nil {
			t.Errorf("a second machine called %s was registered", name)
		}
	}
}

func TestTextbookHookeJeevesFollowsACurvedValley(t *testing.T) {
	p := thesisProblem(t, "S208")
	thesis := solve(t, "hj", p)
	textbook := solve(t, "hj", p, machines.Set("variant", "textbook"))
	if thesis.F < 0.03 || textbook.F > 1e-6 || textbook.Status != "converged" {
		t.Errorf("the thesis's form ends at %g, and the textbook's at %g, %s", thesis.F, textbook.F, textbook.Status)
	}
	for limit := 1; limit < textbook.Iterations; limit += 7 {
		if cut := solve(t, "hj-textbook", p, machines.Set("max_iterations", limit)); cut.Status != "max_iterations" {
			t.Errorf("after %d iterations it is %s", limit, cut.Status)
		}
	}
}

var _ = tour("hj-textbook", func(t *testing.T, watch machines.Option) {
	solve(t, "hj-textbook", thesisProblem(t, "S208"), watch)
	solve(t, "hj-textbook", thesisProblem(t, "S208"), machines.Set("max_iterations", 2), watch)
})

func TestAChartUnderSettingsHasEveryEdgeThatItsRunsTake(t *testing.T) {
	for _, c := range []struct{ machine, setting, absent string }{
		{"filter", "variant=thesis", "tighten"}, {"filter", "variant=described", "restore"},
		{"filter", "variant=tightening", ""}, {"penbar", "restore=no", "restore"},
	} {
		family, err := machines.Declarations(append(setAll(c.setting), machines.Use(c.machine))...)
		if err != nil || family[0].Validate() != nil {
			t.Fatal(c, err)
		}
		if slices.ContainsFunc(family[0].States, func(s engine.StateInfo) bool { return s.Name == c.absent }) {
			t.Errorf("%v is drawn", c)
		}
		watch := machines.OnTransition(func(record engine.Record) error {
			if record.Machine == c.machine && !slices.Contains(family[0].Transitions, record.Transition) {
				t.Errorf("%v: %v is not drawn", c, record.Transition)
			}
			return nil
		})
		for _, name := range []string{"S227", "C801", "S325"} {
			solve(t, c.machine, thesisProblem(t, name), append(setAll(c.setting), watch, machines.MaxEvaluations(1500))...)
		}
	}
}
