package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
)

const (
	cardoso = "Cardoso (1999)"
	petry   = "Petry and others"
)

func (l *lab) cardoso() []line {
	var published, here, alike [5]int
	for k := range published {
		for _, r := range l.rows("cardoso.csv", "version", strconv.Itoa(k+1)) {
			p := l.problem(r["problem"])
			p.Lower = nil
			p.Upper = nil // the methods know no bounds
			result := l.solve("multiplier", p, fmt.Sprintf("version=%d;rho_max=%s;far=%s", k+1, r["rho_max"], r["delta_far"]))
			printed := r["outcome"] == "converged"
			converged := strings.HasPrefix(result.Message, "the point is stationary")
			published[k] = published[k] + tally(printed)
			here[k] = here[k] + tally(converged)
			alike[k] += tally(printed && converged && result.Iterations == r.count("iterations"))
		}
	}
	return []line{
		{cardoso, "multiplier", "runs in 162 that meet the thesis's stopping rule, versions 1 to 5", listed(published[:]...), listed(here[:]...),
			"The thesis prints no problems or starts; ours are those of Hock and Schittkowski (1981). Four constants are not stated."},
		{cardoso, "multiplier", "of those, in the printed number of iterations", listed(published[:]...), listed(alike[:]...),
			"The same, and rounding alone changes the longer runs of versions 2 and 5."},
	}
}

// The paper has no tables: it gives its problem's two minima, and the range of the projected gradient's iterations.
var (
	petryMinima = [][]float64{{-7.2, -4.4}, {6.188324, 3.811676}}
	petryStarts = []string{"v12", "v18", "v27", "v35", "v37", "v46", "v48", "v56", "in1", "in2"}
)

func (l *lab) petry() []line {
	var reached, steps []int
	for _, machine := range []string{"projected-gradient", "reduced-gradient", "newton-barrier", "newton-penalty"} {
		count := 0
		for _, start := range petryStarts {
			result := l.solve(machine, l.problem("petry_"+start), "")
			last := result.Details.Get("last.x").List
			count += tally(slices.ContainsFunc(petryMinima, func(x []float64) bool { return floats.EqualApprox(x, last, 1e-5) }))
			if machine == "projected-gradient" {
				steps = append(steps, result.Iterations)
			}
		}
		reached = append(reached, count)
	}
	return []line{
		{petry, "projected-gradient`, `reduced-gradient`, `newton-barrier`, `newton-penalty", "of ten feasible starts, those that end at one of the paper's two minima",
			"not given by start", listed(reached...), ""},
		{petry, "projected-gradient", "iterations", "1 to 8", fmt.Sprintf("%d to %d", slices.Min(steps), slices.Max(steps)),
			"We count steps, and not the last pass that finds no step to take."},
	}
}
