package machines_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/journal"
	"github.com/fsmrun/fsmrun/states"
)

// probe is a machine and a recorder that tells at of each call that it gets.
type probe struct {
	at      func(place string)
	task    *states.Task
	x       float64 // that it evaluates, once or for ever
	forever bool
	claim   states.Status
}

var probeChart = engine.MustDeclare(engine.Spec[*probe]{Name: "probe", States: []engine.StateOf[*probe]{
	engine.State("try", "", (*probe).try, engine.On(engine.Yes, "try"), engine.On(engine.No, "done")),
	engine.Final[*probe]("done", ""),
}})

func (p *probe) options() []machines.Option {
	begin := func(task *states.Task, _ engine.Settings) *probe {
		p.task = task
		p.tell("newSearch")
		return p
	}
	traits := machines.Traits{Handles: machines.Inequalities, Check: func(engine.Settings) error {
		p.tell("Check")
		return nil
	}}
	return []machines.Option{machines.UseMachine(machines.Define(probeChart, begin, traits)), machines.Record(p)}
}

func (p *probe) tell(place string) {
	if p.at != nil {
		p.at(place)
	}
}

func (p *probe) try() engine.Event {
	p.task.Value([]float64{p.x})
	return engine.Answer(p.forever)
}

func (p *probe) Vars() engine.Vars {
	p.tell("Vars")
	return nil
}

func (p *probe) Outcome() states.Outcome {
	p.tell("Outcome")
	return states.Outcome{Status: p.claim}
}

func (p *probe) Begin([]*engine.Declaration, engine.Vars) error {
	p.tell("Begin")
	return nil
}

func (p *probe) Transition(record engine.Record, _ int) error {
	p.tell("Transition")
	record.Vars()
	return nil
}

func (p *probe) Evaluation([]float64, float64, float64, error) error {
	p.tell("Evaluation")
	return nil
}

func (p *probe) End(engine.Vars) error {
	p.tell("End")
	return nil
}

func TestPanicInACallersCodeComesBackAsAnError(t *testing.T) {
	for place, hasAnswer := range map[string]bool{
		"Check": false, "newSearch": false, "Begin": false,
		"Evaluation": true, "Transition": true, "Vars": true, "Outcome": true, "End": true,
	} {
		p := &probe{at: func(here string) {
			if here == place {
				panic("oops")
			}
		}}
		result, err := machines.Solve(t.Context(), goProblem(sphere, 1), append(p.options(), machines.AlsoTry([]float64{2}))...)
		if !strings.HasSuffix(fmt.Sprint(err), "panic: oops") || (result.X != nil) != hasAnswer {
			t.Errorf("%s: got %+v, %v", place, result, err)
		}
	}
}

func TestObserverCannotPassForTheGate(t *testing.T) {
	for _, cause := range []error{problem.ErrTarget, problem.ErrBudget, engine.ErrBusy} {
		for _, observer := range []machines.Option{
			machines.OnEvaluation(func(machines.Evaluation) error { return cause }),
			machines.OnTransition(func(engine.Record) error { return cause }),
		} {
			last := ""
			p := &probe{at: func(place string) { last = place }}
			result, err := machines.Solve(t.Context(), goProblem(sphere, 1), append(p.options(), observer)...)
			if !errors.Is(err, cause) || result.Status != states.Failed || last != "End" {
				t.Errorf("%v: got %+v, %v; the last call was of %s", cause, result, err, last)
			}
		}
	}
}

func TestStatusIsBorneOutByTheAnswer(t *testing.T) {
	impossible := goProblem(sphere, 1)
	impossible.Inequalities = []problem.Func{infallible(func([]float64) float64 { return 1 })}
	for _, test := range []struct {
		machine *probe
		want    states.Status
	}{
		{&probe{claim: states.Unbounded}, states.Infeasible},
		{&probe{forever: true}, states.Infeasible},
		{&probe{forever: true, x: math.NaN()}, states.Failed},
	} {
		result, err := machines.Solve(t.Context(), impossible, test.machine.options()[0], machines.Cache())
		if err != nil || result.Status != test.want {
			t.Errorf("got %+v, %v, want %s", result, err, test.want)
		}
	}
}

func TestFunctionThatGivesUpIsReportedByItsFirstFailure(t *testing.T) {
	p := goProblem(sphere, 1)
	failure := errors.New("no licence")
	p.Objective = func([]float64) (_ float64, err error) {
		err, failure = failure, problem.Abort(problem.ErrHopeless)
		return 0, err
	}
	if result := solve(t, "nm", p); result.Status != states.Failed || !strings.HasSuffix(result.Message, "because no licence") {
		t.Errorf("got %+v", result)
	}
}

func TestTimeLimitOfAnOuterRunInterruptsAnInnerOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var inner machines.Result
		outer := &problem.Problem{Start: []float64{0}, BlackBox: &problem.BlackBox{Evaluate: func(ctx context.Context, _, _ []float64) (err error) {
			<-ctx.Done()
			inner, err = machines.Solve(ctx, goProblem(sphere, 1))
			return errors.Join(err, ctx.Err())
		}}}
		if result := solve(t, "nm", outer, machines.MaxTime(time.Second)); result.Status != states.MaxTime || inner.Status != states.Interrupted {
			t.Errorf("outer %+v, inner %+v", result, inner)
		}
	})
}

func TestRunCutOffAmongItsStartsStaysInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	run, err := machines.Start(goProblem(func(x []float64) float64 {
		cancel()
		return x[0]
	}, 1), machines.AlsoTry([]float64{2}))
	if err != nil {
		t.Fatal(err)
	}
	for _, ctx := range []context.Context{ctx, t.Context()} {
		if result, err := run.Finish(ctx); err != nil || result.Status != states.Interrupted || result.F != 1 {
			t.Errorf("got %+v, %v", result, err)
		}
	}
}

func TestDerivativesSurviveADialogueAndAJournal(t *testing.T) {
	p := goProblem(sphere, 3)
	p.Derivatives = &problem.Derivatives{Gradient: func(_ int, x, gradient []float64) error {
		gradient[0] = 2 * x[0]
		return nil
	}}
	j, err := journal.Open(filepath.Join(t.TempDir(), "journal"), p)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := j.Close(); err != nil {
			t.Error(err)
		}
	})
	for _, p := range []*problem.Problem{p, j.Problem(), {Start: p.Start, Derivatives: p.Derivatives}} {
		dialogue := askTell(t, p, machines.Use("quasi-newton"))
		for x, ok := dialogue.Ask(); ok; x, ok = dialogue.Ask() {
			tell(t, dialogue, sphere(x))
		}
		if result, err := dialogue.Result(); err != nil || result.Details.Get("derivatives").Text != "exact" {
			t.Errorf("got %+v, %v", result, err)
		}
	}
	if result := solve(t, "quasi-newton", j.Problem()); result.Details.Get("derivatives").Text != "exact" {
		t.Errorf("got %+v", result)
	}
}

func TestValuesToldAfterTheTimeLimitAreKept(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dialogue := askTell(t, &problem.Problem{Start: []float64{1, 1, 1}}, machines.Use("nm"), machines.Jobs(2), machines.MaxTime(time.Second))
		time.Sleep(time.Minute)
		tell(t, dialogue, 7)
		tell(t, dialogue, 5)
		result, err := dialogue.Result()
		if _, more := dialogue.Ask(); err != nil || more || result.Status != states.MaxTime || result.F != 5 {
			t.Errorf("got %+v, %v", result, err)
		}
	})
}

func TestObserverMayCloseItsDialogue(t *testing.T) {
	var dialogue *machines.Dialogue
	dialogue = askTell(t, &problem.Problem{Start: []float64{1}}, machines.OnEvaluation(func(machines.Evaluation) error {
		dialogue.Close()
		return nil
	}))
	tell(t, dialogue, 5)
	if result, err := dialogue.Result(); err != nil || result.Status != states.Interrupted || result.F != 5 {
		t.Errorf("got %+v, %v", result, err)
	}
}

// A dialogue rests in the middle of an action, where no other run can be asked for its result.
func TestDialogueHasAResultAtEveryPoint(t *testing.T) {
	forEachMachine(t, func(t *testing.T, machine *machines.Machine) {
		p := rosenbrockFor(machine)
		box, err := p.AsBlackBox()
		if err != nil {
			t.Fatal(err)
		}
		dialogue := askTell(t, p, machines.UseMachine(machine), machines.MaxEvaluations(200))
		y := make([]float64, box.Outputs())
		for x, ok := dialogue.Ask(); ok; x, ok = dialogue.Ask() {
			if result, err := dialogue.Result(); errors.Join(err, box.Evaluate(t.Context(), x, y)) != nil || result.Status != "" {
				t.Fatalf("got %+v, %v", result, err)
			}
			tell(t, dialogue, y[0], y[1:]...)
		}
	})
}

func askTell(t *testing.T, p *problem.Problem, options ...machines.Option) *machines.Dialogue {
	t.Helper()
	dialogue, err := machines.AskTell(p, options...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(dialogue.Close)
	return dialogue
}

func tell(t *testing.T, dialogue *machines.Dialogue, f float64, others ...float64) {
	t.Helper()
	if err := dialogue.Tell(f, others...); err != nil {
		t.Fatal(err)
	}
}
