package problem

import "fmt"

// notesOnData names the lists of data that are read only in part, which is usually a range that ends too soon.
// It accepts a nil statement.
func (s *statement) notesOnData() (notes []string) {
	const maxNotes = 3
	if s == nil {
		return nil
	}
	for _, d := range s.data {
		rows := max(len(d.value.Values), len(d.value.Rows))
		count, first := s.model.Unread(d.name)
		switch {
		case count == 0 || len(notes) == maxNotes:
		case count == rows:
			notes = append(notes, fmt.Sprintf("the list %s is never read", d.name))
		case count == 1:
			notes = append(notes, fmt.Sprintf("row %d of the %d rows of %s is never read%s", first, rows, d.name, s.rangeHint(d.name)))
		default:
			notes = append(notes, fmt.Sprintf("%d of the %d rows of %s are never read, the first being row %d%s", count, rows, d.name, first, s.rangeHint(d.name)))
		}
	}
	return notes
}

func (s *statement) rangeHint(name string) string {
	hint := "; the range 1..len(" + name + ") covers them all"
	if s.used["n"] && !s.model.Defines("n") {
		hint += ", whereas n is the number of variables"
	}
	return hint
}
