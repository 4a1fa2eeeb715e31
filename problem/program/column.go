package program

import (
	"fmt"

	"github.com/fsmrun/fsmrun/problem/internal/table"
)

// readColumn takes a whole column for a list, and its last row for one number.
func readColumn(o output, text string) (found reading, fault string) {
	values, err := columnOf(text, o.Column)
	switch {
	case err != nil:
		return found, err.Error()
	case len(values) == 0:
		return found, "the table has no rows"
	case o.IsList && len(values) != o.Count:
		return found, fmt.Sprintf("the list needs %d rows, and the table has %d", o.Count, len(values))
	case o.IsList:
		return reading{quantity: quantity{values: values}, source: fmt.Sprintf("the column %q", o.Column)}, ""
	}
	return reading{quantity: quantity{values: values[len(values)-1:]}, source: fmt.Sprintf("the last row of the column %q", o.Column)}, ""
}

func columnOf(text, name string) ([]float64, error) {
	t, err := table.Read(text, name)
	if err != nil {
		return nil, err
	}
	columns, err := t.Columns(name)
	if err != nil {
		return nil, err
	}
	if columns[0] < 0 {
		return nil, fmt.Errorf("there is no column named %s", name)
	}
	return t.Numbers(columns[0])
}
