package machines_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/front"
	"github.com/fsmrun/fsmrun/states"
)

// onOrBehindFront reports whether some point of the front is as good as the evaluation in every objective.
// A front of one point stands for all that differ from it by rounding.
func onOrBehindFront(e machines.Evaluation, result machines.Result) bool {
	return slices.ContainsFunc(result.Front, func(p machines.FrontPoint) bool {
		for j, objective := range result.Objectives {
			worse := p.F[j] - e.Objectives[j]
			if objective.Maximize {
				worse = -worse
			}
			if worse > 0 && (len(result.Front) > 1 || worse > 1e-5*max(1, math.Abs(p.F[j]))) {
				return false
			}
		}
		return true
	})
}

const twoBowls = `minimize = ["x1^2 + x2^2", "(x1 - 1)^2 + (x2 - 1)^2"]
start = [2, -1]
`

// frontStories are problems with several objectives, and how a run on each must end.
var frontStories = []struct {
	name, file string
	status     states.Status
	// offFront is 0 just on the true front.
	offFront func(x []float64) float64
	least    int // points on the front
}{
	{"two bowls", twoBowls, states.Converged, func(x []float64) float64 { return x[0] - x[1] }, 50},
	{"from outside", twoBowls + `subject_to = ["x1 + x2 >= 1", "(x1 - 0.7)^2 + (x2 - 0.7)^2 <= 0.2"]`, states.Converged,
		func(x []float64) float64 { return x[0] - x[1] }, 50},
	{"integers", "minimize = ['x1^2 + x2^2', '(x1 - 4)^2 + x2^2']\nstart = [9, 9]\nstep = 1", states.Converged,
		func(x []float64) float64 { return x[1] }, 5},
	{"kinks", "minimize = ['x1 + 9*abs(x2 - x3) + abs(x3 - 0.3)', '1 - x1 + 9*abs(x2 - x3) + abs(x3 - 0.3)']\nn = 3\nlower = 0\nupper = 1", states.Converged,
		func(x []float64) float64 { return x[2] - 0.3 }, 20},
	{"no conflict", "minimize = ['(x1 - 1)^2 + x2^2', '3*(x1 - 1)^2 + x2^4 + 1']\nstart = [3, 2]", states.Converged,
		func(x []float64) float64 { return x[0] - 1 }, 1},
	{"a sharp valley with no conflict", "minimize = ['100*abs(x2 - x1^2) + abs(1 - x1)', '200*abs(x2 - x1^2) + abs(1 - x1)']\nstart = [-1.2, 1]", states.Converged,
		func(x []float64) float64 { return x[0] - 1 }, 1},
	{"a jump beside the other minimum", "minimize = ['abs(x1)', 'floor(abs(x1 - 1))']\nstart = [3e-11]", states.Converged,
		func(x []float64) float64 { return math.Floor(math.Abs(x[0] - 1)) }, 1},
	{"no feasible point", twoBowls + `subject_to = ["x1^2 + x2^2 <= -1"]`, states.Infeasible, nil, 0},
	{"no bottom", "minimize = ['x1', 'x1 + x2^2']\nstart = [1, 1]", states.Unbounded, nil, 1},
	{"no bottom, along a kink", "minimize = ['100*abs(x2 - x1) - x1', '300*abs(x2 - x1) - x1']\nstart = [1, 1]", states.Unbounded, nil, 1},
}

var _ = tour("pareto", func(t *testing.T, watch machines.Option) {
	for _, s := range frontStories {
		solve(t, "pareto", parse(t, s.file), watch)
	}
	solve(t, "pareto", parse(t, twoBowls), watch, machines.Jobs(3), machines.MaxEvaluations(100))
})

func TestFrontsEndTruthfully(t *testing.T) {
	for _, s := range frontStories {
		t.Run(s.name, func(t *testing.T) {
			result := solve(t, "auto", parse(t, s.file))
			if result.Status != s.status || len(result.Front) < s.least || s.least == 1 && s.offFront != nil && len(result.Front) > 1 {
				t.Fatalf("%s with %d points: %s", result.Status, len(result.Front), result.Message)
			}
			if s.offFront != nil && math.Abs(s.offFront(result.X)) > 0.03 {
				t.Errorf("the compromise %v is not on the true front", result.X)
			}
		})
	}
}

// The objectives are x1 and a curve that rises three times on its way down, so the front is in four pieces.
func TestAFrontInPiecesIsFoundWhole(t *testing.T) {
	curve := func(v float64) float64 { return 1 - v + 0.2*math.Cos(7*math.Pi*v) }
	p := &problem.Problem{Lower: make([]float64, 4), Upper: []float64{1, 1, 1, 1}, Objectives: []problem.Goal{
		{Func: infallible(func(x []float64) float64 { return x[0] })},
		{Func: infallible(func(x []float64) float64 { return curve(x[0]) + sphere([]float64{x[1] - 0.3, x[2] - x[0], x[3] - 0.8}) })},
	}}
	var truth, found [][]float64
	for i := range 2001 {
		truth = append(truth, []float64{float64(i) / 2000, curve(float64(i) / 2000)})
	}
	for _, point := range solve(t, "auto", p, machines.MaxEvaluations(500)).Front {
		found = append(found, point.F)
	}
	ideal := []float64{0, -0.2}
	nadir := []float64{1, 1.2}
	if ratio := front.Hypervolume(found, ideal, nadir, 1.1) / front.Hypervolume(truth, ideal, nadir, 1.1); ratio < 0.98 {
		t.Errorf("the hypervolume ratio is %.3f", ratio)
	}
}

func TestAFrontEndsAtARegionThatFails(t *testing.T) {
	p := withProgram(t, "minimize = ['a', 'b']\nstart = [0, 1]", "'a', 'b'", func(x, y []float64) error {
		y[0] = sphere(x)
		y[1] = sphere([]float64{x[0] - 1, x[1]})
		if x[0] > 0.6 {
			return errors.New("no mesh")
		}
		return nil
	})
	result := solve(t, "auto", p, machines.Jobs(4), machines.MaxEvaluations(400))
	if best := result.Front[result.Objectives[1].Best]; best.F[1] > 0.17 || result.Failures == 0 {
		t.Errorf("the best second objective is %v, not 0.16, after %d failures", best.F[1], result.Failures)
	}
}

func TestFrontsAndSingleObjectivesShareAJournal(t *testing.T) {
	several := strings.Replace(journalledFile, `"cost + 2*sag"`, `["cost", "sag"]`, 1)
	c := newCampaign(t)
	c.run(30)
	c.file = several
	first := c.run(40)
	longer := c.run(80)
	c.file = journalledFile
	last := c.run(10, machines.Seed(2))
	if first.Reused != 30 || len(longer.Front) <= len(first.Front) || last.Reused != 110 || c.repeats > 0 {
		t.Errorf("reused %d and %d; fronts of %d and %d; %d repeats", first.Reused, last.Reused, len(first.Front), len(longer.Front), c.repeats)
	}
}

func TestAskAndTellTakeSeveralObjectives(t *testing.T) {
	dialogue := askTell(t, &problem.Problem{Start: []float64{3}, Objectives: []problem.Goal{{}, {Maximize: true}}}, machines.MaxEvaluations(60))
	for x, ok := dialogue.Ask(); ok; x, ok = dialogue.Ask() {
		tell(t, dialogue, x[0]*x[0], -(x[0]-1)*(x[0]-1))
	}
	result, err := dialogue.Result()
	if err != nil || len(result.Front) < 20 || math.Abs(result.X[0]-0.5) > 0.1 {
		t.Errorf("%d points around %v: %v", len(result.Front), result.X, err)
	}
}

// BenchmarkParetoOwnTime reports the solver's time for each evaluation, at n = 10 with three objectives.
func BenchmarkParetoOwnTime(b *testing.B) {
	p := parse(b, `let = ["g = 1 + sum((x[i] - 0.4)^2 for i in 3..10)"]
minimize = ["g*cos(x1*pi/2)*cos(x2*pi/2)", "g*cos(x1*pi/2)*sin(x2*pi/2)", "g*sin(x1*pi/2)"]
n = 10
lower = 0
upper = 1`)
	for name, budget := range map[string]int{"1000": 1000, "10000": 10000} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				solve(b, "pareto", p, machines.MaxEvaluations(budget), machines.Set("tolerance", 0))
			}
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N*budget), "ms/evaluation")
		})
	}
}
