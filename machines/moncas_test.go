package machines_test

import (
	"math"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// abreuFunctions are the catalogue's problems from Abreu (2009), for any number of variables.
var abreuFunctions = map[string]func(x []float64) float64{
	"sphere": sphere,
	"powell-quadratic": func(x []float64) (f float64) {
		for v := range slices.Chunk(x, 4) {
			a := v[0] + 10*v[1]
			b := v[2] - v[3]
			c := v[1] - 2*v[2]
			d := v[0] - v[3]
			f += a*a + 5*(b*b) + c*c + 10*(d*d)
		}
		return f
	},
	"griewank": func(x []float64) float64 {
		product := 1.0
		for i, v := range x {
			product *= math.Cos(v / math.Sqrt(float64(i+1)))
		}
		return sphere(x)/4000 - product + 1
	},
	"ackley30": func(x []float64) float64 {
		waves := sumOver(x, func(v float64) float64 { return math.Cos(2 * math.Pi * v) })
		return -20*math.Exp(-0.2*math.Sqrt(sphere(x)/30)) - math.Exp(waves/30) + 20 + math.E
	},
	"schwefel-sine": func(x []float64) float64 {
		return -sumOver(x, func(v float64) float64 { return v * math.Sin(math.Sqrt(math.Abs(v))) })
	},
	"ellipsoid": func(x []float64) (f float64) {
		partial := 0.0
		for _, v := range x {
			partial += v
			f += partial * partial
		}
		return f
	},
	"rastrigin": func(x []float64) float64 {
		return sumOver(x, func(v float64) float64 { return v*v - 10*math.Cos(2*math.Pi*v) + 10 })
	},
	"schwefel-abs": func(x []float64) float64 {
		product := 1.0
		for _, v := range x {
			product *= math.Abs(v)
		}
		return sumOver(x, math.Abs) + product
	},
	"trigonometric": func(x []float64) (f float64) {
		common := float64(len(x)) - sumOver(x, math.Cos)
		for i, v := range x {
			residual := common + float64(i+1)*(1-math.Cos(v)) - math.Sin(v)
			f += residual * residual
		}
		return f
	},
}

func sumOver(x []float64, term func(float64) float64) (sum float64) {
	for _, v := range x {
		sum += term(v)
	}
	return sum
}

// abreuProblem moves the function and its start by shift along every axis.
func abreuProblem(name string, n int, shift float64) *problem.Problem {
	f := abreuFunctions[name]
	back := make([]float64, n)
	return goProblem(func(x []float64) float64 {
		for i, v := range x {
			back[i] = v - shift
		}
		return f(back)
	}, slices.Repeat([]float64{2.1 + shift}, n)...)
}

type abreuRun struct {
	settings, problem          string
	n, iterations, evaluations int
	f                          float64
}

func checkAbreuRuns(t *testing.T, machine string, shift float64, runs []abreuRun) {
	t.Helper()
	for _, run := range runs {
		result := solve(t, machine, abreuProblem(run.problem, run.n, shift), setAll(run.settings)...)
		f := detail(result, "last.f")
		cycles := result.Status == states.MaxIterations
		if result.Iterations != run.iterations || result.Requests != run.evaluations || math.Abs(f-run.f) > 1e-8 ||
			cycles != (run.iterations == 100_000) {
			t.Errorf("%d iterations, %d evaluations, f = %v and %s for %+v", result.Iterations, result.Requests, f, result.Status, run)
		}
	}
}

func TestPatternSearchCounts(t *testing.T) {
	checkAbreuRuns(t, "gps", 0, []abreuRun{
		{"", "sphere", 8, 177, 1594, 0},
		{"", "powell-quadratic", 4, 2505, 12526, 0},
		{"", "ellipsoid", 4, 637, 3186, 0},
		{"", "rastrigin", 4, 74, 371, 15.91932476},
		{"", "schwefel-abs", 4, 4017, 20086, 2.7027e-6},
		{"basis=maximal", "powell-quadratic", 4, 236, 1889, 0},
		{"basis=maximal", "rastrigin", 4, 75, 601, 15.91932476},
	})
}

func TestPublishedMoncasCounts(t *testing.T) {
	const (
		exp    = "preset=published"
		sqrt   = "preset=published;outer=sqrt"
		linear = "preset=published;outer=linear"
	)
	checkAbreuRuns(t, "moncas", 0, []abreuRun{
		{exp, "sphere", 4, 29, 168, 0},
		{exp, "powell-quadratic", 4, 2317, 11608, 0},
		{exp, "ackley30", 4, 28, 417, 1.575651017},
		{exp, "rastrigin", 4, 100_000, 1_499_999, 0},
		{sqrt, "sphere", 4, 86, 459, 0},
		{sqrt, "sphere", 24, 637, 16105, 0},
		{sqrt, "griewank", 4, 87, 863, 0.009864672},
		{sqrt, "ackley30", 8, 131, 1366, 1.412676665},
		{linear, "ellipsoid", 8, 3041, 27426, 0},
		{linear, "rastrigin", 4, 29, 204, 0},
		{linear, "trigonometric", 4, 73, 403, 0},
	})
}

func TestSoundMoncasCountsWhereverTheOriginIs(t *testing.T) {
	for _, shift := range []float64{0, 10} {
		checkAbreuRuns(t, "moncas", shift, []abreuRun{
			{"", "griewank", 4, 85, 505, 0},
			{"", "rastrigin", 4, 74, 514, 15.91932476},
			{"outer=sqrt", "sphere", 4, 94, 678, 0},
			{"outer=sqrt", "powell-quadratic", 4, 1941, 9751, 0},
			{"outer=sqrt", "trigonometric", 4, 106, 581, 0},
			{"outer=linear", "ellipsoid", 4, 651, 7158, 0},
		})
	}
}

func TestMoncasHandsOverWhenTheLevelChanges(t *testing.T) {
	for preset, want := range map[string]float64{"sound": 40, "published": 5} {
		result := solve(t, "moncas", abreuProblem("sphere", 4, 0), setAll("outer=sqrt;preset="+preset)...)
		checkDetails(t, result, map[string]float64{"hand_over": want})
	}
}

// The rows that cycle until the limit are left out, and without FSMRUN_LONG so are all sizes but 4.
func TestAbreuMethodsAgreeWithThePrintedTables(t *testing.T) {
	rows := map[string]int{}
	sameValue := map[string]int{}
	sameCounts := map[string]int{}
	for _, row := range publishedRows(t, "abreu.csv") {
		if row["hit_limit"] == "yes" || row.count("n") > 4 && !long {
			continue
		}
		machine := row["machine"]
		result := solve(t, machine, abreuProblem(row["problem"], row.count("n"), 0), setAll(row["settings"])...)
		rows[machine]++
		if math.Abs(detail(result, "last.f")-row.number("printed_f")) <= 1e-6 {
			sameValue[machine]++
		}
		// The source's program evaluates the current point again in each iteration.
		if result.Iterations == row.count("printed_iterations") && result.Requests-1+result.Iterations == row.count("printed_evaluations") {
			sameCounts[machine]++
		}
	}
	t.Logf("of %v rows, %v end at the printed value and %v have the printed counts", rows, sameValue, sameCounts)
	checkShare(t, sameValue["gps"], rows["gps"], 1)
	checkShare(t, sameValue["moncas"], rows["moncas"], 0.85)
}

var _ = tour("gps", func(t *testing.T, watch machines.Option) {
	solve(t, "gps", goProblem(sphere, 2, 2), watch)
	solve(t, "gps", goProblem(sphere, 2, 2), machines.Set("kmax", 2), watch)
})

var _ = tour("moncas", func(t *testing.T, watch machines.Option) {
	for _, settings := range []string{"", "kmax=2", "kmax=50", "preset=published;kmax=50", "outer=linear", "epsilon=0.5"} {
		solve(t, "moncas", abreuProblem("sphere", 4, 0), setAll(settings, watch)...)
		solve(t, "moncas", abreuProblem("rastrigin", 4, 0), setAll(settings, watch)...)
	}
})

func square(v float64) float64 { return v * v }

func cube(v float64) float64 { return v * v * v }
