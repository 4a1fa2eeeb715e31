package machines_test

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

var partNames = []string{"bundle", "cmaes", "mads", "lbfgs"}

// partCase is a problem on which each of the parts, but those named, must end by itself with this status and value.
type partCase struct {
	name    string
	problem *problem.Problem
	status  states.Status // any, if empty
	f       float64       // to within 1e-4; any, if NaN
	except  string
}

func subjectTo(p *problem.Problem, inequality, equality func(x []float64) float64) *problem.Problem {
	if inequality != nil {
		p.Inequalities = append(p.Inequalities, infallible(inequality))
	}
	if equality != nil {
		p.Equalities = append(p.Equalities, infallible(equality))
	}
	return p
}

func boxed(p *problem.Problem, lower, upper, step []float64) *problem.Problem {
	p.Lower = lower
	p.Upper = upper
	p.Step = step
	return p
}

func partCases() []partCase {
	sum := func(x []float64) float64 { return x[0] + x[1] }
	disc := func(x []float64) float64 { return sphere(x) - 2 }
	shifted := func(x []float64) float64 { return (x[0]-2.6)*(x[0]-2.6) + (x[1]-x[0])*(x[1]-x[0]) }
	return []partCase{
		{"valley", goProblem(rosenbrock, -1.2, 1), states.Converged, 0, "mads"},
		{"oblique kink", goProblem(func(x []float64) float64 { return 3*math.Abs(x[0]-x[1]) + math.Abs(x[0]+x[1]-2) }, 4, 4), states.Converged, 0, "lbfgs"},
		{"corner", boxed(goProblem(sum, 3, 3), []float64{1, 2}, []float64{5, 5}, nil), states.Converged, 3, ""},
		{"inequality", subjectTo(goProblem(sum, 0.5, 0), disc, nil), states.Converged, -2, ""},
		{"infeasible start", subjectTo(goProblem(sum, 30, 20), disc, nil), states.Converged, -2, ""},
		{"equality", subjectTo(goProblem(sum, 2, -0.5), nil, disc), states.Converged, -2, ""},
		{"kinked constraint", subjectTo(goProblem(sum, 0, 0), func(x []float64) float64 { return -20 - min(x[0], x[1]) }, nil), states.Converged, -40, "lbfgs"},
		{"no objective", subjectTo(goProblem(func([]float64) float64 { return 0 }, 3, 4), nil, disc), "", 0, ""},
		{"contradiction", subjectTo(goProblem(sphere, 3, 1), func(x []float64) float64 { return 1 + sphere(x) }, nil), states.Infeasible, math.NaN(), ""},
		{"two limits apart", subjectTo(subjectTo(goProblem(sphere, 3), func(x []float64) float64 { return x[0] }, nil), func(x []float64) float64 { return 1 - x[0] }, nil), states.Infeasible, math.NaN(), ""},
		{"integers", boxed(goProblem(func(x []float64) float64 { return sphere([]float64{x[0] - 2.6, x[1] + 700}) }, 10, 10), nil, nil, []float64{1, 1}), states.Converged, 0.16, ""},
		{"mixed", boxed(goProblem(func(x []float64) float64 { return shifted(x) + 9*(x[0]-2.6)*(x[0]-2.6) }, 10, 10), []float64{-20, -20}, []float64{20, 20}, []float64{1, 0}), states.Converged, 1.6, ""},
		{"failing start", goProblem(func(x []float64) float64 { return x[0] - math.Log(x[0]) }, -3), states.Converged, 1, ""},
		{"wall", goProblem(func(x []float64) float64 { return (x[0]-2)*(x[0]-2) + 0*math.Sqrt(1-x[0]) }, 0), "", 1, ""},
		{"lone value", goProblem(func(x []float64) float64 { return math.Sqrt(-sphere(x)) }, 0, 0), "", 0, ""},
		{"slope", goProblem(sum, 1, 1), states.Unbounded, math.NaN(), ""},
		{"staircase", goProblem(func(x []float64) float64 { return math.Floor(math.Abs(x[0]-7)) + math.Floor(math.Abs(x[1]+3)) }, 1, 1), "", 0, "bundle lbfgs mads"},
		{"constant", goProblem(func([]float64) float64 { return 5 }, 1, 1), "", 5, ""},
	}
}

func TestPartsSolveEveryKindOfProblemAlone(t *testing.T) {
	for _, machine := range partNames {
		for _, c := range partCases() {
			if strings.Contains(c.except, machine) {
				continue
			}
			result := solve(t, machine, c.problem, machines.MaxEvaluations(20_000))
			if c.status != "" && result.Status != c.status || result.Status == states.MaxEvaluations ||
				math.Abs(result.F-c.f) > 1e-4 || !math.IsNaN(c.f) && !result.Feasible {
				t.Errorf("%s on %s: %s at f = %v after %d (%s); want %q at %v", machine, c.name, result.Status, result.F, result.Evaluations, result.Message, c.status, c.f)
			}
		}
	}
}

// noisySphere has an error of up to 1e-3.
func noisySphere() *problem.Problem {
	random := rand.New(rand.NewPCG(1, 2))
	return goProblem(func(x []float64) float64 { return 1 + sphere(x) + 1e-3*random.Float64() }, 2, 3, 1)
}

func TestPartsOwnUpToNoise(t *testing.T) {
	for _, machine := range []string{"bundle", "cmaes", "lbfgs"} {
		if result := solve(t, machine, noisySphere()); result.Status != states.Stalled || !strings.Contains(result.Message, "noisy") {
			t.Errorf("%s: %s: %s", machine, result.Status, result.Message)
		}
	}
}

func TestPartsTellFailuresFromAPlateau(t *testing.T) {
	for _, machine := range []string{"bundle", "cmaes", "lbfgs"} {
		result := solve(t, machine, goProblem(func(x []float64) float64 { return math.Sqrt(-sphere(x)) }, 0, 0))
		if result.Status != states.Stalled || !strings.HasSuffix(result.Message, "fail") {
			t.Errorf("%s: %s: %s", machine, result.Status, result.Message)
		}
	}
}

func TestPartsSeeAnEndlessSlopeOnAGridLongBeforeOverflow(t *testing.T) {
	for _, machine := range partNames {
		p := boxed(goProblem(func(x []float64) float64 { return x[0] }, 1), nil, nil, []float64{1})
		if result := solve(t, machine, p); result.Status != states.Unbounded || result.F < -1e30 {
			t.Errorf("%s: %s at f = %v after %d evaluations", machine, result.Status, result.F, result.Evaluations)
		}
	}
}

func TestMadsKeepsNoSlopesOfVeryManyConstraints(t *testing.T) {
	const (
		n           = 300
		constraints = 20_000
	)
	p := &problem.Problem{Start: make([]float64, n), BlackBox: &problem.BlackBox{
		Inequalities: constraints,
		Evaluate:     func(_ context.Context, _, y []float64) error { clear(y); return nil },
	}}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	solve(t, "mads", p, machines.MaxEvaluations(5))
	runtime.ReadMemStats(&after)
	if taken := after.TotalAlloc - before.TotalAlloc; taken > 8*n*constraints/3 {
		t.Errorf("it took %d MB", taken>>20)
	}
}

func TestPartsUseTheirJobs(t *testing.T) {
	for _, machine := range partNames {
		p := goProblem(func(x []float64) float64 { return sphere(x) + x[0]*x[1] + math.Pow(x[2], 4) }, 1, 2, 3, 4, 5, 6, 7, 8)
		alone := solve(t, machine, p, machines.Target(1e-6))
		together := solve(t, machine, p, machines.Target(1e-6), machines.Jobs(8))
		if together.Status != states.Target || 2*together.Rounds > alone.Rounds {
			t.Errorf("%s: %d rounds with one job, and %s after %d with eight", machine, alone.Rounds, together.Status, together.Rounds)
		}
	}
}

func TestPartsNeedNoSquareMemory(t *testing.T) {
	const (
		n      = 2000
		budget = 2100
	)
	for _, machine := range []string{"cmaes", "mads", "lbfgs"} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		result := solve(t, machine, goProblem(sphere, slices.Repeat([]float64{1}, n)...), machines.MaxEvaluations(budget))
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; taken > 8*n*n/3 || result.F >= n {
			t.Errorf("%s took %d bytes to reach %v", machine, taken, result.F)
		}
	}
}

func TestLbfgsSolvesALargeConstrainedProblem(t *testing.T) {
	const n = 200
	total := func(x []float64) (sum float64) {
		for _, v := range x {
			sum += v
		}
		return sum
	}
	// Half of the variables rest on their bound at -0.5, and the others share what is left of the ball.
	lower := slices.Concat(slices.Repeat([]float64{-0.5}, n/2), slices.Repeat([]float64{-9}, n/2))
	p := boxed(subjectTo(goProblem(total, slices.Repeat([]float64{2}, n)...), func(x []float64) float64 { return sphere(x) - 0.625*n }, nil), lower, nil, nil)
	if result := solve(t, "lbfgs", p); result.Status != states.Converged || math.Abs(result.F+0.75*n) > 1e-4 || result.Evaluations > 100*n {
		t.Errorf("%s at f = %v after %d evaluations", result.Status, result.F, result.Evaluations)
	}
}

// sharpValley has four kinks that meet along a curve, and its minimum 0 at ones.
func sharpValley() *problem.Problem {
	return goProblem(func(x []float64) float64 {
		f := math.Abs(x[0] - 1)
		for i, v := range x[1:] {
			f += 10 * math.Abs(v-x[i]*x[i]*x[i])
		}
		return f
	}, 0.5, 0.5, 0.5, 0.5, 0.5)
}

func TestBundleFollowsASharpValley(t *testing.T) {
	const (
		seeds     = 6
		maxMisses = 1
	)
	var misses []float64
	for seed := range int64(seeds) {
		if result := solve(t, "bundle", sharpValley(), machines.Seed(seed), machines.MaxEvaluations(3000)); result.F > 1e-3 {
			misses = append(misses, result.F)
		}
	}
	if len(misses) > maxMisses {
		t.Errorf("of %d runs, these fell short of 0: %v", seeds, misses)
	}
}

// Many constraints that bind together once drove the prices up faster than the descents could follow.
func TestLbfgsSolvesAChainOfConstraints(t *testing.T) {
	const n = 40
	p := goProblem(func(x []float64) (f float64) {
		for i, v := range x {
			f += (v + float64(i)/n) * (v + float64(i)/n)
		}
		return f
	}, slices.Repeat([]float64{1}, n)...)
	for i := range n - 1 {
		subjectTo(p, func(x []float64) float64 { return x[i] - x[i+1] }, nil)
	}
	// All the variables come to rest at the mean of their targets.
	if result, want := solve(t, "lbfgs", p), (n*n-1.0)/(12*n); result.Status != states.Converged || math.Abs(result.F-want) > 1e-3 {
		t.Errorf("%s at f = %v, want %v", result.Status, result.F, want)
	}
}

// faintlyNoisyCone has too little noise to show at first, but enough to spoil the finest differences.
func faintlyNoisyCone() *problem.Problem {
	random := rand.New(rand.NewPCG(1, 2))
	return goProblem(func(x []float64) float64 { return math.Sqrt(sphere(x)) + 1e-10*random.Float64() }, 2, 3, 1)
}

func tourOfPart(machine string, more ...*problem.Problem) bool {
	return tour(machine, func(t *testing.T, watch machines.Option) {
		problems := append([]*problem.Problem{noisySphere()}, more...)
		for _, c := range partCases() {
			problems = append(problems, c.problem)
		}
		for _, p := range problems {
			solve(t, machine, p, watch, machines.MaxEvaluations(5000))
		}
	})
}

var (
	_ = tourOfPart("bundle", sharpValley(), faintlyNoisyCone(), goProblem(func(x []float64) float64 { return 1e307 * math.Sin(1e3*x[0]) }, 1))
	_ = tourOfPart("cmaes", goProblem(func(x []float64) float64 { return 1e30*(x[0]-x[1])*(x[0]-x[1]) + sphere(x) }, 1, 2))
	_ = tourOfPart("mads")
	_ = tourOfPart("lbfgs")
)
