package machines_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
)

func TestDirectSearchesGiveTheExpectedRows(t *testing.T) {
	stable := 0
	for _, row := range publishedRows(t, "correia-unconstrained.csv") {
		result := solve(t, row["machine"], thesisProblem(t, row["problem"]), setAll(row["settings"])...)
		f := detail(result, "last.f")
		want := row.number("expected_f")
		agrees := true
		switch {
		case row["stable"] == "yes":
			stable++
			agrees = result.Requests == row.count("expected_evaluations") && result.Iterations == row.count("expected_iterations") &&
				math.Abs(f-want) <= 1e-6*math.Abs(want)+1e-12
		case row["settings"] == "":
			agrees = math.Abs(f-want) <= 0.05*math.Abs(want)
		}
		if !agrees {
			t.Errorf("%d evaluations, %d iterations and f = %v for %v", result.Requests, result.Iterations, f, row)
		}
	}
	if stable != 168 {
		t.Errorf("%d stable rows were compared, not 168", stable)
	}
}

func TestDirectSearchesAgreeWithThePrintedTables(t *testing.T) {
	agreeing := map[string]int{}
	for _, row := range publishedRows(t, "correia-unconstrained.csv") {
		if row["table"] == "text" {
			continue
		}
		result := solve(t, row["machine"], thesisProblem(t, row["problem"]))
		evaluations := result.Requests
		if n := len(result.X); row["machine"] == "nm" { // the thesis's program evaluates inside its loops over coordinates
			evaluations += n*(n-1) + n*n*int(detail(result, "shrinks"))
		}
		if evaluations == row.count("printed_evaluations") && result.Iterations == row.count("printed_iterations") &&
			agreesTo(1e-6, detail(result, "last.f"), row.number("printed_f")) {
			agreeing[row["machine"]]++
		}
	}
	t.Logf("of 25 rows each: %v", agreeing)
	// These many are stable under changes in the last bit, such as a fused multiply-add.
	for machine, least := range map[string]int{"cs": 19, "hj": 20, "aa": 20, "nm": 22} {
		if agreeing[machine] < least {
			t.Errorf("%s agrees with %d printed rows, fewer than %d", machine, agreeing[machine], least)
		}
	}
}

func TestDirectSearchesSolveTheListedProblems(t *testing.T) {
	const byAll = "S201 S202 S205 S206 S207 S212 "
	want := map[string]string{
		"cs": byAll + "B1 S213 S256",
		"hj": byAll + "S213 S240 S256",
		"aa": byAll + "B3 B8 S213",
		"nm": byAll + "B1 B2 S208 S211 S213 S240 S246 S256 M500",
		"sc": byAll + "B1 B2 S208 S211 S246 M500",
	}
	for _, row := range publishedRows(t, "correia-unconstrained.csv") {
		if row["table"] == "text" {
			continue
		}
		p := thesisProblem(t, row["problem"])
		gap := detail(solve(t, row["machine"], p), "last.f") - p.Best.F
		if listed := slices.Contains(strings.Fields(want[row["machine"]]), row["problem"]); listed != (gap <= 1e-4) {
			t.Errorf("%s ends %g above the minimum of %s", row["machine"], gap, row["problem"])
		}
	}
}

func TestDirectSearchesEvaluateTheirPointsInOrder(t *testing.T) {
	alongAxis := []float64{8, 9, 9, 9, 7, 9, 8, 9, 6, 9, 7, 9, 5, 9}
	simplex := []float64{8, 9, 9, 9, 8, 10, 7, 10, 6, 10.5, 6, 9.5, 5, 9.25, 3, 10.75}
	for machine, want := range map[string][]float64{
		"cs": alongAxis,
		"hj": {
			8, 9, 9, 9, 7, 9, 6, 9, 6, 10, 6, 8, 6, 7, 4, 5, 5, 6, 5.5, 6, 4.5, 6, 5, 6.5, 5, 5.5,
			4.5, 5.5, 4.75, 5.75, 5.25, 6, 4.75, 6, 5, 6.25, 5, 5.75,
		},
		"aa": alongAxis,
		"nm": slices.Concat(simplex, []float64{4.25, 10.3125}),
		"sc": slices.Concat(simplex, []float64{6.75, 9.4375}),
	} {
		var log []machines.Evaluation
		solve(t, machine, thesisProblem(t, "S201"), machines.Set("kmax", 3), logInto(&log))
		var got []float64
		for _, e := range log {
			got = append(got, e.X...)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s evaluated %v, not %v", machine, got, want)
		}
	}
}

func init() {
	for _, machine := range []string{"cs", "hj", "aa", "nm", "sc"} {
		tour(machine, func(t *testing.T, watch machines.Option) {
			for _, name := range []string{"B1", "B3", "B4", "B6", "B9", "S208", "S240", "S257"} {
				solve(t, machine, thesisProblem(t, name), watch)
			}
			solve(t, machine, onGrid(1, 10, 2.6), watch)
		})
	}
}

// A bump lies where the first outside contraction falls.
var _ = tour("nm", func(t *testing.T, watch machines.Option) {
	values := map[float64]float64{0: 0, 1: 2, -1: 1, -0.5: 3}
	solve(t, "nm", goProblem(func(x []float64) float64 { return values[x[0]] }, 0), watch)
})

var _ = tour("sc", func(t *testing.T, watch machines.Option) {
	solve(t, "sc", goProblem(sphere, 1, 1), machines.Set("min_volume", 0.9), watch)
	solve(t, "sc", goProblem(sphere, 9, 9), machines.Set("min_volume", 0.2), machines.Set("growth", 1), watch)
	solve(t, "sc", lonePoint(), watch)
})
