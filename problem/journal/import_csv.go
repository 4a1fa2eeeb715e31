package journal

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
	"github.com/fsmrun/fsmrun/problem/internal/table"
)

// errorColumn holds the reason of a failure, as in an export.
const errorColumn = "error"

// Columns returns the names under which a CSV file has a black box's measurements: its raw outputs, or if it has no
// formula, then f, constraint_1, … residual_1, … and any further objectives f2, ….
func Columns(box problem.BlackBox) []string {
	if split := box.Split(); split.Formula != nil {
		return split.Outputs
	}
	names := []string{"f"}
	number := func(prefix string, first, count int) {
		for k := range count {
			names = append(names, prefix+strconv.Itoa(first+k))
		}
	}
	number("constraint_", 1, box.Inequalities+box.Equalities)
	number("residual_", 1, box.Residuals)
	number("f", 2, box.MoreObjectives)
	return names
}

func (i *Imported) readCSV(text string, p *problem.Problem) error {
	space, _, err := p.Space()
	if err != nil {
		return err
	}
	box := i.box
	t, err := table.Read(text, slices.Concat(space.Names, Columns(box))...)
	if err != nil {
		return err
	}
	i.Scored = hasOnlyScores(t, box)
	if i.Scored {
		box = box.WithoutFormula()
	}
	columns, err := t.Columns(slices.Concat(space.Names, Columns(box), []string{errorColumn})...)
	if err != nil {
		return err
	}
	rows := csvRows{Table: t, space: space, columns: columns}
	if err := rows.readNumbers(); err != nil {
		return err
	}
	i.Archive = problem.NewArchive(i.variables, box.RawOutputs())
	isFormula := p.Program == nil && p.File() != ""
	for row := range t.Len() {
		m, err := rows.measurement(row)
		if err != nil {
			return err
		}
		i.takeRow(m, box, isFormula)
	}
	return nil
}

// hasOnlyScores reports that the table has none of the raw outputs, but all that the formula makes of them.
func hasOnlyScores(t *table.Table, box problem.BlackBox) bool {
	raw, rawErr := t.Columns(Columns(box)...)
	scores, scoresErr := t.Columns(Columns(box.WithoutFormula())...)
	return rawErr == nil && scoresErr == nil && slices.Max(raw) < 0 && slices.Min(scores) >= 0
}

func (i *Imported) takeRow(m problem.Measurement, box problem.BlackBox, isFormula bool) {
	switch hasOutputs := slices.ContainsFunc(m.Raw, isNumber); {
	case m.X == nil:
	case isFormula && hasOutputs: // computing it is free, and cannot be out of date
		m.Failure = box.Evaluate(context.Background(), slices.Clone(m.X), m.Raw)
		i.Archive.Add(m)
	case hasOutputs && box.HasValue(m.X, m.Raw) || !slices.ContainsFunc(m.Raw, math.IsNaN):
		m.Failure = nil
		i.Archive.Add(m)
	case m.Failure != nil:
		i.Archive.Add(m)
	default:
		i.Points = append(i.Points, m.X)
	}
}

func isNumber(v float64) bool { return !math.IsNaN(v) }

// csvRows is a table of measurements.
type csvRows struct {
	*table.Table
	space   problem.Space
	columns []int       // of the variables, the outputs and the error; -1 for one that is absent
	numbers [][]float64 // of each of those but the last
}

func (r *csvRows) readNumbers() error {
	for k, column := range r.columns[:len(r.columns)-1] {
		values, err := r.valuesOf(column, r.space.Domain(k))
		if err != nil {
			return err
		}
		if column < 0 && k < len(r.space.Names) {
			if r.space.Lower[k] != r.space.Upper[k] {
				return fmt.Errorf("the header has no column for the variable %s", r.space.Names[k])
			}
			values = slices.Repeat(r.space.Start[k:k+1], r.Len())
		}
		r.numbers = append(r.numbers, values)
	}
	return nil
}

// valuesOf returns a column's numbers, or the places of its labels.
func (r *csvRows) valuesOf(column int, d problem.Domain) ([]float64, error) {
	if d.Choices == nil || column < 0 {
		return r.Numbers(column)
	}
	places := make([]float64, r.Len())
	for row := range places {
		text := r.Text(row, column)
		place, found := d.Place(text)
		if !found {
			place, found = d.Place(strings.TrimPrefix(text, "'")) // as an export writes a label that looks like a number
		}
		switch {
		case text == "":
			place = math.NaN()
		case !found:
			return nil, r.Fault(row, column, "%s is not among the choices %s", spelling.Quote(text), spelling.List(d.Choices))
		}
		places[row] = place
	}
	return places, nil
}

// measurement has no X if the row has nothing of the problem.
func (r *csvRows) measurement(row int) (m problem.Measurement, err error) {
	if !slices.ContainsFunc(r.columns, func(column int) bool { return r.Text(row, column) != "" }) {
		return m, nil
	}
	values := make([]float64, len(r.numbers))
	for k := range values {
		values[k] = r.numbers[k][row]
	}
	n := len(r.space.Names)
	m.X = values[:n:n]
	m.Raw = values[n:]
	if k := slices.IndexFunc(m.X, func(v float64) bool { return !isFinite(v) }); k >= 0 {
		return m, r.Fault(row, r.columns[k], "a variable needs a finite value in every row")
	}
	r.undoRounding(m.X)
	if reason := r.Text(row, r.columns[len(r.columns)-1]); reason != "" {
		m.Failure = errors.New(reason)
	}
	return m, nil
}

// undoRounding puts a value back on its bound or its grid, if a spreadsheet's 15 digits have moved it off.
func (r *csvRows) undoRounding(x []float64) {
	snapped := slices.Clone(x)
	r.space.Snap(snapped)
	for k, v := range snapped {
		if math.Abs(v-x[k]) <= 1e-14*math.Abs(v) {
			x[k] = v
		}
	}
}
