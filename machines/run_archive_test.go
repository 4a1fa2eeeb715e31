package machines_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/journal"
	"github.com/fsmrun/fsmrun/states"
)

const journalledFile = `minimize = "cost + 2*sag"
subject_to = ["sag <= 0.5"]
start = [-1, 2]
lower = [-5, -5]
upper = [5, 5]
[program]
command = ["simulator"]
outputs = ["cost", "sag"]
`

// campaign is a series of runs on one journal, with a Go function in the program's place.
type campaign struct {
	t       *testing.T
	journal string
	file    string
	retry   bool
	fails   func(call int, x []float64) bool

	mutex          sync.Mutex
	paid           map[string]bool
	calls, repeats int // repeats are of points that had a value
	notes          string
}

func newCampaign(t *testing.T) *campaign {
	return &campaign{t: t, journal: filepath.Join(t.TempDir(), "run.journal"), file: journalledFile, paid: map[string]bool{}}
}

func (c *campaign) simulate(_ context.Context, x, outputs []float64) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.calls++
	if c.fails != nil && c.fails(c.calls, x) {
		return errors.New("no licence")
	}
	if c.paid[fmt.Sprint(x)] {
		c.repeats++
	}
	c.paid[fmt.Sprint(x)] = true
	outputs[0] = square(x[0]-1) + 10*square(x[1]-x[0]*x[0])
	outputs[1] = math.Exp(-x[0] - x[1])
	return nil
}

func (c *campaign) try(options ...machines.Option) (machines.Result, error) {
	c.t.Helper()
	p, err := problem.Parse("sim.toml", []byte(c.file))
	if err != nil {
		c.t.Fatal(err)
	}
	p.Connect(c.simulate)
	j, err := journal.Open(c.journal, p)
	if err != nil {
		c.t.Fatal(err)
	}
	defer func() { _ = j.Close() }()
	c.notes = ""
	j.OnNote(func(note string) { c.notes += note })
	if c.retry {
		j.RetryFailed()
	}
	return machines.Solve(c.t.Context(), j.Problem(), options...)
}

func (c *campaign) run(budget int, options ...machines.Option) machines.Result {
	c.t.Helper()
	result, err := c.try(append(options, machines.MaxEvaluations(budget))...)
	if err != nil {
		c.t.Fatal(err)
	}
	return result
}

func expectSameResult(t *testing.T, got, want machines.Result) {
	t.Helper()
	gotJSON, _ := got.MarshalJSON()
	wantJSON, _ := want.MarshalJSON()
	if string(gotJSON) != string(wantJSON) {
		t.Errorf("got\n%s\nwant\n%s", gotJSON, wantJSON)
	}
}

func TestAChangedCommandStartsFromTheArchiveAndResumesExactly(t *testing.T) {
	for name, change := range map[string]func(*campaign) machines.Option{
		"seed": func(*campaign) machines.Option { return machines.Seed(2) },
		"jobs": func(*campaign) machines.Option { return machines.Jobs(3) },
		"limit": func(c *campaign) machines.Option {
			c.file = strings.Replace(c.file, "0.5", "0.1", 1)
			return machines.Seed(1)
		},
	} {
		t.Run(name, func(t *testing.T) {
			unbroken := newCampaign(t)
			unbroken.run(20)
			want := unbroken.run(15, change(unbroken))
			if want.Reused != 20 || unbroken.calls != 20+want.Evaluations || !strings.Contains(unbroken.notes, "starting from the 20") {
				t.Errorf("%d reused, %d calls, notes %q", want.Reused, unbroken.calls, unbroken.notes)
			}
			c := newCampaign(t)
			c.run(20)
			option := change(c)
			c.run(6, option)
			expectSameResult(t, c.run(15, option), want)
			if c.repeats+unbroken.repeats > 0 {
				t.Errorf("%d and %d repeats", c.repeats, unbroken.repeats)
			}
		})
	}
}

func TestAReplayThatBreaksOffGoesOnFromTheArchive(t *testing.T) {
	c := newCampaign(t)
	first := c.run(30)
	text, err := os.ReadFile(c.journal)
	if err != nil {
		t.Fatal(err)
	}
	// Without its first evaluation, the journal is as if another release had taken another path.
	lines := strings.SplitAfter(string(text), "\n")
	if err := os.WriteFile(c.journal, []byte(lines[0]+lines[1]+strings.Join(lines[3:], "")), 0o600); err != nil {
		t.Fatal(err)
	}
	second := c.run(35)
	if second.Reused != 29 || second.Evaluations != 35 || c.calls != 36 || second.F > first.F || !strings.Contains(c.notes, "takes another path") {
		t.Errorf("after %d calls and the notes %q: %+v", c.calls, c.notes, second)
	}
	expectSameResult(t, c.run(35), second)
}

func TestAutoIsNeverWorseThanTheJournal(t *testing.T) {
	c := newCampaign(t)
	best := c.run(40)
	for _, option := range []machines.Option{machines.Seed(1), machines.Use("cmaes")} {
		if got := c.run(1, option); got.F > best.F || !got.Feasible {
			t.Errorf("%s reports %v, but the journal holds %v", got.Machine, got.F, best.F)
		}
	}
}

func TestAPublishedMethodKeepsItsPathAndTellsOfABetterPoint(t *testing.T) {
	want := newCampaign(t).run(10, machines.Use("filter"))
	c := newCampaign(t)
	c.run(40)
	got := c.run(10, machines.Use("filter"))
	if !reflect.DeepEqual(got.X, want.X) || got.Evaluations != 10 || !strings.Contains(got.Message, "hold a better point") || c.repeats > 0 {
		t.Errorf("got %+v, want the answer %v", got, want.X)
	}
}

func TestRetryingFailuresKeepsAllElse(t *testing.T) {
	c := newCampaign(t)
	c.fails = func(call int, _ []float64) bool { return call == 3 || call == 9 }
	c.run(25)
	c.retry = true
	retried := c.run(25)
	if c.calls != 27 || c.repeats > 0 || retried.Failures > 0 {
		t.Errorf("%d calls, %d repeats, %d failures", c.calls, c.repeats, retried.Failures)
	}
	c.retry = false
	expectSameResult(t, c.run(25), retried)
}

func TestAnOutageEndsTheRunAndLosesNothing(t *testing.T) {
	for _, jobs := range []int{1, 4} {
		want := newCampaign(t).run(60, machines.Jobs(jobs))
		c := newCampaign(t)
		c.fails = func(call int, _ []float64) bool { return call > 20 }
		result, err := c.try(machines.Jobs(jobs))
		if err == nil || !strings.Contains(err.Error(), "no licence") || result.Status != states.Failed || result.X == nil || c.calls > 50 {
			t.Fatalf("after %d calls: %v, %+v", c.calls, err, result)
		}
		c.fails = nil
		expectSameResult(t, c.run(60, machines.Jobs(jobs)), want)
		if c.repeats > 0 {
			t.Errorf("%d repeats", c.repeats)
		}
	}
}

func TestAnOutageJustBeforeTheEndIsNoConvergence(t *testing.T) {
	want := newCampaign(t).run(1000, machines.Use("model"))
	c := newCampaign(t)
	c.fails = func(call int, _ []float64) bool { return call > want.Evaluations-3 }
	if result, err := c.try(machines.Use("model")); err == nil || result.Status != states.Failed {
		t.Fatalf("got %+v", result)
	}
	c.fails = nil
	expectSameResult(t, c.run(1000, machines.Use("model")), want)
}

func TestARegionThatFailsIsNoOutage(t *testing.T) {
	fails := func(_ int, x []float64) bool { return math.Hypot(x[0]+1, x[1]-2) > 1e-3 }
	options := []machines.Option{machines.Use("hj"), machines.MaxEvaluations(1000)}
	c := newCampaign(t)
	c.fails = fails
	c.file = strings.Replace(c.file, `subject_to = ["sag <= 0.5"]`, "", 1)
	probed := c.run(1000, options...)
	expectSameResult(t, c.run(1000, options...), probed)
	if c.calls != probed.Evaluations || c.repeats > 0 {
		t.Errorf("%d calls for %d evaluations, with %d repeats", c.calls, probed.Evaluations, c.repeats)
	}

	p, _ := problem.Parse("sim.toml", []byte(c.file))
	p.Connect(c.simulate)
	p.Program = nil // so that nothing is probed
	plain, err := machines.Solve(t.Context(), p, options...)
	if err != nil || probed.Evaluations <= plain.Evaluations || probed.Requests != plain.Requests || probed.Failures != plain.Failures {
		t.Errorf("with probes %+v, without %+v, %v", probed, plain, err)
	}
}

// BenchmarkWarmStartFromAMillion times all up to the tenth new evaluation, but for the reading of the file.
func BenchmarkWarmStartFromAMillion(b *testing.B) {
	earlier := problem.NewArchive(2, 1)
	for i := range 1_000_000 {
		x := []float64{3 * math.Sin(float64(i)), 3 * math.Cos(1.7*float64(i))}
		earlier.Add(problem.Measurement{X: x, Raw: []float64{rosenbrock(x)}})
	}
	for b.Loop() {
		solve(b, "auto", goProblem(rosenbrock, -1.2, 1), machines.From(earlier), machines.MaxEvaluations(10))
	}
}
