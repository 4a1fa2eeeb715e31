package engine_test

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
)

func record(run *engine.Run) *[]string {
	var log []string
	run.Watch(func(r engine.Record) error {
		log = append(log, fmt.Sprintf("%d %s %s-%s-%s", r.Seq, r.Machine, r.From, r.Event, r.To))
		return nil
	})
	return &log
}

func expectLog(t *testing.T, run *engine.Run, want ...string) {
	t.Helper()
	log := record(run)
	if err := run.Run(t.Context()); err != nil || !slices.Equal(*log, want) {
		t.Errorf("got %q, %v\nwant %q", *log, err, want)
	}
}

func declare(states ...engine.StateOf[*hailstone]) *engine.Machine[*hailstone] {
	return engine.MustDeclare(engine.Spec[*hailstone]{Name: "m", States: append(states, end)})
}

func TestSelfLoopIsRecordedEachTime(t *testing.T) {
	countDown := func(h *hailstone) engine.Event {
		h.n--
		return engine.Answer(h.n < 0)
	}
	machine := declare(engine.State("a", "", countDown, engine.On(engine.No, "a"), engine.On(engine.Yes, "end")))
	expectLog(t, engine.Start(machine.With(&hailstone{3})), "1 m a-no-a", "2 m a-no-a", "3 m a-no-a", "4 m a-yes-end")
}

func nestCollatz() engine.StateOf[*hailstone] {
	same := func(h *hailstone) *hailstone { return h }
	return engine.Nested("a", "", collatz, same, func(_, inner *hailstone) engine.Event { return engine.Answer(inner.n == 1) },
		engine.On(engine.Yes, "end"), engine.On(engine.No, "end"))
}

func TestNestedMachineRunsInsideItsState(t *testing.T) {
	expectLog(t, engine.Start(declare(nestCollatz()).With(&hailstone{2})),
		"1 m/collatz look-even-halve", "2 m/collatz halve-done-look", "3 m/collatz look-one-done", "4 m a-yes-end")
}

func TestUntilDropsANestedMachineAtAnyDepth(t *testing.T) {
	middle := declare(nestCollatz())
	outer := engine.Slot("try", "", middle.Declaration(), middle.With, func(*hailstone) engine.Event { return engine.Done }, engine.Then("end"))
	expectLog(t, engine.Start(declare(outer.Until(func(h *hailstone) bool { return h.n == 4 })).With(&hailstone{8})),
		"1 m/m/collatz look-even-halve", "2 m/m/collatz halve-done-look", "3 m try-done-end")
}

func TestStackShowsEachMachine(t *testing.T) {
	run := engine.Start(declare(nestCollatz()).With(&hailstone{6}))
	if err := run.Step(t.Context()); err != nil {
		t.Fatal(err)
	}
	stack := run.Stack()
	if got := fmt.Sprint(len(stack), stack[0].State, stack[1].Machine, stack[1].State, stack[1].Vars().Get("n")); got != "2am/collatzhalve6" {
		t.Errorf("got %s", got)
	}
}

var placeOfPanic = regexp.MustCompile(` \(at .*run_test.go:\d+\)$`)

func TestFaultsNameTheMachineAndState(t *testing.T) {
	for want, action := range map[string]func(*hailstone) engine.Event{
		`machine m/m, state b: the action returned the undeclared event "odd"`: func(*hailstone) engine.Event { return odd },
		"machine m/m, state b: panic: oops":                                    func(*hailstone) engine.Event { panic("oops") },
	} {
		for _, watched := range []bool{false, true} {
			inner := declare(engine.State("b", "", action, engine.Then("end")))
			outer := declare(engine.Slot("a", "", inner.Declaration(), inner.With, (*hailstone).halve, engine.Then("end")))
			run := engine.Start(outer.With(&hailstone{}))
			if watched {
				record(run)
			}
			err := run.Run(t.Context())
			if fault, ok := errors.AsType[*engine.Fault](err); !ok || placeOfPanic.ReplaceAllString(fault.Error(), "") != want || !run.Done() || !errors.Is(run.Step(t.Context()), err) {
				t.Errorf("watched %v: got %v, want %s", watched, err, want)
			}
		}
	}
}

func TestCancelledRunGoesOnWithANewContext(t *testing.T) {
	data := &hailstone{27}
	run := engine.Start(collatz.With(data))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	run.Watch(func(r engine.Record) error {
		if r.Seq == 4 {
			cancel()
		}
		return nil
	})
	if err := run.Run(ctx); !errors.Is(err, context.Canceled) || run.Transitions() != 4 || run.Done() || data.n != 41 {
		t.Fatalf("got %v after %d transitions, n = %d", err, run.Transitions(), data.n)
	}
	if err := run.Run(t.Context()); err != nil || run.Transitions() != 223 {
		t.Errorf("got %v after %d transitions", err, run.Transitions())
	}
}

func TestObserverStopsTheRunAtOnceAndLeavesNoGap(t *testing.T) {
	run := engine.Start(collatz.With(&hailstone{27}))
	enough := errors.New("enough")
	run.Watch(func(engine.Record) error { return enough })
	log := record(run)
	if err := run.Run(t.Context()); !errors.Is(err, enough) || run.Transitions() != 1 || len(*log) != 1 || run.Done() {
		t.Errorf("got %v after %d transitions, %d recorded", err, run.Transitions(), len(*log))
	}
}

func TestObserverThatPanicsIsNotBlamedOnAState(t *testing.T) {
	run := engine.Start(collatz.With(&hailstone{27}))
	run.Watch(func(engine.Record) error { panic("oops") })
	log := record(run)
	if err := run.Run(t.Context()); fmt.Sprint(err) != "machine collatz, watching transition 1: panic: oops" || len(*log) != 1 {
		t.Errorf("got %v, %d recorded", err, len(*log))
	}
}

func TestObserverThatStepsGetsAnError(t *testing.T) {
	run := engine.Start(collatz.With(&hailstone{27}))
	run.Watch(func(engine.Record) error { return run.Step(t.Context()) })
	if err := run.Run(t.Context()); !errors.Is(err, engine.ErrBusy) || run.Transitions() != 1 {
		t.Errorf("got %v after %d transitions", err, run.Transitions())
	}
}

func TestWatcherMayAttachLate(t *testing.T) {
	run := engine.Start(collatz.With(&hailstone{2}))
	if err := run.Step(t.Context()); err != nil {
		t.Fatal(err)
	}
	expectLog(t, run, "2 collatz halve-done-look", "3 collatz look-one-done")
}

func TestGuardVoidsTheEvent(t *testing.T) {
	run := engine.Start(collatz.With(&hailstone{2}))
	denied := errors.New("denied")
	run.Guard(func() error { return denied })
	if err := run.Run(t.Context()); !errors.Is(err, denied) || run.Transitions() != 0 || !run.Done() {
		t.Errorf("got %v after %d transitions", err, run.Transitions())
	}
}

func TestUnwatchedTransitionAllocatesNothing(t *testing.T) {
	run := engine.Start(collatz.With(&hailstone{27}))
	ctx := t.Context()
	if allocations := testing.AllocsPerRun(200, func() { _ = run.Step(ctx) }); allocations != 0 || run.Transitions() != 201 {
		t.Errorf("%v allocations a step, in %d steps", allocations, run.Transitions())
	}
}

func BenchmarkTransition(b *testing.B) {
	for _, name := range []string{"unwatched", "watched"} {
		b.Run(name, func(b *testing.B) {
			run := engine.Start(collatz.With(&hailstone{0}))
			ctx := b.Context() // 0 is halved for ever
			if name == "watched" {
				run.Watch(func(engine.Record) error { return nil })
			}
			b.ReportAllocs()
			for b.Loop() {
				_ = run.Step(ctx)
			}
		})
	}
}
