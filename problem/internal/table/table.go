// Package table reads CSV files as spreadsheets and people save them: with any usual separator, decimal commas, a title
// above the header, empty rows, and columns in any order and letter case. What is ambiguous is refused, with its place.
package table

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// MaxBytes is the size of the largest file that callers should read.
const MaxBytes = 256 << 20

// The header must be among this many first rows.
const maxTitleRows = 200

var (
	separators = []rune{',', ';', '\t', '|', ' '}
	unitSuffix = regexp.MustCompile(`\s*(\([^()]*\)|\[[^\[\]]*[^\d\[\]][^\[\]]*\])$`) // "(kg)" or "[kg]", but not "[3]"
	wordBreaks = strings.NewReplacer(" ", "_", "-", "_", "\u00a0", "_")
)

// Table is the rows below a header. Empty rows, comments and repeats of the header are left out.
type Table struct {
	header    header
	rows      [][]string
	lines     []int // on which each row begins
	separator rune
	usage     *usage // of the whole table; nil until a number needs it
}

// Read finds the header, which is the row that has most of the names, and reads the rows below it.
// The text is UTF-8 with \n ending its lines, as problem.DecodeText gives it.
func Read(text string, names ...string) (*Table, error) {
	var candidates []candidate
	for _, separator := range separators {
		candidates = append(candidates, findHeader(text, separator, names))
	}
	best := slices.MaxFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.matches, b.matches) })
	if best.matches == 0 {
		return nil, fmt.Errorf("no row is a header with a column named %s", spelling.List(names[:min(len(names), 5)]))
	}
	// A header of one column fits every separator, so the rows must decide.
	var firstErr error
	for _, c := range candidates {
		if c.matches == best.matches && c.line == best.line && len(c.cells) == len(best.cells) {
			t, err := c.read(text)
			if err == nil {
				return t, nil
			}
			firstErr = cmp.Or(firstErr, err)
		}
	}
	return nil, firstErr
}

// candidate is the likeliest header under one separator.
type candidate struct {
	separator rune
	cells     []string
	matches   int
	line, end int // where it begins, and the offset of the rows below it
}

func newReader(text string, separator rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separator
	reader.FieldsPerRecord = -1
	reader.TrimLeadingSpace = separator != '\t'
	return reader
}

func findHeader(text string, separator rune, names []string) (best candidate) {
	reader := newReader(text, separator)
	for range maxTitleRows {
		cells, err := reader.Read()
		if err != nil {
			continue // a title need not be good CSV
		}
		if separator == ' ' && cells[0] == "#" {
			cells = cells[1:] // as NumPy writes a header
		}
		matches := newHeader(cells).count(names)
		if matches > best.matches || matches > 0 && matches == best.matches && isTitle(best.cells, cells) {
			line, _ := reader.FieldPos(0)
			best = candidate{separator, cells, matches, line, int(reader.InputOffset())}
		}
		if best.matches == len(names) && filled(best.cells) > 1 {
			break
		}
	}
	return best
}

// isTitle reports whether a row is a lone word above a wider row.
func isTitle(row, below []string) bool { return filled(row) == 1 && filled(below) > 1 }

func filled(cells []string) (count int) {
	for _, cell := range cells {
		if strings.TrimSpace(cell) != "" {
			count++
		}
	}
	return count
}

func (c candidate) read(text string) (*Table, error) {
	t, err := c.readRows(text, false)
	if errors.Is(err, csv.ErrBareQuote) { // as in 5" pipe. Other lenience would let an unclosed quote swallow rows.
		return c.readRows(text, true)
	}
	return t, err
}

func (c candidate) readRows(text string, lazyQuotes bool) (*Table, error) {
	t := &Table{header: newHeader(c.cells), separator: c.separator}
	above := strings.Count(text[:c.end], "\n")
	reader := newReader(text[c.end:], c.separator)
	reader.LazyQuotes = lazyQuotes
	if hashStartsComments(text[c.end:]) {
		reader.Comment = '#'
	}
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			t.dropNotes()
			return t, nil
		}
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, fmt.Errorf("row %d: %w", above+fault.StartLine, fault.Err)
		}
		line, _ := reader.FieldPos(0)
		if len(cells) > len(c.cells) && filled(cells[len(c.cells):]) > 0 {
			return nil, fmt.Errorf("row %d has %d cells, but the header has %d; if its numbers have decimal commas, separate the cells with semicolons",
				above+line, len(cells), len(c.cells))
		}
		if filled(cells) > 0 && !slices.Equal(cells, c.cells) {
			t.rows = append(t.rows, cells)
			t.lines = append(t.lines, above+line)
		}
	}
}

var (
	startsWithError  = regexp.MustCompile(`(?m)^#(N/A|[A-Z/0]+[!?])`) // a spreadsheet's, such as #DIV/0!
	startsWithSerial = regexp.MustCompile(`(?m)^#\d`)
	startsPlainly    = regexp.MustCompile(`(?m)^[^#\r\n,;]`)
)

// hashStartsComments reports whether a # that begins a row is no part of a cell, as it is where all rows are numbered #1, #2.
func hashStartsComments(rows string) bool {
	numbered := startsWithSerial.MatchString(rows) && !startsPlainly.MatchString(rows)
	return !numbered && !startsWithError.MatchString(rows)
}

// dropNotes removes the lone sentences at the foot of a table of several columns.
func (t *Table) dropNotes() {
	for len(t.rows) > 0 && filled(t.header.cells) > 1 {
		last := t.rows[len(t.rows)-1]
		if filled(last) > 1 || !startsWithWord.MatchString(last[0]) {
			return
		}
		t.rows = t.rows[:len(t.rows)-1]
	}
}

var startsWithWord = regexp.MustCompile(`^\s*\pL{2}`)

// Len returns the number of rows.
func (t *Table) Len() int { return len(t.rows) }

// Header returns the names of the columns as they are written.
func (t *Table) Header() []string { return t.header.cells }

// Columns returns the column of each name, or -1 where there is none. Letter case, spaces in place of underscores and
// a unit in brackets do not matter, unless they are all that tells two columns apart.
func (t *Table) Columns(names ...string) (columns []int, err error) {
	columns = slices.Repeat([]int{-1}, len(names))
	taken := map[int]bool{}
	for level, spell := range spellings {
		for i, name := range names {
			if columns[i] >= 0 {
				continue
			}
			found := slices.DeleteFunc(slices.Clone(t.header.index[level][spell(name)]), func(column int) bool { return taken[column] })
			if len(found) > 1 {
				return nil, fmt.Errorf("columns %d and %d are both named %s; rename one", found[0]+1, found[1]+1, spelling.Quote(name))
			}
			if len(found) == 1 {
				columns[i] = found[0]
				taken[found[0]] = true
			}
		}
	}
	return columns, nil
}

// Text returns a cell without the spaces around it. Column -1 is empty.
func (t *Table) Text(row, column int) string {
	if column < 0 || column >= len(t.rows[row]) {
		return ""
	}
	return strings.TrimSpace(t.rows[row][column])
}

// Fault returns an error that names a cell as a spreadsheet shows it.
func (t *Table) Fault(row, column int, format string, args ...any) error {
	return fmt.Errorf("row %d, column %s: %s", t.lines[row], spelling.Quote(strings.TrimSpace(t.header.cells[column])), fmt.Sprintf(format, args...))
}

// spellings are ever looser forms of a column's name.
var spellings = [...]func(string) string{
	strings.TrimSpace,
	looseName,
	func(name string) string { return looseName(unitSuffix.ReplaceAllString(strings.TrimSpace(name), "")) },
}

func looseName(name string) string {
	return wordBreaks.Replace(strings.ToLower(strings.TrimSpace(strings.Trim(name, "#'\ufeff "))))
}

type header struct {
	cells []string
	index [len(spellings)]map[string][]int
}

func newHeader(cells []string) header {
	h := header{cells: cells}
	for level, spell := range spellings {
		h.index[level] = map[string][]int{}
		for column, cell := range cells {
			h.index[level][spell(cell)] = append(h.index[level][spell(cell)], column)
		}
	}
	return h
}

func (h header) count(names []string) (matches int) {
	const loosest = len(spellings) - 1
	seen := map[string]bool{}
	for _, name := range names {
		if key := spellings[loosest](name); !seen[key] {
			seen[key] = true
			matches += min(1, len(h.index[loosest][key]))
		}
	}
	return matches
}
