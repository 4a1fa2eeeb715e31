package machines

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"runtime"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
)

var errClosed = errors.New("the dialogue is closed")

// Dialogue is a run turned inside out: the caller asks for a point, evaluates it and tells the value.
// Use it from one goroutine at a time.
type Dialogue struct {
	// The run's coroutine sees only the exchange, so that an abandoned Dialogue can be collected.
	exchange *exchange
	resume   func() (struct{}, bool)
	stop     func()
}

type exchange struct {
	run         *Run
	outputs     int
	asked, told [][]float64
	pause       func(struct{}) bool
	closed      bool
	err         error
}

// AskTell starts a dialogue about p's variables. p needs no functions, and of those it has only the
// derivatives are called.
// To state constraints without functions, give a [problem.BlackBox] with only its counts.
// With [Jobs], [Dialogue.AskAll] gives up to that many points at once.
func AskTell(p *problem.Problem, options ...Option) (*Dialogue, error) {
	if p == nil {
		return nil, errors.New("the problem is nil")
	}
	e := new(exchange)
	asking, err := e.standIn(p)
	if err != nil {
		return nil, err
	}
	together := always(func(c *config) { c.rules.Together = e.evaluateAll })
	if e.run, err = Start(asking, append(slices.Clone(options), together)...); err != nil {
		return nil, err
	}
	d := &Dialogue{exchange: e}
	d.resume, d.stop = iter.Pull(func(pause func(struct{}) bool) {
		e.pause = pause
		_, e.err = e.run.Finish(context.Background())
	})
	runtime.AddCleanup(d, func(stop func()) { stop() }, d.stop)
	d.resume()
	return d, nil
}

// standIn returns p with a black box that asks the caller.
func (e *exchange) standIn(p *problem.Problem) (*problem.Problem, error) {
	var box problem.BlackBox
	var err error
	if p.BlackBox != nil {
		box = *p.BlackBox
	} else if p.Objective == nil && len(p.Equations) == 0 {
		box = problem.BlackBox{Inequalities: len(p.Inequalities), Equalities: len(p.Equalities), Derivatives: p.Derivatives}
		box.MoreObjectives = max(0, len(p.Objectives)-1)
	} else if box, err = p.AsBlackBox(); err != nil {
		return nil, err
	}
	e.outputs = box.Outputs()
	box.Evaluate = e.evaluate
	return p.WithBlackBox(box), nil
}

func (e *exchange) evaluate(_ context.Context, x, y []float64) error {
	ys, err := e.evaluateAll([][]float64{slices.Clone(x)})
	if len(ys) == 1 {
		copy(y, ys[0])
	}
	return err
}

// evaluateAll hands control to the caller until each point is told, or the dialogue is closed.
func (e *exchange) evaluateAll(xs [][]float64) (ys [][]float64, err error) {
	e.asked = xs
	e.told = nil
	open := !e.closed && e.pause(struct{}{})
	ys = e.told
	e.asked = nil
	e.told = nil
	if !open {
		return ys, problem.Abort(errClosed)
	}
	return ys, nil
}

// Ask returns the next point to evaluate, the same until it is told. ok is false once the run has ended.
func (d *Dialogue) Ask() (x []float64, ok bool) {
	if waiting := d.waiting(); len(waiting) > 0 {
		return slices.Clone(waiting[0]), true
	}
	return nil, false
}

// AskAll returns all the points that can be evaluated now, and none once the run has ended. Tell them in this order.
func (d *Dialogue) AskAll() [][]float64 {
	xs := slices.Clone(d.waiting())
	for i := range xs {
		xs[i] = slices.Clone(xs[i])
	}
	return xs
}

func (d *Dialogue) waiting() [][]float64 { return d.exchange.asked[len(d.exchange.told):] }

// Tell answers the point that [Dialogue.Ask] gives: its value, then each inequality, equality and residual, and last
// any further objectives.
// A lone NaN says that the evaluation failed.
func (d *Dialogue) Tell(f float64, others ...float64) error {
	defer runtime.KeepAlive(d)
	e := d.exchange
	if len(d.waiting()) == 0 {
		return errors.New("no point is waiting for a value")
	}
	if loneNaN := math.IsNaN(f) && len(others) == 0; !loneNaN && 1+len(others) != e.outputs {
		return fmt.Errorf("the problem has %d outputs, but %d were told", e.outputs, 1+len(others))
	}
	e.told = append(e.told, append([]float64{f}, others...))
	if len(d.waiting()) == 0 {
		d.resume()
	}
	return nil
}

// Result returns the answer so far, and the error that [Solve] would.
func (d *Dialogue) Result() (Result, error) {
	defer runtime.KeepAlive(d)
	return d.exchange.run.Result(), d.exchange.err
}

// Close ends the run as interrupted, unless it has ended. A dialogue that is dropped is closed when it is collected;
// only a goroutine that is locked to its thread must call Close itself.
func (d *Dialogue) Close() {
	defer runtime.KeepAlive(d)
	d.exchange.closed = true
	if len(d.waiting()) > 0 { // else the run has ended, or this call comes from one of its observers
		d.stop()
	}
}
