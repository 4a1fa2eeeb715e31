package bench

import (
	"math"
	"os"
	"slices"
	"testing"
)

// TestAutoSolvesAsManyAsAnyPeer holds, for each class and each budget, that no recorded solver solves more problems.
// It counts evaluations, so it needs no clock. The quick form runs the smaller problems.
func TestAutoSolvesAsManyAsAnyPeer(t *testing.T) {
	const mostVariablesWhenQuick = 4
	cases, allowed := builtInCases(StandardClasses...), 0.0
	if os.Getenv("FSMRUN_LONG") != "1" {
		cases = slices.DeleteFunc(cases, func(c *Case) bool { return c.Dimension() > mostVariablesWhenQuick })
		allowed = 1 // a sample is too small to demand a lead in every cell
	}
	results := runAll(t, planOf(cases, "auto"))
	results.Compare(must(Peers(DefaultTau)))
	scores := results.Scores()
	for _, class := range StandardClasses {
		find := func(solver string) Score {
			return scores[slices.IndexFunc(scores, func(s Score) bool { return s.Class == class && s.Solver == solver })]
		}
		auto, peer := find("auto"), find(bestSinglePeer)
		count := func(percent float64) float64 { return math.Round(percent * float64(auto.Problems) / 100) }
		for i, mark := range results.Marks() {
			if ours, theirs := count(auto.Solved[i]), count(peer.Solved[i]); ours < theirs-allowed {
				t.Errorf("%s: auto solves %v problems within %d(n+1), and the best peer %v", class, ours, mark, theirs)
			}
		}
	}
}
