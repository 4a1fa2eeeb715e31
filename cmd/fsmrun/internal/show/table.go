package show

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
)

// Table aligns tab-separated columns.
type Table struct {
	*tabwriter.Writer
	aligned strings.Builder
	out     io.Writer
}

// NewTable returns a table that [Table.Done] writes to out.
func NewTable(out io.Writer) *Table {
	t := &Table{out: out}
	t.Writer = tabwriter.NewWriter(&t.aligned, 0, 0, 2, ' ', 0)
	return t
}

// Done writes the table, without the blanks that empty cells leave at the ends of lines.
func (t *Table) Done() {
	_ = t.Flush() // a strings.Builder takes every write
	for line := range strings.Lines(t.aligned.String()) {
		fmt.Fprintln(t.out, strings.TrimRight(line, " \n"))
	}
}
