package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/states"
)

const (
	viana       = "Viana (2017)"
	vianaTarget = "1e-10"
)

func (l *lab) viana() []line {
	return []line{
		l.batches("alcateia", "inner.wolves=30;inner.sweeps=50", "One batch against the commonest of 100, and with 30 wolves and 50 sweeps to save time."),
		l.batches("lj", "inner.trials=500", "One batch, with 500 trials a round to save time."),
		l.batches("pso", "", "One batch; the source gives no iteration limit."),
		l.batches("sa", "", "The source defines no neighbour. Our step adapts, so it can reach the target."),
		l.defaultRoots(),
		l.designs("alcateia", "Our rule for constraints and steps; the source states none."),
		l.designs("lj", "Our radius is a share of the box. The source probably used plain units."),
		l.designs("pso", "Our rules for constraints and walls; the source states none."),
		l.designs("sa", "The step adapts."),
	}
}

func (l *lab) systems(machine string) []row {
	return slices.DeleteFunc(l.rows("viana.csv", "machine", machine), func(r row) bool { return r["target"] != vianaTarget })
}

// commonest reads pairs such as "15:4 16:96", and returns the number of roots that most batches found.
func commonest(histogram string) (roots int) {
	most := 0
	for pair := range strings.FieldsSeq(histogram) {
		left, right, _ := strings.Cut(pair, ":")
		if batches, _ := strconv.Atoi(right); batches > most {
			most = batches
			roots, _ = strconv.Atoi(left)
		}
	}
	return roots
}

// findRoots returns the roots that are found in all the systems together, and what they cost.
func (l *lab) findRoots(systems []row, settings string) string {
	found := 0
	evaluations := 0
	for _, r := range systems {
		result := l.solve("roots", l.problem(r["problem"]), settings)
		found = found + len(result.Details.Get("roots").Table)
		evaluations = evaluations + result.Evaluations
	}
	return fmt.Sprintf("%d (%.3g)", found, float64(evaluations)/1e6)
}

func (l *lab) batches(machine, settings, why string) line {
	systems := l.systems(machine)
	published := 0
	for _, r := range systems {
		published += commonest(r["printed_roots"])
	}
	return line{viana, "roots -m " + machine, "roots found in the ten systems (millions of evaluations)",
		listed(published), l.findRoots(systems, "inner="+machine+";"+settings), why}
}

func (l *lab) defaultRoots() line {
	systems := l.systems("pso")
	all := 0
	for _, r := range systems {
		all += len(l.problem(r["problem"]).Best.Roots)
	}
	return line{viana, "roots", fmt.Sprintf("the same, of the %d that there are", all), "none", l.findRoots(systems, ""),
		"Not the source's method: it solves with the residuals."}
}

func (l *lab) designs(machine, why string) line {
	var published, here []int
	for _, r := range l.rows("viana.csv", "machine", machine) {
		if r["target"] != "" {
			continue
		}
		p := l.problem(r["problem"])
		successes := 0
		for seed := range int64(r.count("printed_trials")) {
			result := l.solve(machine, p, "", machines.Seed(seed+1), machines.Target(1.0001*p.Best.F), machines.FeasibilityTolerance(0))
			successes += tally(result.Status == states.Target)
		}
		published = append(published, r.count("printed_successes"))
		here = append(here, successes)
	}
	return line{viana, machine, "runs in 100 that reach the optimum of `pvp-step`, `pvp-continuous`, `pvs`", listed(published...), listed(here...), why}
}
