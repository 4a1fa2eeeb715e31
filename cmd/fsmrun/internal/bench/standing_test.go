package bench

import (
	"math"
	"os"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/states"
)

// TestAutoSolvesAsManyAsAnyPeer holds, for each class and each budget, that no recorded solver solves more problems.
// It counts evaluations, so it needs no clock. The quick form runs the smaller problems.
func TestAutoSolvesAsManyAsAnyPeer(t *testing.T) {
	const maxVariablesWhenQuick = 4
	cases := builtInCases(StandardClasses...)
	allowed := 0.0
	if os.Getenv("FSMRUN_LONG") != "1" {
		cases = slices.DeleteFunc(cases, func(c *Case) bool { return c.Dimension() > maxVariablesWhenQuick })
		allowed = 1 // a sample is too small to demand a lead in every cell
	}
	results := runAll(t, planOf(cases, "auto"))
	results.Compare(must(Peers(DefaultTau)))
	scores := results.Scores()
	for _, class := range StandardClasses {
		find := func(solver string) Score {
			return scores[slices.IndexFunc(scores, func(s Score) bool { return s.Class == class && s.Solver == solver })]
		}
		auto := find("auto")
		peer := find(bestSinglePeer)
		count := func(percent float64) float64 { return math.Round(percent * float64(auto.Problems) / 100) }
		for i, mark := range results.Marks() {
			if ours, theirs := count(auto.Solved[i]), count(peer.Solved[i]); ours < theirs-allowed {
				t.Errorf("%s: auto solves %v problems within %d(n+1), and the best peer %v", class, ours, mark, theirs)
			}
		}
	}
}

func TestAutoSolvesTheTwistedConstrainedClass(t *testing.T) {
	for _, c := range []struct {
		twist           string
		tau, minPercent float64
	}{{"random", 1e-3, 90}, {"hidden", DefaultTau, 70}} {
		plan := planOf(builtInCases("constrained"), "auto")
		plan.Twists = must(ParseTwists([]string{c.twist}))
		plan.Tau = c.tau
		solved := runAll(t, plan).Scores()[0].Solved
		if percent := solved[len(solved)-1]; percent < c.minPercent {
			t.Errorf("%s: auto solves %.0f%%, want at least %v%%", c.twist, percent, c.minPercent)
		}
	}
}

func TestAutoSolvesCorreiasProblemsAndSaysSo(t *testing.T) {
	const minSolved = 41
	plan := planOf(builtInCases("correia"), "auto")
	plan.Tau = 1e-4
	plan.ToEnd = true
	var missed []string
	for _, standing := range runAll(t, plan).problems {
		if run := standing.runs["auto"][0]; run.Status != states.Converged || math.IsInf(standing.costs["auto"][0], 1) {
			missed = append(missed, run.Case.Name)
		}
	}
	if len(plan.Cases)-len(missed) < minSolved {
		t.Errorf("auto misses %v, or does not say that it converged", missed)
	}
}
