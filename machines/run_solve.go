package machines

import (
	"context"
	"errors"
	"fmt"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// Solve runs a machine on a problem until it ends, a limit is reached or ctx is cancelled. Limits and cancellation
// are statuses, not errors. An error that comes after the run has begun comes with the best point so far.
func Solve(ctx context.Context, p *problem.Problem, options ...Option) (Result, error) {
	run, err := Start(p, options...)
	if err != nil {
		return Result{}, err
	}
	return run.Finish(ctx)
}

// Start checks the problem and the options, and returns a run that has evaluated nothing yet.
func Start(p *problem.Problem, options ...Option) (run *Run, err error) {
	defer contain(&err, "starting the run")
	if p == nil {
		return nil, errors.New("the problem is nil")
	}
	c, err := newConfig(options)
	if err != nil {
		return nil, err
	}
	r := &Run{config: c, problem: p.Name}
	if r.plan, err = newPlan(machineFor(p, c.machine), c.assignments); err != nil {
		return nil, err
	}
	if c.rules.Async && c.rules.Together != nil {
		return nil, errors.New("a dialogue takes its values in order, so it cannot be asynchronous")
	}
	if c.rules.Async && !r.plan.machine.usesArchive() {
		return nil, fmt.Errorf("%s keeps its own path, so it cannot be asynchronous; auto can", r.plan.machine.Name())
	}
	if err := r.openGate(p); err != nil {
		return nil, err
	}
	if err := r.plan.checkFit(r.task); err != nil {
		return nil, err
	}
	if err := r.plan.checkRoom(r.task); err != nil {
		return nil, err
	}
	if err := r.startMachine(); err != nil {
		return nil, err
	}
	for _, recorder := range c.recorders {
		if err := recorder.Begin(r.family(), r.header(p)); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// machineFor returns the machine that stands in for auto on a problem that auto cannot solve alone.
func machineFor(p *problem.Problem, chosen *Machine) *Machine {
	space, _, _ := p.Space() // an error comes again when the gate is opened
	hasChoices := false
	for i, d := range space.Domains {
		hasChoices = hasChoices || d.Choices != nil && space.Lower[i] < space.Upper[i]
	}
	switch {
	case chosen.declaration != autoChart.Declaration():
		return chosen
	case p.Goals() != nil:
		return paretoMachine
	case p.Stochastic:
		return noisyMachine
	case hasChoices:
		return choicesMachine
	}
	return chosen
}

func (r *Run) openGate(p *problem.Problem) error {
	space, _, err := p.Space()
	if err != nil {
		return err
	}
	if err := r.config.checkStarts(len(space.Start)); err != nil {
		return err
	}
	if len(r.config.imported) > 0 {
		if p, err = r.config.withImports(p, len(space.Start)); err != nil {
			return err
		}
	}
	r.stated = p
	rules := r.config.rules
	rules.Seed = r.config.seed
	rules.SmallSample = !r.plan.machine.usesArchive()
	if budget := r.plan.machine.traits.Budget; budget != nil && rules.MaxEvaluations == 0 {
		rules.MaxEvaluations = budget(len(space.Start))
	}
	if len(r.config.recorders)+len(r.config.onEvaluate) > 0 {
		rules.Log = r.logEvaluation
	}
	if r.gate, err = problem.NewGate(p, rules); err != nil {
		return err
	}
	r.task = states.NewTask(r.gate, r.config.seed)
	return nil
}

func (r *Run) startMachine() (err error) {
	defer contain(&err, "starting the machine")
	if inner := r.plan.inner; inner != nil {
		r.task.Inner = states.Inner{New: inner.machine.newSearch, Settings: inner.settings}
	}
	machine := r.plan.machine
	if r.hasOnlyOnePoint() {
		machine = onlyPoint
	}
	var instance engine.Instance
	instance, r.search = machine.newSearch(r.task, r.plan.settings)
	r.engine = engine.Start(instance)
	r.engine.Guard(r.gate.Refusal)
	r.watchTransitions()
	return nil
}

// hasOnlyOnePoint is false for a machine that lists roots, which must still judge that point.
func (r *Run) hasOnlyOnePoint() bool {
	return r.task.Dimension() == 0 && r.plan.machine.traits.Needs&System == 0
}

// family returns the declaration of every machine that the run may enter, the outermost first.
func (r *Run) family() []*engine.Declaration {
	if r.hasOnlyOnePoint() {
		return onlyPoint.declaration.Family()
	}
	return r.plan.family()
}
