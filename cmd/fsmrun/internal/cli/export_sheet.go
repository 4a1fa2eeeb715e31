package cli

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/front"
)

// exportSheet writes evaluations as CSV. An error in writing stays in the writer until the end.
type exportSheet struct {
	writer *csv.Writer
	cells  []string

	domains   []problem.Domain
	maximize  []bool // for each objective
	tolerance float64

	frontOnly bool
	front     front.Set[exportRow]
}

// exportRow is one evaluation. A number that is not known is NaN.
type exportRow struct {
	x, outputs         []float64
	objectives         []float64 // with the user's signs; nil if it failed
	violation, seconds float64
	failure            string
}

// setObjectives takes all of several, or else the only one.
func (r *exportRow) setObjectives(only float64, all []float64) {
	r.objectives = all
	if len(all) == 0 {
		r.objectives = []float64{only}
	}
}

func (s *exportSheet) setChoices(choices [][]string) {
	if choices != nil {
		s.domains = nil
	}
	for _, labels := range choices {
		s.domains = append(s.domains, problem.Domain{Choices: labels})
	}
}

// add writes a row, or keeps it for as long as it is on the front.
func (s *exportSheet) add(row exportRow) {
	if !s.frontOnly {
		s.writeRow(row)
		return
	}
	if len(row.objectives) != len(s.maximize) || !(row.violation <= s.tolerance) {
		return
	}
	minimised := slices.Clone(row.objectives)
	for j, maximize := range s.maximize {
		if maximize {
			minimised[j] = -minimised[j]
		}
	}
	s.front.Add(minimised, func() exportRow {
		row.x = slices.Clone(row.x)
		return row
	})
}

func (s *exportSheet) finish() {
	for _, row := range slices.SortedFunc(slices.Values(s.front.Items()), func(a, b exportRow) int { return slices.Compare(a.objectives, b.objectives) }) {
		s.writeRow(row)
	}
	s.writer.Flush()
}

// writeHeader leaves the user's names as they are, and changes one of its own that is taken.
func (s *exportSheet) writeHeader(variables, outputs []string) {
	names := slices.Concat(variables, outputs)
	objectives := []string{"f"}
	for j := 1; j < len(s.maximize); j++ {
		objectives = append(objectives, "f"+strconv.Itoa(j+1))
	}
	for _, own := range append(objectives, "violation", "error", "seconds") {
		if own == "f" && slices.Contains(names, own) {
			own = "objective"
		}
		for slices.Contains(names, own) {
			own += "_"
		}
		names = append(names, own)
	}
	for i, name := range names {
		names[i] = textCell(name)
	}
	_ = s.writer.Write(names)
}

func (s *exportSheet) writeRow(row exportRow) {
	s.cells = s.cells[:0]
	objectives := slices.Repeat([]float64{math.NaN()}, len(s.maximize))
	copy(objectives, row.objectives)
	for _, v := range slices.Concat(row.x, row.outputs, objectives, []float64{row.violation}) {
		s.cells = append(s.cells, numberCell(v))
	}
	for i, d := range s.domains[:min(len(s.domains), len(row.x))] {
		if label, found := d.Label(row.x[i]); found {
			s.cells[i] = textCell(label)
		}
	}
	s.cells = append(s.cells, textCell(row.failure), numberCell(row.seconds))
	_ = s.writer.Write(s.cells)
}

func numberCell(v float64) string {
	if math.IsNaN(v) {
		return ""
	}
	if math.IsInf(v, 0) {
		return textCell(strconv.FormatFloat(v, 'g', -1, 64))
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// textCell puts text on one line, and keeps a spreadsheet from taking it for a formula or a number. A spreadsheet
// that splits at semicolons would begin a new cell after one, so the same holds there.
func textCell(text string) string {
	parts := strings.Split(strings.Join(strings.Fields(text), " "), ";")
	for i, part := range parts {
		start := strings.TrimLeft(part, ` "`)
		if start != "" && (strings.ContainsAny(start[:1], "=+-@") || i == 0 && strings.ContainsAny(start[:1], ".0123456789")) {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}
