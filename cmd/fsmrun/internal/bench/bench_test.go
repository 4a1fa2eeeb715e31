package bench

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func planOf(cases []*Case, machines ...string) *Plan {
	return &Plan{
		Cases: cases, Entrants: must(Enter(machines, nil)),
		Starts: 1, Seeds: 1, Seed: 1, Tau: DefaultTau, Budget: DefaultBudget, Jobs: 1, Parallel: 2,
	}
}

func builtInCases(words ...string) []*Case { return must(Gather(words, problem.Load)) }

func caseOf(name, text string) *Case {
	return must(newCase("mine", name, must(problem.Parse(name, []byte(text)))))
}

func runAll(t *testing.T, plan *Plan) *Results { return must(plan.Run(t.Context(), func() {})) }

func TestEveryBestPointHasItsValue(t *testing.T) {
	for _, b := range builtIns() {
		if b.catalogued {
			continue
		}
		p := must(b.parse())
		if p.Best.X == nil || b.class == "noisy" || b.class == "synthetic-noisy" { // their best is that without noise
			continue
		}
		at := &problem.Point{X: slices.Clone(p.Best.X)}
		must(problem.NewGate(p, problem.Rules{})).Evaluate(at)
		if !(math.Abs(at.F-p.Best.F) <= 1e-6*max(1, math.Abs(p.Best.F)) && at.Violation <= feasibility) {
			t.Errorf("%s/%s: f = %v and violation %v at the best point, which claims %v", b.class, b.name, at.F, at.Violation, p.Best.F)
		}
	}
}

func TestWordsChooseProblems(t *testing.T) {
	for words, want := range map[string]int{
		"smooth": 28, "Smooth/ smooth rosenbrock-far": 28, "correia": 43, "constrained/hs71 s227": 2, "catalogue": len(problem.Catalogue()),
	} {
		if got := len(builtInCases(strings.Fields(words)...)); got != want {
			t.Errorf("%s: %d problems, want %d", words, got, want)
		}
	}
}

func TestSolvedIsMeasuredFromTheStartOrTheOptimum(t *testing.T) {
	for text, goal := range map[string]float64{
		"minimize = 'x1^2 + 1'\nstart = [10]\n[best]\nf = 1":                           1 + 100e-5,
		"maximize = '-x1^2 - 1'\nstart = [10]\n[best]\nf = -1":                         1 + 100e-5,
		"minimize = 'x1^2'\nsubject_to = ['x1 >= 2']\nstart = [10]\n[best]\nf = 4":     4 + 4e-5,
		"minimize = 'x1 - log(x1) - 0.5'\nstart = [-1]\n[best]\nf = 0.5":               0.5 + 1e-5,
		"minimize = 'x1^2'\nsubject_to = ['x1 >= 0.5']\nstart = [0]\n[best]\nf = 0.25": 0.25 + 1e-5,
	} {
		s := runAll(t, planOf([]*Case{caseOf("p", text)}, "cmaes")).problems[0]
		run := s.runs["cmaes"][0]
		if got := run.goal(s.best, DefaultTau); math.Abs(got-goal) > 1e-12 || run.cost(s.best, DefaultTau) != float64(run.Evaluations) {
			t.Errorf("%s: the goal %v was reached at %v of %d evaluations; want the goal %v at the last", text, got, run.cost(s.best, DefaultTau), run.Evaluations, goal)
		}
	}
}

func TestUnknownOptimumIsTheBestFound(t *testing.T) {
	results := runAll(t, planOf([]*Case{caseOf("p", "maximize = '3 - (x1 - 1)^2 - (x2 - x1)^2'\nstart = [5, 9]")}, "bundle", "nm:max_iterations=2"))
	if scores := results.Scores(); math.Abs(results.problems[0].best+3) > 1e-9 || scores[0].Solved[2] != 100 || scores[1].Solved[2] != 0 || math.Round(scores[1].Mean) != 1000 {
		t.Errorf("best %v, scores %+v", results.problems[0].best, scores)
	}
}

func TestResultsDoNotDependOnParallelRuns(t *testing.T) {
	var reports [2]bytes.Buffer
	for i := range reports {
		plan := planOf(builtInCases("s227", "s208"), "cmaes", "mads")
		plan.Starts = 2
		plan.Seeds = 2
		plan.Jobs = 3
		plan.Parallel = 1 + 3*i
		plan.Budget = 20
		plan.Twists = must(ParseTwists([]string{"random", "crash=0.2"}))
		if err := runAll(t, plan).WriteJSON(&reports[i]); err != nil {
			t.Fatal(err)
		}
	}
	if reports[0].String() != reports[1].String() {
		t.Errorf("the reports differ:\n%s\n%s", &reports[0], &reports[1])
	}
}

func TestJobsCountRounds(t *testing.T) {
	plan := planOf(builtInCases("s208"), "cmaes")
	plan.Jobs = 6
	s := runAll(t, plan).problems[0]
	if run := s.runs["cmaes"][0]; run.cost(s.best, plan.Tau) != float64(run.Rounds) || 5*run.Rounds > run.Evaluations {
		t.Errorf("cost %v for %d rounds and %d evaluations", run.cost(s.best, plan.Tau), run.Rounds, run.Evaluations)
	}
}

func TestInterruptionKeepsFinishedProblems(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	plan := planOf(builtInCases("s201", "s208", "s211"), "nm")
	plan.Parallel = 1
	results, err := plan.Run(ctx, cancel)
	if !errors.Is(err, context.Canceled) || len(results.problems) != 1 || !strings.Contains(strings.Join(results.notes(), ""), "2 of 3") {
		t.Errorf("%v, with %d problems and the notes %q", err, len(results.problems), results.notes())
	}
}

func TestTwists(t *testing.T) {
	c := caseOf("p", "minimize = '10 + x1'\nsubject_to = ['x1 <= 1', 'x2 <= 1']\nstart = [0, 0]\n[best]\nf = 0\nx = [-5, 0]")
	evaluate := func(twist string, x ...float64) *problem.Point {
		p := must((&Run{Case: c}).pose(t.Context(), &Plan{Twists: must(ParseTwists([]string{twist}))}))
		at := &problem.Point{X: x}
		must(problem.NewGate(p, problem.Rules{})).Evaluate(at)
		return at
	}
	if at := evaluate("max", 2, 4); !slices.Equal(at.Constraints, []float64{3}) {
		t.Errorf("max gives %v", at.Constraints)
	}
	if inside := evaluate("hidden", 1, 1); !evaluate("hidden", 0, 2).Failed() || inside.F != 11 || len(inside.Constraints) > 0 {
		t.Errorf("hidden gives %+v inside, or a value outside", inside)
	}
	if at := evaluate("grid", 0.7, 0.7); !slices.Equal(at.X, []float64{0.5, 0.7}) {
		t.Errorf("grid gives %v", at.X)
	}
	crashes := 0
	sum := 0.0
	for i := range 1000 {
		if evaluate("crash", 0, float64(i)).Failed() {
			crashes++
		}
		for _, twist := range []string{"random=0.01", "wave=0.01"} {
			noise := math.Abs(evaluate(twist, 0, float64(i)).F - 10)
			sum += noise
			if noise > 0.1 {
				t.Fatalf("%s adds %v", twist, noise)
			}
		}
	}
	if crashes < 70 || crashes > 130 || sum/2000 < 0.04 {
		t.Errorf("%d crashes in 1000, and a mean noise of %v", crashes, sum/2000)
	}
}
