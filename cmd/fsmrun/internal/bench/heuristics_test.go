package bench

import (
	"cmp"
	"os"
	"strings"
	"testing"
)

// Each limit is a geometric mean of evaluations / (n+1). It lies between what auto needs, and what it needs without
// any one of the heuristics named.
var heuristicsOfAuto = []struct {
	needs, class, twist string
	tau                 float64
	starts, seeds       int
	toEnd               bool
	slow                bool // it runs only with FSMRUN_LONG
	limit               float64
}{
	{
		needs: "the logarithm of huge values, preconditioning, geometry steps, the test for errors that persist, short steps that close in",
		class: "noisy", starts: 10, limit: 15,
	},
	{
		needs: "surveys, forgetting walls, no kink probes at walls, penalty values, saturation, retreats from saturation",
		class: "rough", tau: 1e-3, seeds: 5, limit: 45,
	},
	{needs: "a fresh descent from the first feasible point", class: "jittery-plateau", tau: 1e-3, seeds: 20, limit: 165},
	{needs: "a penalty that ensures descent, second-order corrections", class: "constrained", starts: 5, limit: 5.15},
	{needs: "dropping a restart near a known minimum, deep falls of the resolution", class: "constrained", starts: 5, toEnd: true, limit: 34.5},
	{needs: "close restarts on rough functions", class: "nonsmooth", starts: 5, toEnd: true, limit: 255, slow: true},
	{needs: "the test for curvature that grows", class: "B7", starts: 20, limit: 90},
	{needs: "handing on the coordinates", class: "synthetic-kinked", starts: 5, limit: 33.8, slow: true},
	{needs: "not interrupting a method that gains fast", class: "synthetic-noisy", starts: 10, limit: 21.7, slow: true},
	{needs: "acceptance in noise, the test for a plateau", class: "synthetic-plateaus", starts: 10, limit: 10.05, slow: true},
	{needs: "retries", class: "smooth", twist: "crash", starts: 3, limit: 15},
	{needs: "measuring noise again, also at a finer spacing", class: "easy", twist: "random=0.2", tau: 1e-10, starts: 5, limit: 23.6, slow: true},
}

func TestEachHeuristicOfAutoPays(t *testing.T) {
	for _, c := range heuristicsOfAuto {
		if c.slow && os.Getenv("FSMRUN_LONG") != "1" {
			continue
		}
		plan := planOf(builtInCases(c.class), "auto")
		plan.Twists = must(ParseTwists(strings.Fields(c.twist)))
		plan.Tau = cmp.Or(c.tau, DefaultTau)
		plan.Starts = cmp.Or(c.starts, 1)
		plan.Seeds = cmp.Or(c.seeds, 1)
		plan.ToEnd = c.toEnd
		score := runAll(t, plan).Scores()[0]
		mean := score.Mean
		if c.toEnd {
			mean = score.meanToEnd
		}
		if mean > c.limit {
			t.Errorf("%s takes %.4g, above the limit of %v that it keeps by: %s", c.class, mean, c.limit, c.needs)
		}
	}
}

func TestRoughSimulatorsAreSolvedInMostRuns(t *testing.T) {
	const budget = 1000
	for _, name := range []string{"clamped-ellipsoid", "crash-corner", "jittery-plateau", "yes-no-planes"} {
		plan := planOf(builtInCases(name), "auto")
		plan.Seeds = 11
		plan.Tau = 1e-3
		within := 0
		for _, cost := range runAll(t, plan).problems[0].costs["auto"] {
			if cost*float64(plan.Cases[0].Dimension()+1) <= budget {
				within++
			}
		}
		if 2*within < plan.Seeds {
			t.Errorf("%s is solved in %d of %d runs", name, within, plan.Seeds)
		}
	}
}
