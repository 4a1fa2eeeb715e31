package machines_test

import (
	"math"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

var thesisConstrained = []string{
	"C801", "C802", "PA", "S224", "S225", "S226", "S227", "S228", "S231",
	"S233", "S234", "S249", "S264", "S270", "S323", "S324", "S325", "S326",
}

// outerIterates keeps the point at which each of penbar's iterations ends.
func outerIterates(iterates *[]float64) machines.Option {
	return machines.OnTransition(func(record engine.Record) error {
		if record.Machine == "penbar" && record.From == "evaluate" {
			*iterates = append(*iterates, record.Vars().Get("x").List...)
		}
		return nil
	})
}

func checkDetails(t *testing.T, result machines.Result, want map[string]float64) {
	t.Helper()
	for path, value := range want {
		if got := result.Details.Get(path); got.Kind != engine.KindNumber || math.Abs(got.Number-value) > 1e-6 {
			t.Errorf("%s on %s: %s is %v, not %v", result.Machine, result.Problem, path, got, value)
		}
	}
}

func TestPenbarTraces(t *testing.T) {
	for _, test := range []struct {
		problem  string
		iterates []float64
		requests int
		details  map[string]float64
	}{
		{"PA", []float64{1, 99, 1, 99, 1, 0, 1, 0}, 1507,
			map[string]float64{"best_feasible.iteration": 3, "best_infeasible.penalty": 99, "best_infeasible.iteration": 1}},
		{"S249", []float64{0.5, 0, 0, 1, 0, 0, 1, 0, 0}, 1796, nil},
	} {
		var iterates []float64
		result := solve(t, "penbar", thesisProblem(t, test.problem), setAll("inner=cs;penalty=l1", outerIterates(&iterates))...)
		if !near(iterates, test.iterates, 1e-6) || result.Requests != test.requests {
			t.Errorf("%s: the iterates are %v, after %d evaluations", test.problem, iterates, result.Requests)
		}
		checkDetails(t, result, test.details)
	}
}

func TestFilterTraces(t *testing.T) {
	result := solve(t, "filter", thesisProblem(t, "S224"), setAll("variant=thesis;measure=n1")...)
	checkDetails(t, result, map[string]float64{
		"f_evaluations": 41, "h_evaluations": 41, "best_feasible.f": -196.77, "best_feasible.iteration": 5,
	})
	if last, size := result.Details.Get("last.x").List, len(filterPairs(result)); !near(last, []float64{12.1, 14.1}, 1e-6) || size != 22 {
		t.Errorf("S224 ends at %v with %d entries", last, size)
	}

	result = solve(t, "filter", thesisProblem(t, "C801"), setAll("variant=thesis;measure=n1;inner=cs")...)
	checkDetails(t, result, map[string]float64{
		"f_evaluations": 47, "h_evaluations": 1617, "best_infeasible.f": 38.47, "best_infeasible.h": 0.1, "best_infeasible.iteration": 3,
	})
	want := []float64{9.67, 0, 4.47, 2.69, 2.62, 4.74, 1.27, 6.79, 0.42, 8.84, 0.07, 10.89}
	if got := slices.Concat(filterPairs(result)...); !near(got, want, 1e-6) {
		t.Errorf("C801 ends with the filter %v", got)
	}

	result = solve(t, "filter", thesisProblem(t, "S233"), setAll("variant=thesis;inner=cs")...)
	checkDetails(t, result, map[string]float64{
		"f_evaluations": 46, "h_evaluations": 41, "best_feasible.f": 0.4625124, "best_feasible.iteration": 39,
	})
}

func filterPairs(result machines.Result) (pairs [][]float64) {
	for _, entry := range result.Details.Get("filter").Items {
		pairs = append(pairs, []float64{entry.Items.Get("f").Number, entry.Items.Get("h").Number})
	}
	return pairs
}

func TestPenbarAgreesWithThePrintedTables(t *testing.T) {
	rows := publishedRows(t, "correia-penbar.csv")
	agreeing := 0
	for _, row := range rows {
		result := solve(t, "penbar", thesisProblem(t, row["problem"]), machines.Set("inner", row["inner"]), machines.Set("phi", row["penalty"]))
		if result.Iterations == row.count("printed_iterations") && agreesTo(1e-3, detail(result, "merit"), row.number("printed_last_merit")) {
			agreeing++
		}
	}
	checkShare(t, agreeing, len(rows), 0.85)
}

func TestFilterAgreesWithThePrintedTables(t *testing.T) {
	rows := publishedRows(t, "correia-filter.csv")
	agreeing := 0
	for _, row := range rows {
		options := setAll("variant=thesis")
		for _, name := range []string{"inner", "measure", "max_iterations", "h_max"} {
			options = append(options, machines.Set(name, row[name]))
		}
		result := solve(t, "filter", thesisProblem(t, row["problem"]), options...)
		differs := func(point string) bool {
			if row["printed_"+point+"_f"] == "" { // there is none, or it is still the start
				return detail(result, point+".iteration") != 0
			}
			return !agreesTo(1e-3, detail(result, point+".f"), row.number("printed_"+point+"_f"))
		}
		if !slices.ContainsFunc([]string{"last", "best_feasible", "best_infeasible"}, differs) {
			agreeing++
		}
	}
	checkShare(t, agreeing, len(rows), 0.70)
}

func checkShare(t *testing.T, agreeing, rows int, least float64) {
	t.Helper()
	t.Logf("%d of %d rows agree", agreeing, rows)
	if rows == 0 || float64(agreeing) < least*float64(rows) {
		t.Errorf("that is below %v of them", least)
	}
}

func TestConstrainedMethodsSolveTheThesisProblems(t *testing.T) {
	for _, test := range []struct {
		machine, settings string
		byLast, byAnswer  int // of 18
	}{
		{"penbar", "", 17, 17},
		{"penbar", "penalty=al", 16, 16},
		{"penbar", "penalty=cp", 15, 15},
		{"penbar", "penalty=cp;inner=cs", 15, 15},
		{"penbar", "penalty=al;inner=cs", 15, 15},
		{"penbar", "penalty=ib", 14, 14},
		{"penbar", "penalty=lb", 14, 14},
		{"penbar", "penalty=eb", 12, 12},
		{"filter", "", 15, 15},
	} {
		byLast := 0
		byAnswer := 0
		for _, name := range thesisConstrained {
			p := thesisProblem(t, name)
			result := solve(t, test.machine, p, setAll(test.settings)...)
			if detail(result, "last.violation") <= 1e-4 && agreesTo(1e-3, detail(result, "last.f"), p.Best.F) {
				byLast++
			}
			if result.Feasible && agreesTo(1e-3, result.F, p.Best.F) {
				byAnswer++
			}
		}
		t.Logf("%s %s solves %d by its last iterate and %d by its answer", test.machine, test.settings, byLast, byAnswer)
		if byLast < test.byLast || byAnswer < test.byAnswer {
			t.Errorf("fewer than %d and %d", test.byLast, test.byAnswer)
		}
	}
}

func TestStaticPenaltyGivesTheClassicalIterates(t *testing.T) {
	var static, classical []float64
	solve(t, "penbar", thesisProblem(t, "S227"), machines.Set("penalty", "sp"), outerIterates(&static))
	solve(t, "penbar", thesisProblem(t, "S227"), machines.Set("penalty", "cp"), outerIterates(&classical))
	if len(static) == 0 || !slices.Equal(static, classical) {
		t.Errorf("sp gives %v, and cp %v", static, classical)
	}
}

func TestPenbarReportsTruePoints(t *testing.T) {
	for _, name := range thesisConstrained {
		for _, penalty := range []string{"l1", "pb", "dp", "eb", "al"} {
			p := thesisProblem(t, name)
			checkReportedPoints(t, p, solve(t, "penbar", p, machines.Set("penalty", penalty), machines.Set("kmax", 5)), 5)
		}
	}
}

func TestFilterReportsTruePointsAndNoDominatedEntry(t *testing.T) {
	for _, name := range thesisConstrained {
		for _, settings := range []string{"measure=n1", "variant=thesis;measure=n1", "variant=described;measure=n1"} {
			p := thesisProblem(t, name)
			result := solve(t, "filter", p, setAll(settings, machines.Set("kmax", 30))...)
			checkReportedPoints(t, p, result, 30)
			pairs := filterPairs(result)
			for i := 1; i < len(pairs); i++ {
				if pairs[i][0] >= pairs[i-1][0] || pairs[i][1] <= pairs[i-1][1] {
					t.Errorf("%s, %s: f does not fall as h rises along %v", name, settings, pairs)
				}
			}
		}
	}
}

// checkReportedPoints evaluates again every point in the details. An h must be the 1-norm.
func checkReportedPoints(t *testing.T, p *problem.Problem, result machines.Result, limit int) {
	t.Helper()
	if result.Iterations > limit || detail(result, "best_feasible.violation") != 0 {
		t.Errorf("%s: %d iterations, and the best feasible point is %v", p.Name, result.Iterations, result.Details.Get("best_feasible"))
	}
	for _, reported := range slices.Concat(result.Details, result.Details.Get("filter").Items) {
		if reported.Kind != engine.KindGroup {
			continue
		}
		outputs := outputsAt(p, reported.Items.Get("x").List)
		largest := 0.0
		sum := 0.0
		if math.IsInf(reported.Items.Get("f").Number, 0) { // it failed there
			continue
		}
		for k, c := range outputs[1:] {
			if k >= p.BlackBox.Inequalities {
				c = math.Abs(c)
			}
			largest = max(largest, c)
			sum = sum + max(c, 0)
		}
		h := reported.Items.Get("h")
		if reported.Items.Get("f").Number != outputs[0] || reported.Items.Get("violation").Number != largest ||
			h.Kind == engine.KindNumber && h.Number != sum {
			t.Errorf("%s: %v is reported, but the outputs there are %v", p.Name, reported, outputs)
		}
	}
}

func TestAnyUnconstrainedMachineFitsInside(t *testing.T) {
	p := goProblem(sphere, 2, 2)
	p.Inequalities = []problem.Func{infallible(func(x []float64) float64 { return 1 - x[0] })}
	p.Lower = []float64{-3, -3}
	p.Upper = []float64{3, 3}
	penbar, _ := machines.Lookup("penbar")
	for _, inner := range penbar.Declaration().Parameters[0].Choices {
		options := []machines.Option{machines.Set("inner", inner), machines.MaxEvaluations(20_000)}
		if _, err := machines.Start(p, append(options, machines.Use("penbar"))...); err != nil {
			continue // it takes no bounds
		}
		for _, outer := range outerSearches {
			if result := solve(t, outer, p, options...); !result.Feasible || result.F > 1.1 {
				t.Errorf("%s with %s: %s", outer, inner, asJSON(result))
			}
		}
		if result := solve(t, "filter", p, setAll("variant=thesis", options...)...); result.Requests <= 1+result.Iterations {
			t.Errorf("the thesis's filter never ran %s: %s", inner, asJSON(result))
		}
	}
}

func TestThesisNamesChooseTheSameMeasure(t *testing.T) {
	run := func(measure string) string {
		return asJSON(solve(t, "filter", thesisProblem(t, "S227"), setAll("variant=thesis;measure="+measure)...))
	}
	for measure, others := range map[string][]string{
		"n1": {"Norm 1", "L1"}, "n2": {"norm-2"}, "neb": {"EB", "extreme barrier"}, "np": {"PB", "CP", "SP", "DP"},
	} {
		for _, other := range others {
			if run(other) != run(measure) {
				t.Errorf("%s is not %s", other, measure)
			}
		}
	}
}

var _ = tour("penbar", func(t *testing.T, watch machines.Option) {
	solve(t, "penbar", thesisProblem(t, "S227"), watch)
	solve(t, "penbar", thesisProblem(t, "S227"), setAll("penalty=eb;kmax=1", watch)...)
	for _, floor := range []float64{0, 1e-5} {
		solve(t, "penbar", tangentEquality(floor), setAll("penalty=cp;weight=1e5;kmax=1", watch)...)
	}
})

var _ = tour("filter", func(t *testing.T, watch machines.Option) {
	for _, name := range []string{"C801", "S224", "S233"} {
		solve(t, "filter", thesisProblem(t, name), setAll("variant=thesis", watch)...)
	}
	solve(t, "filter", thesisProblem(t, "S227"), watch)
	solve(t, "filter", goProblem(sphere, -1), setAll("step=1e-7", watch)...)
	solve(t, "filter", goProblem(sphere, -1), setAll("step=1e-7;variant=described", watch)...)
	solve(t, "filter", thesisProblem(t, "S325"), watch)
})
