package machines_test

import (
	"fmt"
	"math"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// uneven is a program whose calls take from one to ten seconds. It notes what a run must never do.
type uneven struct {
	mutex                sync.Mutex
	calls, running, most int
	seen                 map[string]bool
}

func (u *uneven) problem(t *testing.T, file string, outputs func(x, y []float64)) *problem.Problem {
	u.seen = map[string]bool{}
	return withProgram(t, file, "'a', 'b'", func(x, y []float64) error {
		u.mutex.Lock()
		u.calls++
		u.running++
		u.most = max(u.most, u.running)
		if u.seen[fmt.Sprint(x)] {
			t.Errorf("%v is evaluated twice", x)
		}
		u.seen[fmt.Sprint(x)] = true
		took := time.Duration(1+u.calls*u.calls%10) * time.Second
		u.mutex.Unlock()
		time.Sleep(took)
		outputs(x, y)
		u.mutex.Lock()
		defer u.mutex.Unlock()
		u.running--
		return nil
	})
}

func TestAsyncRunsAreRightAndKeepTheirBudget(t *testing.T) {
	for file, want := range map[string]float64{
		"minimize = 'a'\nstart = [-1.2, 1]":                                      0,
		"minimize = 'abs(a - 1) + b^2'\nstart = [-1.2, 1]":                       0,
		"minimize = 'b'\nsubject_to = ['x1^2 + x2^2 <= 2']\nstart = [3, 1]":      -2,
		"minimize = 'a'\nstart = [-2, 3]\nstep = [1, 0]":                         0,
		"minimize = 'a'\n[variables]\nc = { choices = ['p', 'q', 'r'] }\ny = 5":  0,
		"minimize = ['a', 'b^2']\nstart = [1, 1]\nsubject_to = ['x1 + x2 <= 3']": math.NaN(),
	} {
		for _, budget := range []int{37, 6000} {
			synctest.Test(t, func(t *testing.T) {
				var u uneven
				p := u.problem(t, file, func(x, y []float64) {
					y[0] = rosenbrock(x)
					y[1] = x[0] + x[1]
					if strings.Contains(file, "<= 2") && sphere(x) > 2+1e-6 {
						t.Errorf("%v breaks the constraint", x)
					}
				})
				result := solve(t, "auto", p, machines.Async(), machines.Jobs(4), machines.MaxEvaluations(budget))
				if u.calls != result.Evaluations || u.running != 0 || u.most != 4 || budget == 37 && u.calls != budget || u.calls > budget {
					t.Errorf("%s: %d calls, %d at once, and %d evaluations of %d", file, u.calls, u.most, result.Evaluations, budget)
				}
				if budget > 37 && !math.IsNaN(want) && (result.Status != states.Converged || math.Abs(result.F-want) > 1e-5) {
					t.Errorf("%s: %s with f = %v: %s", file, result.Status, result.F, result.Message)
				}
			})
		}
	}
}

func TestAnAsyncRunGoesOnFromItsJournal(t *testing.T) {
	c := newCampaign(t)
	c.run(30, machines.Async(), machines.Jobs(4))
	result := c.run(70, machines.Async(), machines.Jobs(4))
	if result.Evaluations != 70 || c.calls != 70 || c.repeats > 0 {
		t.Errorf("%d evaluations, %d calls and %d repeats", result.Evaluations, c.calls, c.repeats)
	}
}

func TestAnAsyncRunNoticesAnOutage(t *testing.T) {
	c := newCampaign(t)
	c.fails = func(call int, _ []float64) bool { return call > 20 }
	if _, err := c.try(machines.Async(), machines.Jobs(4)); err == nil || !strings.Contains(err.Error(), "stopped working") || c.calls > 60 {
		t.Errorf("got %v after %d calls", err, c.calls)
	}
}

func TestAPublishedMethodRefusesToBeAsync(t *testing.T) {
	if _, err := machines.Solve(t.Context(), goProblem(sphere, 1), machines.Use("nm"), machines.Async()); err == nil {
		t.Error("nm ran")
	}
}
