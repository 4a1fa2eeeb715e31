package machines_test

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/fsmrun/fsmrun/states"
)

// An answer is wrong if, before any rescaling, it misses the minimum or a constraint by more than this. At the start
// it misses them by about 1.
const wrongBy = 1e-3

// falseClaim solves a generated problem, and says what is untrue in the result, if anything.
func falseClaim(t *testing.T, g *generated) (fault string, status states.Status, evaluations int) {
	cheapViolation := g.violation(t, true)
	unguarded := 0
	result := solve(t, "auto", g.problem(t, func(x []float64) {
		if cheapViolation(x) > 1e-6 {
			unguarded++
		}
	}))
	if result.X == nil {
		return "no answer: " + result.Message, result.Status, result.Evaluations
	}
	violation := g.violation(t, false)(result.X)
	gap := g.gap(t, result.X)
	switch {
	case unguarded > 0:
		fault = fmt.Sprintf("%d calls of the program broke a constraint on the variables", unguarded)
	case result.Feasible && violation > wrongBy:
		fault = fmt.Sprintf("feasible, with a violation of %.3g", violation)
	case result.Status == states.Converged && gap > wrongBy:
		fault = fmt.Sprintf("converged, %.3g above the minimum", gap)
	case result.Status == states.Unbounded:
		fault = "unbounded"
	case result.Status == states.Infeasible && g.leastViolation == 0:
		fault = fmt.Sprintf("infeasible, with a violation of %.3g", violation)
	case result.Status == states.Infeasible && math.Abs(violation-g.leastViolation) > wrongBy:
		fault = fmt.Sprintf("the least violation is %.4g, not %.4g", g.leastViolation, violation)
	}
	return fault, result.Status, result.Evaluations
}

// FSMRUN_GENERATED=N runs the problem with that seed alone, and prints its file.
func TestGeneratedProblemsGetNoFalseClaim(t *testing.T) {
	first := 0
	runs := 24
	if long {
		runs = 1000
	}
	if seed, err := strconv.Atoi(os.Getenv("FSMRUN_GENERATED")); err == nil {
		first = seed
		runs = 1
		t.Log(generate(seed).text, generate(seed).formulas)
	}
	faults := 0
	spent := 0
	statuses := map[states.Status]int{}
	for seed := first; seed < first+runs; seed++ {
		g := generate(seed)
		fault, status, evaluations := falseClaim(t, g)
		statuses[status]++
		spent += evaluations
		if fault != "" {
			faults++
			t.Logf("seed %d (%s, program: %v, %d evaluations): %s", seed, g.kind, g.program, evaluations, fault)
		}
	}
	t.Logf("%d false claims in %d runs and %d evaluations: %v", faults, runs, spent, statuses)
	if 100*faults >= runs {
		t.Error("false claims must be under 1% of the runs")
	}
	if decided := statuses[states.Converged] + statuses[states.Infeasible]; decided < runs*8/10 {
		t.Errorf("only %d runs came to a verdict", decided)
	}
}
