package main

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
)

const (
	correia = "Correia (2010)"
	abreu   = "Abreu (2009)"
)

func (l *lab) correia() []line {
	return []line{
		l.directSearch("cs", "Problem B10 matches for no method: it was probably coded otherwise than printed."),
		l.directSearch("hj", "B10."),
		l.directSearch("aa", "B10, and two printed rows are copies from neighbouring tables."),
		l.directSearch("nm", "B10, and two runs that were not traced. The evaluations that the thesis's program repeats are added to ours."),
		l.directSearch("sc", "The printed runs accept far smaller decreases than the thesis's algorithm allows."),
		l.penbar(), l.filter(),
	}
}

func (l *lab) directSearch(machine, why string) line {
	rows := slices.DeleteFunc(l.rows("correia-unconstrained.csv", "machine", machine), func(r row) bool { return r["table"] == "text" })
	alike := 0
	for _, r := range rows {
		result := l.solve(machine, l.problem(r["problem"]), "")
		evaluations := result.Requests
		if n := len(result.X); machine == "nm" {
			evaluations += n*(n-1) + n*n*int(detail(result, "shrinks"))
		}
		alike += tally(evaluations == r.count("printed_evaluations") && result.Iterations == r.count("printed_iterations") &&
			agrees(1e-6, detail(result, "last.f"), r.number("printed_f")))
	}
	return line{correia, machine, "runs with the printed evaluations, iterations and f", listed(len(rows)), listed(alike), why}
}

func (l *lab) penbar() line {
	rows := l.rows("correia-penbar.csv", "", "")
	alike := 0
	for _, r := range rows {
		result := l.solve("penbar", l.problem(r["problem"]), "inner="+r["inner"]+";penalty="+r["penalty"])
		alike += tally(result.Iterations == r.count("printed_iterations") && agrees(1e-3, detail(result, "merit"), r.number("printed_last_merit")))
	}
	return line{correia, "penbar", "runs with the printed iterations, and merit to 0.1%", listed(len(rows)), listed(alike),
		"Not traced; one tie in an inner search can change every later iterate."}
}

func (l *lab) filter() line {
	rows := l.rows("correia-filter.csv", "", "")
	alike := 0
	for _, r := range rows {
		settings := fmt.Sprintf("variant=thesis;inner=%s;measure=%s;max_iterations=%s;h_max=%s", r["inner"], r["measure"], r["max_iterations"], r["h_max"])
		result := l.solve("filter", l.problem(r["problem"]), settings)
		alike += tally(!slices.ContainsFunc([]string{"last", "best_feasible", "best_infeasible"}, func(point string) bool {
			if r["printed_"+point+"_f"] == "" { // there is none, or it is still the start
				return detail(result, point+".iteration") != 0
			}
			return !agrees(1e-3, detail(result, point+".f"), r.number("printed_"+point+"_f"))
		}))
	}
	return line{correia, "filter", "runs with the three printed values of f to 0.1% (`variant=thesis`)", listed(len(rows)), listed(alike), "As for `penbar`."}
}

func (l *lab) abreu() []line {
	return []line{
		l.patternSearch("gps", "The counts of long runs depend on rounding."),
		l.patternSearch("moncas", "Rounding, and the listing and prose disagree on the point beyond the centroid. Run with `preset=published`."),
	}
}

var sizedLines = regexp.MustCompile(`(?m)^(n = .*|(start|lower|upper) = (\[[^]]*\]|.*))\n`)

// resized returns one of Abreu's problems as the published runs have it: with n variables, no bounds and one start.
func (l *lab) resized(name, n string) *problem.Problem {
	file := sizedLines.ReplaceAllString(l.problem("abreu-"+name).File(), "")
	return l.checked(problem.Parse(name, []byte("n = "+n+"\nstart = 2.1\n"+file)))
}

func (l *lab) patternSearch(machine, why string) line {
	rows := slices.DeleteFunc(l.rows("abreu.csv", "machine", machine), func(r row) bool { return r["hit_limit"] == "yes" })
	sameValue := 0
	sameCounts := 0
	for _, r := range rows {
		result := l.solve(machine, l.resized(r["problem"], r["n"]), r["settings"])
		sameValue += tally(math.Abs(detail(result, "last.f")-r.number("printed_f")) <= 1e-6)
		// The source's program evaluates the current point again in each iteration.
		sameCounts += tally(result.Iterations == r.count("printed_iterations") && result.Requests-1+result.Iterations == r.count("printed_evaluations"))
	}
	return line{abreu, machine, "runs that ended before the limit: with the printed f to 1e-6, with both printed counts",
		listed(len(rows), len(rows)), listed(sameValue, sameCounts), why}
}
