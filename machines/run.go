package machines

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// ErrStop is what an observer or a recorder returns to end a run on purpose. The run's status is then "interrupted",
// and [Solve] returns no error. A problem's function does the same by returning problem.Abort(ErrStop).
var ErrStop = errors.New("the run was asked to stop")

// timeUp is the cause that ends one run's context. An evaluation may hand that context to a run of its own.
type timeUp struct{ run *Run }

func (timeUp) Error() string { return "the time limit is reached" }

// Run is one machine at work on one problem. Use it from one goroutine at a time.
type Run struct {
	config  *config
	plan    *plan
	problem string
	stated  *problem.Problem
	gate    *problem.Gate
	task    *states.Task
	search  states.Search
	engine  *engine.Run

	begun bool      // the past has been recalled, and the start chosen
	past  *recalled // nil if the run has none

	spent    time.Duration
	halted   states.Status // why the last step was cut short, if by time or cancellation
	trouble  error         // what broke the run, if anything
	busy     bool
	recorded bool // the recorders have had the result
}

// Stack returns where each machine of the run stands, the outermost first.
func (r *Run) Stack() []engine.Position { return r.engine.Stack() }

// Jobs returns how many evaluations may run at once.
func (r *Run) Jobs() int { return r.task.Jobs }

// Done reports whether the run has ended. One that was cancelled between two steps has not, and can go on.
func (r *Run) Done() bool {
	return r.engine.Done() || r.gate.Refusal() != nil || r.halted == states.MaxTime || r.recorded
}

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
	result, broken := r.result(!r.busy)
	err = cmp.Or(err, broken)
	if r.busy || r.recorded {
		return result, err
	}
	for _, recorder := range r.config.recorders {
		r.recorded = true
		err = cmp.Or(err, endRecording(recorder, result))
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
		ctx, cancel = context.WithTimeoutCause(ctx, limit-r.spent, timeUp{r})
		defer func() {
			cancel()
			r.spent += time.Since(began)
		}()
	}
	r.gate.Bind(ctx)
	var err error
	if !r.begun {
		err = r.begin(ctx)
	}
	if err == nil {
		err = drive(r.engine, ctx)
	}
	r.halted, r.trouble = r.classify(ctx, err)
	if r.Done() || r.halted != "" || r.trouble != nil {
		r.gate.Drain()
	}
	if r.trouble == nil && r.halted == "" && (r.engine.Done() || r.task.Async && r.Done()) {
		r.gate.CheckLastFailures()
		r.halted, r.trouble = r.classify(ctx, r.gate.Closed()) // the log may have failed on the very last evaluation
	}
	switch {
	case !r.Done() && r.halted == "" && r.trouble == nil:
	case r.task.Stochastic:
		r.sampleAnswer()
		if r.trouble == nil && r.halted == "" {
			r.halted, r.trouble = r.classify(ctx, r.gate.Closed())
		}
	default:
		r.lookBack()
	}
	return r.trouble
}

// sampleAnswer takes the machine's last iterate for the answer to a stochastic problem, since the best value is mere luck.
func (r *Run) sampleAnswer() {
	x := r.gate.Best().X
	var broken error
	func() {
		defer contain(&broken, "asking the machine for its outcome") // the result asks again, and reports it
		if last := r.search.Outcome().X; len(last) == r.task.Dimension() {
			x = r.task.ShowPoint("x", last).List
		}
	}()
	r.gate.Conclude(slices.Clone(x))
}

// classify tells the ordinary ways in which a run is cut short from trouble.
func (r *Run) classify(ctx context.Context, err error) (halted states.Status, trouble error) {
	switch {
	case err == nil || gateStatus(r.gate.Closed()) != "" && errors.Is(err, r.gate.Closed()):
		return "", nil
	case errors.Is(err, errClosed), errors.Is(err, ErrStop):
		return states.Interrupted, nil
	case ctx.Err() == nil || !errors.Is(err, context.Cause(ctx)):
		return "", err
	case errors.Is(err, timeUp{r}):
		return states.MaxTime, nil
	default:
		return states.Interrupted, nil
	}
}
