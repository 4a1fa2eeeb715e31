package stepping

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/trace"
)

const roomy = 1 << 30

var background = context.Background()

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// lens calls its hook before each evaluation.
func lens(hook func(ctx context.Context) error) *problem.Problem {
	return &problem.Problem{Start: []float64{0.5, 0.5}, BlackBox: &problem.BlackBox{
		Inequalities: 1,
		Evaluate: func(ctx context.Context, x, y []float64) error {
			y[0] = (x[0]-2)*(x[0]-2) + (x[1]-1)*(x[1]-1)
			y[1] = x[0]*x[0] - x[1]
			if hook == nil {
				return nil
			}
			return hook(ctx)
		},
	}}
}

func penbar(more ...machines.Option) []machines.Option {
	return append([]machines.Option{machines.Use("penbar"), machines.MaxEvaluations(400)}, more...)
}

func live(t testing.TB, p *problem.Problem, more ...machines.Option) *Session {
	session := must(Live(background, p, roomy, penbar(more...)...))
	t.Cleanup(func() { must(0, session.Close()) })
	return session
}

var wholeTrace = sync.OnceValue(func() string {
	var file bytes.Buffer
	must(machines.Solve(background, lens(nil), penbar(machines.Record(trace.NewWriter(&file)))...))
	return file.String()
})

func recorded() *Session {
	return Recorded(must(Load("t", strings.NewReader(wholeTrace()), roomy)).Log())
}

// onBoth runs a test on a live run and on its recording.
func onBoth(t *testing.T, test func(*testing.T, *Session)) {
	t.Run("live", func(t *testing.T) { test(t, live(t, lens(nil))) })
	t.Run("recorded", func(t *testing.T) { test(t, recorded()) })
}

func TestASteppedRunIsTheSameRun(t *testing.T) {
	var file bytes.Buffer
	session := live(t, lens(nil), machines.Record(trace.NewWriter(&file)))
	must(session.Step(background, 30))
	must(session.Back(12))
	if stop := must(session.Continue(background)); stop.Reason != AtEnd || file.String() != wholeTrace() {
		t.Errorf("it stopped for the reason %q, or its trace differs", stop.Reason)
	}
	if kept := must(io.ReadAll(session.live.history.Trace())); string(kept) != wholeTrace() {
		t.Error("its history differs from its trace")
	}
}

func TestGoingBackAndForwardsAgainEvaluatesNothing(t *testing.T) {
	calls := 0
	session := live(t, lens(func(context.Context) error { calls++; return nil }))
	at100 := must(session.Goto(background, 100))
	if calls != at100.Evaluations {
		t.Fatalf("%d calls for the %d evaluations of step 100", calls, at100.Evaluations)
	}
	viewer := Recorded(session.Log())
	must(viewer.Goto(background, 100))
	if first := must(viewer.Back(99)); first.Seq != 1 {
		t.Errorf("a late viewer got back to %v", first)
	}
	if stop := must(session.Back(101)); stop.Seq != 0 || stop.Reason != AtStart {
		t.Errorf("going back too far gave %v, %s", stop, stop.Reason)
	}
	if again := must(session.Step(background, 100)); again.String() != at100.String() || calls != at100.Evaluations {
		t.Errorf("%v after %d calls, want %v after %d", again, calls, at100, at100.Evaluations)
	}
}

func TestNextAndOut(t *testing.T) {
	onBoth(t, func(t *testing.T, s *Session) {
		if _, err := s.Out(background); !errors.Is(err, ErrOutermost) {
			t.Errorf("out of the outermost machine: %v", err)
		}
		for s.Cursor().Machine != "penbar/nm" {
			must(s.Step(background, 1))
		}
		entered := s.Cursor().Seq
		if next := must(s.Next(background)); next.Seq != entered+1 {
			t.Errorf("next inside nm went from %d to %v", entered, next)
		}
		left := must(s.Out(background))
		must(s.Goto(background, entered-1))
		if over := must(s.Next(background)); left.Machine != "penbar" || over.Seq != left.Seq || left.Seq < entered+10 {
			t.Errorf("out stopped at %v, and next over nm at %v", left, over)
		}
	})
}

func TestAStateBreakpointStopsAtEveryArrival(t *testing.T) {
	want := strings.Count(wholeTrace(), `"to":"reflect","evaluations"`)
	for _, place := range []string{"reflect", "NM/Reflect", "penbar/nm/reflect"} {
		onBoth(t, func(t *testing.T, s *Session) {
			b := must(s.Break(place, ""))
			hits := 0
			for stop := must(s.Continue(background)); stop.Reason == Hit; stop = must(s.Continue(background)) {
				hits++
				if stop.To != "reflect" || stop.Breakpoint.ID != b.ID {
					t.Fatalf("%s stopped at %v", place, stop)
				}
			}
			if hits != want || want == 0 {
				t.Errorf("%s stopped %d times, want %d", place, hits, want)
			}
		})
	}
}

func TestABreakpointOnANestedMachinesFirstState(t *testing.T) {
	onBoth(t, func(t *testing.T, s *Session) {
		b := must(s.Break("nm/init", ""))
		must(s.Continue(background))
		if next := must(s.Step(background, 1)); next.Machine != "penbar/nm" || next.From != "init" {
			t.Errorf("after the stop came %v", next)
		}
		if must(s.Break("nm/init", "")).ID != b.ID || !s.Delete(b.ID) || s.Delete(b.ID) || must(s.Continue(background)).Reason != AtEnd {
			t.Error("the breakpoint was not set once and deleted once")
		}
	})
}

func TestAConditionStopsAtTheFirstStepThatMeetsIt(t *testing.T) {
	for condition, holds := range map[string]func(trace.Step) bool{
		"f < 1.5e0 and violation == 0":   func(s trace.Step) bool { return s.F < 1.5 && s.Violation == 0 },
		"evaluations >= 10*pi":           func(s trace.Step) bool { return s.Evaluations >= 32 },
		"x2 > 0.6":                       func(s trace.Step) bool { x := must(s.X()); return x != nil && x[1] > 0.6 },
		"not(SEQ < 7)":                   func(s trace.Step) bool { return s.Seq >= 7 },
		"abs(best_x[1] - 1) < 0.1":       func(s trace.Step) bool { x := must(s.X()); return x != nil && x[0] > 0.9 && x[0] < 1.1 },
		"simplex[3][ 2 ] > 1.2 or 1 > 2": func(s trace.Step) bool { m := must(s.Vars()).Get("simplex").Table; return m != nil && m[2][1] > 1.2 },
	} {
		want := -1
		for step, err := range recorded().Log().Steps(1) {
			if holds(must(step, err)) {
				want = step.Seq
				break
			}
		}
		onBoth(t, func(t *testing.T, s *Session) {
			must(s.Break("", condition))
			if stop := must(s.Continue(background)); stop.Seq != want || stop.Reason != Hit {
				t.Errorf("%s stopped at %v, want #%d", condition, stop, want)
			}
		})
	}
}

func TestAWatchStopsContinueOnly(t *testing.T) {
	onBoth(t, func(t *testing.T, s *Session) {
		must(s.Watch("f"))
		before := must(s.Step(background, 40))
		stop := must(s.Continue(background))
		if before.Seq != 40 || stop.Reason != Hit || stop.F == before.F || must(s.Back(1)).F != before.F {
			t.Errorf("step stopped at %v, and continue at %v", before, stop)
		}
	})
}

func TestMistakenBreakpointsAreExplained(t *testing.T) {
	session := recorded()
	must(session.Break("reflect", ""))
	must(session.Continue(background))
	for _, c := range []struct{ place, condition, want string }{
		{"", "", "needs a state"},
		{"reflct", "", `no state "reflct"; penbar has `},
		{"hj/reflect", "", `no machine "hj" in this run; it has penbar, nm`},
		{"nm/penbar/done", "", "no state of nm runs penbar"},
		{"", "radious > 1", `no variable "radious"; there are f, violation`},
		{"", "x > 1", "x is a list; compare one element, such as x[1]"},
		{"", "simplex[1] > 1", "such as simplex[1][1]"},
		{"", "x[0] > 1", "indexes start at 1"},
		{"", "fx[1] > 1", "fx is one number"},
		{"", "x[1] > > 1", "x[1] > > 1"},
		{"", strings.Repeat("f+", 600), "at most 1000 characters"},
	} {
		if _, err := session.Break(c.place, c.condition); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("break %s if %s: got %v, want %s", c.place, c.condition, err, c.want)
		}
	}
}

func TestAnInterruptedMoveLeavesTheRunWhole(t *testing.T) {
	var file bytes.Buffer
	ctx, interrupt := context.WithCancel(background)
	session := live(t, lens(func(evaluating context.Context) error {
		interrupt()
		return evaluating.Err()
	}), machines.Record(trace.NewWriter(&file)))
	if stop := must(session.Continue(ctx)); stop.Reason != Interrupted || stop.Evaluations == 0 {
		t.Fatalf("it stopped at %v for the reason %q", stop, stop.Reason)
	}
	must(session.Continue(background))
	if file.String() != wholeTrace() {
		t.Error("the run went otherwise after the interruption")
	}
}

func TestEndingALiveRunEarlyRecordsItsResult(t *testing.T) {
	life, abort := context.WithCancel(background)
	defer abort()
	aborted := must(Live(life, lens(func(ctx context.Context) error { abort(); return ctx.Err() }), roomy, penbar()...))
	if stop := must(aborted.Continue(background)); stop.Reason != AtEnd {
		t.Errorf("the aborted run stopped for the reason %q", stop.Reason)
	}
	closed := live(t, lens(nil))
	must(closed.Step(background, 5))
	for _, session := range []*Session{aborted, closed} {
		must(0, session.Close())
		if result, _ := session.Log().Result(); result.Get("status").Text != "interrupted" || session.Log().Len() != session.Cursor().Seq {
			t.Errorf("the result after %v is %v", session.Cursor(), result)
		}
	}
}

func TestAFullHistoryEndsTheRunAndStaysReadable(t *testing.T) {
	session := must(Live(background, lens(nil), 30_000, penbar()...))
	stop, err := session.Continue(background)
	if !errors.Is(err, ErrFull) || stop.Seq == 0 || must(session.Goto(background, 1)).Seq != 1 || session.Close() != nil {
		t.Errorf("it stopped at %v with %v", stop, err)
	}
}

func TestASpoolKeepsLittleInMemoryAndLeavesNoFile(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	s := spool{room: roomy}
	want := []byte(nil)
	for i := 0; len(want) < 3*tailSize; i++ {
		piece := bytes.Repeat([]byte{byte(i)}, 5000+i)
		must(s.Write(piece))
		want = append(want, piece...)
	}
	if got := must(io.ReadAll(io.NewSectionReader(&s, 0, roomy))); !bytes.Equal(got, want) || cap(s.tail) > 2*tailSize {
		t.Errorf("read %d bytes of %d, with %d in memory", len(got), len(want), cap(s.tail))
	}
	if left := must(os.ReadDir(folder)); len(left) > 0 || s.Close() != nil {
		t.Errorf("the folder holds %v", left)
	}
}

func TestAHistoryCanBeReadWhileItIsWritten(t *testing.T) {
	history := NewHistory(roomy)
	run := must(machines.Start(lens(nil), penbar(machines.Record(history))...))
	var running sync.WaitGroup
	running.Go(func() { must(run.Finish(background)) })
	session := Recorded(history.Log())
	for ended := false; !ended; {
		_, ended = session.Log().Result()
		must(must(session.Continue(background)).Vars())
	}
	running.Wait()
	if want := recorded().Log().Len(); session.Cursor().Seq != want || history.Close() != nil {
		t.Errorf("the viewer ended at %v, want #%d", session.Cursor(), want)
	}
}

func BenchmarkContinue(b *testing.B) {
	for name, condition := range map[string]string{"best-point": "f < -1", "variable": "x[1] > 100"} {
		for kind, open := range map[string]func() *Session{"live": func() *Session { return live(b, lens(nil)) }, "recorded": recorded} {
			b.Run(kind+"/"+name, func(b *testing.B) {
				transitions := 0
				for b.Loop() {
					b.StopTimer()
					session := open()
					must(session.Break("", condition))
					b.StartTimer()
					transitions += must(session.Continue(background)).Seq
					must(0, session.Close())
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(transitions), "ns/op")
			})
		}
	}
}
