package bench

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// writeFronts writes the part of the table for problems with several objectives.
func (r *Results) writeFronts(text *strings.Builder, each bool) {
	fmt.Fprintf(text, "The hypervolume of the front after k(n+1) %s, as a fraction of the best known front's.\n", strings.ToLower(r.unit()))
	text.WriteString(r.conditions() + "\n")
	if each {
		r.frontProblemTable().write(text)
		text.WriteString("\n")
	}
	r.frontScoreTable().write(text)
	if slices.ContainsFunc(r.fronts, func(s *frontStanding) bool { return s.Problem.Best == nil }) {
		text.WriteString("\nProblems without [best] are judged against the front of all their runs together.\n")
	}
}

func (r *Results) frontTable(titles ...string) table {
	header := slices.Clone(titles)
	for _, mark := range r.Marks() {
		header = append(header, "k="+strconv.Itoa(mark))
	}
	return table{rows: [][]string{header}, textColumns: len(titles), columns: len(header)}
}

func (r *Results) frontProblemTable() table {
	t := r.frontTable("class", "problem", "solver")
	for _, s := range r.fronts {
		titles := []string{s.Class, s.Name}
		for _, solver := range append(r.machines(), bestPerProblem) {
			if s.ratios[solver] == nil {
				continue
			}
			row := append(titles, strings.TrimSuffix(solver, " per problem"))
			for _, ratio := range s.ratios[solver] {
				row = append(row, ratioText(ratio))
			}
			t.rows = append(t.rows, row)
			titles = []string{"", ""}
		}
	}
	return t
}

func (r *Results) frontScoreTable() table {
	t := r.frontTable("class", "solver")
	previous := ""
	for _, score := range r.FrontScores() {
		row := []string{"", score.Solver}
		if score.Class != previous {
			row[0] = fmt.Sprintf("%s (%d)", score.Class, score.Problems)
			previous = score.Class
		}
		for _, ratio := range score.Ratios {
			row = append(row, "-")
			if ratio != nil && score.Refused < score.Problems {
				row[len(row)-1] = ratioText(*ratio)
			}
		}
		if score.Refused > 0 {
			row = append(row, fmt.Sprintf("refuses %d", score.Refused))
		} else if score.Leads != nil {
			row = append(row, "at least the best peer's on "+strings.ReplaceAll(strings.Trim(fmt.Sprint(score.Leads), "[]"), " ", ", ")+" problems")
		}
		t.rows = append(t.rows, row)
	}
	return t
}
