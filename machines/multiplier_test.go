package machines_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// cardosoRun is a row of Cardoso's tables.
type cardosoRun struct{ problem, version, rhoMax, far string }

func atDefaults(name, version string) cardosoRun { return cardosoRun{name, version, "500", "1"} }

func atEverySetting(name, version string) (runs []cardosoRun) {
	for _, rhoMax := range []string{"5", "50", "500"} {
		runs = append(runs, cardosoRun{name, version, rhoMax, "1"}, cardosoRun{name, version, rhoMax, "10"})
	}
	return runs
}

// cardosoIterations returns the published count of each run, or 0 where it did not converge.
func cardosoIterations(t *testing.T) map[cardosoRun]int {
	counts := map[cardosoRun]int{}
	for _, row := range publishedRows(t, "cardoso.csv") {
		run := cardosoRun{row["problem"], row["version"], row["rho_max"], row["delta_far"]}
		counts[run] = 0
		if row["outcome"] == "converged" {
			counts[run] = row.count("iterations")
		}
	}
	return counts
}

// solve runs the row without the problem's bounds, which the methods do not know.
func (r cardosoRun) solve(t *testing.T, changes ...func(*problem.Problem)) (result machines.Result, solved bool) {
	p := thesisProblem(t, r.problem)
	p.Lower = nil
	p.Upper = nil
	for _, change := range changes {
		change(p)
	}
	best, isLocal := map[string]float64{"hs63": 961.7151721301, "hs47": 0}[r.problem]
	if !isLocal {
		best = p.Best.F
	}
	result = solve(t, "multiplier", p, machines.Set("version", r.version), machines.Set("rho_max", r.rhoMax), machines.Set("far", r.far))
	return result, metCardosoRule(result) && detail(result, "constraint_norm") <= 1e-6 &&
		math.Abs(detail(result, "last.f")-best) <= 1e-6*max(1, math.Abs(best))
}

// metCardosoRule differs from the status, which also asks that the point be feasible and the best one seen.
func metCardosoRule(result machines.Result) bool {
	return strings.HasPrefix(result.Message, "the point is stationary")
}

func (r cardosoRun) mustSolve(t *testing.T, least, most int, changes ...func(*problem.Problem)) {
	t.Helper()
	if result, solved := r.solve(t, changes...); !solved || result.Iterations < least || result.Iterations > most {
		t.Errorf("%v: %s after %d iterations (want %d to %d), at %s", r, result.Message, result.Iterations, least, most, result.Details.Get("last").AppendJSON(nil))
	}
}

func TestMultiplierTakesThePublishedIterations(t *testing.T) {
	var runs []cardosoRun
	for name := range strings.FieldsSeq("hs28 hs48 hs51 hs52 hs53 hs9 hs79 cdt26 hs50 hs77 cdt77 hs49 hs6") {
		runs = append(runs, atEverySetting(name, "3")...)
	}
	for version, names := range map[string]string{"1": "hs28 hs48 hs51 hs50 hs6 hs49", "2": "hs51", "4": "hs28 hs51 hs9 hs40 hs81 hs50 hs49"} {
		for name := range strings.FieldsSeq(names) {
			runs = append(runs, atDefaults(name, version))
		}
	}
	published := cardosoIterations(t)
	for _, run := range runs {
		run.mustSolve(t, published[run], published[run])
	}
}

func TestMultiplierConvergesAsOftenAsPublished(t *testing.T) {
	versions := []string{"4"}
	if long {
		versions = []string{"1", "2", "3", "4", "5"}
	}
	for _, version := range versions {
		var runs, published, here, alike int
		for run, iterations := range cardosoIterations(t) {
			if run.version != version || !long && run != atDefaults(run.problem, version) {
				continue
			}
			runs = runs + 1
			published = published + min(iterations, 1)
			if result, _ := run.solve(t); metCardosoRule(result) {
				here++
				if result.Iterations == iterations {
					alike++
				}
			}
		}
		t.Logf("version %s: of %d runs, %d converged as published and %d here, %d in the same iterations", version, runs, published, here, alike)
		if allowed := max(2, runs/20); runs == 0 || max(here-published, published-here) > allowed {
			t.Errorf("version %s differs by more than %d runs", version, allowed)
		}
	}
}

func TestMultiplierVersion4Solves(t *testing.T) {
	count := 0
	for _, entry := range problem.Catalogue() {
		if entry.Group == "cardoso" && !slices.Contains([]string{"hs39", "hs41", "hs55", "hs61", "hs79", "cdt79"}, entry.Name) {
			atDefaults(entry.Name, "4").mustSolve(t, 1, 100)
			if entry.Name != "hs56" { // where the error of differences leads it to creep, at this one setting
				atDefaults(entry.Name, "4").mustSolve(t, 1, 100, hideDerivatives)
			}
			count++
		}
	}
	if count != 25 {
		t.Errorf("tried %d problems, want 25", count)
	}
}

func TestMultiplierVersions2And5Solve(t *testing.T) {
	for _, c := range []struct {
		version, names string
		most           int
	}{
		{"2", "hs9 hs28 hs40 hs46 hs48 hs51 hs63", 150},
		{"5", "hs6 hs7 hs9 hs26 hs28 hs40 hs48 hs56 hs63 hs78 hs80 cdt26", 100},
	} {
		for name := range strings.FieldsSeq(c.names) {
			atDefaults(name, c.version).mustSolve(t, 1, c.most)
			for _, run := range atEverySetting(name, c.version) {
				run.mustSolve(t, 1, 1000)
			}
		}
	}
}

func TestMultiplierFailsAsPublished(t *testing.T) {
	result, _ := cardosoRun{"hs52", "1", "5", "1"}.solve(t)
	if violation := detail(result, "constraint_norm"); result.Status != states.MaxIterations || math.Abs(violation-0.530) > 5e-4 {
		t.Errorf("version 1 on hs52: %s with a violation of %v", result.Status, violation)
	}
	for _, name := range []string{"hs61", "hs55"} {
		for version := 2; version <= 5; version++ {
			result, _ := atDefaults(name, fmt.Sprint(version)).solve(t)
			if result.Status != states.Failed || !strings.HasPrefix(result.Message, "rank_deficient") || result.Iterations != 0 {
				t.Errorf("version %d on %s: %s: %s", version, name, result.Status, result.Message)
			}
		}
	}
}

func TestMultiplierChecksItsSchedule(t *testing.T) {
	for _, set := range []string{"near=2", "min_penalty=1000"} {
		if _, err := machines.Start(goProblem(sphere, 1), setAll(set, machines.Use("multiplier"))...); err == nil {
			t.Errorf("%s was accepted", set)
		}
	}
}

var onCircle = minimising("x1 + x2", "-1,-0.5", "x1^2 + x2^2 == 2")

var _ = tourOfTrials("multiplier", commonTrials, []trial{
	{Typed: onCircle, status: states.Converged, x: []float64{-1, -1}},
	{Typed: onCircle, set: "version=1;rho_min=500", status: states.Infeasible, message: "stationary"},
	{Typed: onCircle, set: "version=2", status: states.Converged, x: []float64{-1, -1}},
	{Typed: onCircle, set: "version=5", status: states.Converged, x: []float64{-1, -1}},
	{Typed: minimising("x1", "3", "x1^2 == 4"), status: states.Converged, x: []float64{2}},
	{Typed: minimising("x1^4 - 2*x1^2", "0.1"), status: states.Converged, x: []float64{1}},
	{Typed: minimising("x1", "0"), set: "version=2;max_iterations=3", status: states.MaxIterations},
	{Typed: minimising("1e200*x1", "1"), status: states.Failed, message: "diverged"},
	{Typed: minimising("(x1-2)^2 + if(x1 > 1, sqrt(-1), 0)", "0"), status: states.Failed, message: "diverged", x: []float64{1}},
	{Typed: minimising("x1^2", "1", "x1 == 1", "2*x1 == 2"), status: states.Failed, message: "rank_deficient"},
	{Typed: minimising("0*x1", "1", "max(x1, 1 - 1e-9) == 0"), status: states.Failed, message: "dependent at the new point"},
})
