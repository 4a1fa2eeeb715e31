package machines_test

import (
	"testing"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

var vianaMethods = []string{"alcateia", "lj", "pso", "sa"}

// vianaTour runs a method with each of some settings on a design, and on systems that are solved at once and later.
func vianaTour(machine string, settings ...string) bool {
	return tour(machine, func(t *testing.T, watch machines.Option) {
		for _, setting := range settings {
			solve(t, machine, thesisProblem(t, "pvs"), setAll(setting, watch)...)
		}
		for _, start := range []float64{0, 1} {
			p := &problem.Problem{
				Equations: []problem.Func{infallible(func(x []float64) float64 { return x[0] / 1000 })},
				Start:     []float64{start}, Lower: []float64{-1}, Upper: []float64{1},
			}
			for seed := range int64(30) {
				solve(t, machine, p, setAll(settings[0], watch, machines.Seed(seed))...)
			}
		}
	})
}

var (
	_ = vianaTour("alcateia", "wolves=4;sweeps=2;rounds=9;independence=1", "wolves=4;sweeps=2;xtol=1")
	_ = vianaTour("lj", "trials=20;rounds=9", "trials=2;xtol=0.5")
	_ = vianaTour("pso", "particles=5;iterations=20")
	_ = vianaTour("sa", "trials=50;levels=4;T0=1", "trials=2;xtol=2")
)

func TestVianaLoopsHaveTheirExactLengths(t *testing.T) {
	for _, test := range []struct {
		machine, settings string
		evaluations       int
	}{
		{"alcateia", "wolves=30;sweeps=50;rounds=10", 14570}, {"lj", "", 930001}, {"pso", "", 100100}, {"sa", "levels=10", 10001},
	} {
		if got := solve(t, test.machine, thesisProblem(t, "pvs"), setAll(test.settings)...).Evaluations; got != test.evaluations {
			t.Errorf("%s made %d evaluations, want %d", test.machine, got, test.evaluations)
		}
	}
}

func TestVianaAnnealingClimbsWhileHot(t *testing.T) {
	accepted := 0
	solve(t, "sa", thesisProblem(t, "pcr"), machines.Set("levels", 1), machines.OnTransition(func(record engine.Record) error {
		if record.From == "accept" {
			accepted++
		}
		return nil
	}))
	if accepted < 980 {
		t.Errorf("the first level accepted %d of 1000 trials", accepted)
	}
}

func TestVianaDesigns(t *testing.T) {
	// The least successes in 100 runs, in the order of vianaMethods.
	for name, least := range map[string][]int{"pvp-step": {95, 20, 60, 12}, "pvp-continuous": {95, 0, 60, 0}, "pvs": {95, 95, 85, 50}} {
		for k, machine := range vianaMethods {
			wanted := least[k]
			runs := 100
			if !long {
				wanted = min(wanted, 1)
			}
			if wanted == 0 || !long && name != "pvs" {
				continue
			}
			t.Run(name+"/"+machine, func(t *testing.T) {
				t.Parallel()
				p := thesisProblem(t, name)
				successes := 0
				for seed := 1; seed <= runs && successes < wanted; seed++ {
					result := solve(t, machine, p, machines.Seed(int64(seed)), machines.Target(1.0001*p.Best.F), machines.FeasibilityTolerance(0))
					if result.Status == states.Target && outputsAt(p, result.X)[0] <= 1.0001*p.Best.F {
						successes++
					}
				}
				if successes < wanted {
					t.Errorf("%d of %d runs reached the optimum, want %d", successes, runs, wanted)
				}
			})
		}
	}
}

func TestVianaSystemsStopAtARoot(t *testing.T) {
	for _, machine := range vianaMethods {
		if result := solve(t, machine, thesisProblem(t, "snl1")); result.Status != states.Target || result.F >= 1e-10 || result.F < 1e-16 {
			t.Errorf("%s", asJSON(result))
		}
		if result := solve(t, machine, thesisProblem(t, "snl1"), machines.Target(1e-15)); result.F > 1e-15 {
			t.Errorf("with a lower target: %s", asJSON(result))
		}
	}
}

func TestVianaTransitionsAllocateNothing(t *testing.T) {
	p := goProblem(rosenbrock, -1.2, 1)
	p.Lower = []float64{-2, -2}
	p.Upper = []float64{2, 2}
	for _, machine := range vianaMethods {
		run, err := machines.Start(p, machines.Use(machine))
		if err != nil {
			t.Fatal(err)
		}
		ctx := t.Context()
		allocations := testing.AllocsPerRun(1, func() {
			for range 2000 {
				err = run.Step(ctx)
			}
		})
		if allocations > 0 || err != nil || run.Done() {
			t.Errorf("%s: %v allocations in 2000 transitions, error %v, done %v", machine, allocations, err, run.Done())
		}
	}
}
