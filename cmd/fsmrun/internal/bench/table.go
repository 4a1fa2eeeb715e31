package bench

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
)

// maxShownRuns is how many runs of a machine on a problem are listed one by one.
const maxShownRuns = 5

// WriteTable writes the scores for people. With each, it lists every problem and every peer too.
func (r *Results) WriteTable(w io.Writer, each bool) error {
	var text strings.Builder
	if len(r.problems) > 0 {
		r.writeScores(&text, each)
	}
	if len(r.problems) > 0 && len(r.fronts) > 0 {
		text.WriteString("\n")
	}
	if len(r.fronts) > 0 {
		r.writeFronts(&text, each)
	}
	for _, note := range r.notes() {
		text.WriteString("\n" + note + "\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (r *Results) writeScores(text *strings.Builder, each bool) {
	if each {
		fmt.Fprintf(text, "%s/(n+1) to solve each problem; - is a miss.\n\n", r.unit())
		r.problemTable().write(text)
		text.WriteString("\n")
	}
	fmt.Fprintf(text, "Per cent solved to %s within k(n+1) %s, and the geometric mean of k (a miss is %d).\n",
		tauText(r.plan.Tau), strings.ToLower(r.unit()), missInBudgets*r.plan.Budget)
	text.WriteString(r.conditions() + "\n")
	r.scoreTable(each).write(text)
}

func (r *Results) unit() string {
	if r.plan.Jobs > 1 {
		return "Rounds"
	}
	return "Evaluations"
}

// conditions returns the lines that say how the runs differ from the usual ones.
func (r *Results) conditions() (caption string) {
	p := r.plan
	var conditions []string
	for _, setting := range []struct {
		count int
		what  string
	}{{p.Starts, "starts"}, {p.Seeds, "seeds"}, {p.Jobs, "jobs"}} {
		if setting.count > 1 {
			conditions = append(conditions, fmt.Sprint(setting.count, " ", setting.what))
		}
	}
	for _, twist := range r.twists() {
		conditions = append(conditions, "the twist "+twist)
	}
	if conditions != nil {
		caption += "With " + strings.Join(conditions, ", ") + ".\n"
	}
	return caption + p.Formula.caption()
}

func (r *Results) scoreTable(everyPeer bool) table {
	header := []string{"class", "solver"}
	for _, mark := range r.Marks() {
		header = append(header, "k="+strconv.Itoa(mark))
	}
	header = append(header, "mean")
	if r.plan.ToEnd {
		header = append(header, "ends at", "cut short")
	}
	t := table{rows: [][]string{header}, textColumns: 2, columns: len(header)}
	scores := r.Scores()
	previous := ""
	for _, score := range scores {
		summed := slices.ContainsFunc(scores, func(s Score) bool { return s.Class == score.Class && s.Solver == bestSinglePeer })
		if summed && !everyPeer && slices.Contains(r.peers, score.Solver) {
			continue
		}
		row := append([]string{"", score.Solver}, r.figures(score)...)
		if score.Class != previous {
			row[0] = fmt.Sprintf("%s (%d)", score.Class, score.Problems)
			previous = score.Class
		}
		t.rows = append(t.rows, row)
	}
	return t
}

func (r *Results) figures(score Score) (cells []string) {
	for _, solved := range score.Solved {
		cells = append(cells, strconv.Itoa(int(math.Round(solved))))
	}
	cells = append(cells, fmt.Sprintf("%.1f", score.Mean))
	if r.plan.ToEnd && !score.Recorded {
		cells = append(cells, fmt.Sprintf("%.0f", score.meanToEnd), strconv.Itoa(score.cutShort))
	}
	switch {
	case score.Refused == score.Problems:
		return append(slices.Repeat([]string{"-"}, len(cells)), "refuses all")
	case score.Refused > 0:
		return append(cells, fmt.Sprintf("refuses %d", score.Refused))
	}
	return cells
}

func (r *Results) problemTable() table {
	header := append([]string{"class", "problem", "n"}, r.machines()...)
	if len(r.peers) > 0 {
		header = append(header, "best peer")
	}
	t := table{rows: [][]string{header}, textColumns: 2, columns: len(header)}
	for _, s := range r.problems {
		row := []string{s.Class, s.Name, strconv.Itoa(s.Dimension())}
		for _, label := range r.machines() {
			row = append(row, r.costCell(s, label))
		}
		if peer := r.bestPeer(s); peer != "" {
			row = append(row, r.costCell(s, peer))
			if slices.Min(s.costs[peer]) < math.Inf(1) {
				row = append(row, peer)
			}
		}
		t.rows = append(t.rows, row)
	}
	return t
}

func (r *Results) costCell(s *standing, solver string) string {
	costs := s.costs[solver]
	if runs := s.runs[solver]; runs != nil && runs[0].Refusal != "" {
		return "refused"
	}
	if len(costs) > maxShownRuns {
		return fmt.Sprintf("%.1f (%3.0f%%)", r.geometricMean(costs), 100*shareWithin(costs, math.MaxFloat64))
	}
	var cell strings.Builder
	for _, cost := range costs {
		if math.IsInf(cost, 1) {
			cell.WriteString("    -")
		} else {
			fmt.Fprintf(&cell, " %4.0f", math.Ceil(cost))
		}
	}
	return strings.TrimSpace(cell.String())
}

func (r *Results) notes() (notes []string) {
	unknown := 0
	for _, s := range r.problems {
		if s.Problem.Best == nil {
			unknown++
		}
	}
	if unknown > 0 {
		notes = append(notes, fmt.Sprintf("Problems without [best] (%d) are judged against the best value that any run found.", unknown))
	}
	if len(r.peers) > 0 && r.plan.Starts > 1 {
		notes = append(notes, "Recorded solvers are not run again from the moved starts.")
	}
	if left := len(r.plan.Cases) - len(r.problems) - len(r.fronts); left > 0 {
		notes = append(notes, fmt.Sprintf("Interrupted: %d of %d problems are left out.", left, len(r.plan.Cases)))
	}
	return notes
}

// table has its text on the left and its figures on the right. A cell beyond its columns is a remark.
type table struct {
	rows                 [][]string
	textColumns, columns int
}

func (t table) write(text *strings.Builder) {
	widths := make([]int, t.columns+1)
	for _, row := range t.rows {
		for i := range row {
			row[i] = show.Line(row[i])
			widths[i] = max(widths[i], utf8.RuneCountInString(row[i]))
		}
	}
	for _, row := range t.rows {
		line := ""
		for i, cell := range row {
			if i < t.textColumns || i == t.columns {
				line += fmt.Sprintf("%-*s  ", widths[i], cell)
			} else {
				line += fmt.Sprintf("%*s  ", widths[i], cell)
			}
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
}
