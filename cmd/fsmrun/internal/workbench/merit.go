package workbench

import (
	"context"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/penalty"
	"github.com/fsmrun/fsmrun/trace"
)

const penaltyMachine = "penbar"

// meritVariables are those of penbar's variables that, with its settings, define its merit function.
var meritVariables = []string{"weight", "weights", "multipliers", "h_max"}

// meritOf returns the merit that a run of penbar minimised when it showed those variables, or nil for another machine.
func meritOf(log *trace.Log, formula *problem.Problem, shown engine.Vars) func(*problem.Point) float64 {
	machine, err := machines.Lookup(penaltyMachine)
	if err != nil || log.Machines()[0].Name != penaltyMachine {
		return nil
	}
	settings := machine.Declaration().Defaults()
	for _, parameter := range log.Header().Get("parameters").Items {
		if changed, err := settings.With(parameter.Name, parameter.String()); err == nil { // others are the inner machine's
			settings = changed
		}
	}
	gate, err := problem.NewGate(formula, problem.Rules{})
	if err != nil {
		return nil
	}
	return penalty.MeritAt(states.NewTask(gate, 0), settings, shown)
}

// firstMerits returns the variables that define the first few merits of a run of penbar.
func firstMerits(ctx context.Context, log *trace.Log, count int) (merits []engine.Vars, err error) {
	if log.Machines()[0].Name != penaltyMachine {
		return nil, nil
	}
	for step, err := range log.Steps(1) {
		if err != nil || ctx.Err() != nil || len(merits) == count {
			return merits, err
		}
		if len(step.Stack) > 1 {
			continue
		}
		vars, err := step.Vars(meritVariables...)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(merits, func(known engine.Vars) bool { return len(trace.Changed(known, vars)) == 0 }) {
			merits = append(merits, append(engine.Vars{}, vars...))
		}
	}
	return merits, nil
}
