package machines

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

var errTimeLimit = errors.New("the time limit is reached")

// Solve runs a machine on a problem until it ends, a limit is reached or ctx is cancelled. Limits and cancellation
// are statuses, not errors. An error that comes after the run has begun comes with the best point so far.
func Solve(ctx context.Context, p *problem.Problem, options ...Option) (Result, error) {
	run, err := Start(p, options...)
	if err != nil {
		return Result{}, err
	}
	return run.Finish(ctx)
}

// Run is one machine at work on one problem. Use it from one goroutine at a time.
type Run struct {
	config  *config
	plan    *plan
	problem string
	gate    *problem.Gate
	task    *states.Task
	search  states.Search
	engine  *engine.Run

	spent    time.Duration
	halted   states.Status // why the last step was cut short, if by time or cancellation
	trouble  error         // what broke the run, if anything
	busy     bool
	recorded bool // the recorders have had the result
}

// Start checks the problem and the options, and returns a run that has evaluated nothing yet.
func Start(p *problem.Problem, options ...Option) (*Run, error) {
	if p == nil {
		return nil, errors.New("the problem is nil")
	}
	c, err := newConfig(options)
	if err != nil {
		return nil, err
	}
	r := &Run{config: c, problem: p.Name}
	if r.plan, err = newPlan(c.machine, c.assignments); err != nil {
		return nil, err
	}
	if err := r.openGate(p); err != nil {
		return nil, err
	}
	if err := r.plan.checkFit(r.task); err != nil {
		return nil, err
	}
	if err := r.startMachine(); err != nil {
		return nil, err
	}
	for _, recorder := range c.recorders {
		if err := recorder.Begin(r.Family(), r.header(p)); err != nil {
			return nil, err
		}
	}
	return r, nil
}

func (r *Run) openGate(p *problem.Problem) error {
	space, _, err := p.Space()
	if err != nil {
		return err
	}
	if err := r.config.checkStarts(len(space.Start)); err != nil {
		return err
	}
	rules := r.config.rules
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
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("machine %s could not start: %v", r.plan.machine.Name(), cause)
		}
	}()
	if inner := r.plan.inner; inner != nil {
		r.task.Inner = states.Inner{New: inner.machine.newSearch, Settings: inner.settings}
	}
	machine := r.plan.machine
	if r.task.Dimension() == 0 {
		machine = onlyPoint
	}
	var instance engine.Instance
	instance, r.search = machine.newSearch(r.task, r.plan.settings)
	r.engine = engine.Start(instance)
	r.engine.Guard(r.gate.Refusal)
	r.watchTransitions()
	return nil
}

// Family returns the declaration of every machine that the run may enter, the outermost first.
func (r *Run) Family() []*engine.Declaration {
	if r.task.Dimension() == 0 {
		return onlyPoint.declaration.Family()
	}
	return r.plan.family()
}

// Stack returns where each machine of the run stands, the outermost first.
func (r *Run) Stack() []engine.Position { return r.engine.Stack() }

// Jobs returns how many evaluations may run at once.
func (r *Run) Jobs() int { return r.task.Jobs }

// Done reports whether the run has ended. One that was cancelled between two steps has not, and can go on.
func (r *Run) Done() bool { return r.engine.Done() || r.halted == states.MaxTime || r.recorded }

// Step makes one transition. It returns ctx's error if that is cancelled, and any error that [Solve] would.
// Call [Run.Finish] for the result, also when the run is done.
func (r *Run) Step(ctx context.Context) error {
	err := r.advance(ctx, (*engine.Run).Step)
	if err == nil && r.halted == states.Interrupted {
		return ctx.Err()
	}
	return err
}

// Finish runs to the end, as [Solve] does, and gives the recorders the result.
// A run without recorders that was cancelled between two steps can be finished again with a new context.
func (r *Run) Finish(ctx context.Context) (Result, error) {
	err := r.advance(ctx, (*engine.Run).Run)
	result := r.Result()
	if errors.Is(err, engine.ErrBusy) || r.recorded {
		return result, err
	}
	for _, recorder := range r.config.recorders {
		r.recorded = true
		if endErr := recorder.End(result.vars()); err == nil {
			err = endErr
		}
	}
	return result, err
}

func (r *Run) advance(ctx context.Context, drive func(*engine.Run, context.Context) error) error {
	if r.busy {
		return engine.ErrBusy
	}
	if r.Done() {
		return r.trouble
	}
	r.busy = true
	defer func() { r.busy = false }()
	if limit := r.config.maxTime; limit > 0 {
		began := time.Now()
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit-r.spent, errTimeLimit)
		defer func() {
			cancel()
			r.spent += time.Since(began)
		}()
	}
	r.gate.Bind(ctx)
	if r.trouble = r.chooseStart(ctx); r.trouble != nil {
		return r.trouble
	}
	r.halted, r.trouble = classify(ctx, drive(r.engine, ctx))
	if r.trouble == nil && r.halted == "" && r.engine.Done() {
		r.halted, r.trouble = classify(ctx, r.gate.Closed()) // the log may have failed on the very last evaluation
	}
	return r.trouble
}

// classify tells the ordinary ways in which a run is cut short from trouble.
func classify(ctx context.Context, err error) (halted states.Status, trouble error) {
	switch {
	case err == nil || gateStatus(err) != "":
		return "", nil
	case errors.Is(err, errClosed):
		return states.Interrupted, nil
	case ctx.Err() == nil || !errors.Is(err, context.Cause(ctx)):
		return "", err
	case errors.Is(err, errTimeLimit):
		return states.MaxTime, nil
	default:
		return states.Interrupted, nil
	}
}
