package newton

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/derivative"
)

func TestFormulasAtTheStartOfCDT26(t *testing.T) {
	p, err := problem.Lookup("cdt26")
	if err != nil {
		t.Fatal(err)
	}
	gate, err := problem.NewGate(p, problem.Rules{})
	if err != nil {
		t.Fatal(err)
	}
	task := states.NewTask(gate, 1)
	source := derivative.New(task, 6e-6)
	e := newEstimate(source.NewIterate())
	task.Evaluate(&e.Point)
	if !source.First(e.Iterate, 2) || !source.Second(e.Iterate, e.hessians...) || !e.fitMultipliers() {
		t.Fatal("the start has no derivatives or no multipliers")
	}
	check := func(name string, got []float64, want ...float64) {
		if !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("%s = %v, want %v", name, got, want)
		}
	}
	const rho = 10
	psi := func(v version) []float64 {
		values := make([]float64, 4)
		e.differentiate(v)
		values[0] = e.merit(v, rho)
		e.gradient(values[1:], v, rho)
		return values
	}
	check("c", e.Constraints, 1.6949)
	check("λ", e.multipliers, 0.0152537401)
	check("Ψ and grad(Λ)", psi(newtonBFGS), 14.5875764859, 56.0061318245, 76.1637484165, 228.6940332859)
	check("Λ", e.multiplierJacobian[0], 0.0168408285, 0.0224849567, -0.0521911483)
	check("Ψ and grad(D)", psi(pseudoNewton), 14.5875764859, 56.0028555735, 76.1819708126, 228.6055745087)
	check("D", e.multiplierJacobian[0], 0.0187738340, 0.0117336462, 0)
	check("Ψ and ∇Ψ of formula 1", psi(quadraticPenalty), 43.34029015, 166.25275, 228.8115, 686.4345)
}
