// Package deck fills in the template of a program's input file. Only the marks change: every other byte stays.
package deck

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

const (
	// MaxBytes is the size of the largest template.
	MaxBytes    = 64 << 20
	longestMark = 200
	// A deck may have braces without number, so only this many different ones are compared with the names.
	maxCompared = 1000
	maxNotes    = 5
)

// Template is an input file with marks such as {web} and {web:10.4f}.
type Template struct {
	Marks []Mark
	Notes []string // on braces that are nearly a mark

	data     []byte
	encoding encoding
}

// Mark is the place of one variable.
type Mark struct {
	Variable   int
	Format     Format
	Line       int
	start, end int
}

// Load reads and parses a template.
func Load(path string, variables []string) (*Template, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no template %s", path)
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("the template %s is not a file", path)
	case info.Size() > MaxBytes:
		return nil, fmt.Errorf("the template %s is too large: the limit is %d MiB", path, MaxBytes>>20)
	}
	data, err := os.ReadFile(path)
	return Parse(data, variables), err
}

// Parse finds the marks that name a variable. Any other braces are the program's own.
func Parse(data []byte, variables []string) *Template {
	t := &Template{data: data, encoding: encodingOf(data)}
	index := make(map[string]int, len(variables))
	for i, name := range variables {
		index[name] = i
	}
	compared := map[string]bool{}
	line := 1
	open := -1
	for at := 0; at+t.encoding.width <= len(data); at += t.encoding.width {
		switch t.encoding.unit(data, at) {
		case '\r':
			if t.encoding.unit(data, at+t.encoding.width) != '\n' {
				line++
			}
			open = -1
		case '\n':
			line++
			open = -1
		case '{':
			open = at
		case '}':
			if open >= 0 && at-open <= longestMark*t.encoding.width {
				inside := t.encoding.decode(data[open+t.encoding.width : at])
				if !t.addMark(inside, index, Mark{Line: line, start: open, end: at + t.encoding.width}) && !compared[inside] && len(compared) < maxCompared {
					compared[inside] = true
					t.noteNearMiss(inside, variables, line)
				}
			}
			open = -1
		}
	}
	return t
}

func (t *Template) addMark(inside string, index map[string]int, mark Mark) (added bool) {
	name, format, hasFormat := strings.Cut(inside, ":")
	mark.Variable, added = index[name]
	if added && hasFormat {
		mark.Format, added = parseFormat(format)
	}
	if !added {
		return false
	}
	if t.encoding.unit(t.data, mark.start-t.encoding.width) == '$' {
		t.note(mark.Line, "in ${%s} only the braces are the mark, so the $ stays before the value", inside)
	}
	t.Marks = append(t.Marks, mark)
	return true
}

func (t *Template) noteNearMiss(inside string, variables []string, line int) {
	name, format, hasFormat := strings.Cut(inside, ":")
	if hasFormat && slices.Contains(variables, name) {
		t.note(line, "{%s} is left as it stands, since %s is not a format such as 10.4f or .6e", inside, spelling.Quote(format))
		return
	}
	name = strings.TrimSpace(name)
	if strings.ContainsAny(name, "+-*/^()") {
		return // an expression of the program's own
	}
	hint := spelling.Hint(name, variables)
	// Short names such as R1 and R2 are all within one letter of each other.
	const shortestMisspelt = 4
	sameLetters := slices.ContainsFunc(variables, func(v string) bool { return strings.EqualFold(v, name) })
	if hint != "" && (sameLetters || len(name) >= shortestMisspelt) {
		t.note(line, "{%s} is left as it stands, since it is not exactly a variable's name%s", inside, hint)
	}
}

func (t *Template) note(line int, format string, args ...any) {
	if len(t.Notes) < maxNotes {
		t.Notes = append(t.Notes, fmt.Sprintf("line %d: ", line)+spelling.Printable(fmt.Sprintf(format, args...)))
	}
}

// Fill returns the deck, with each mark replaced by its text in the template's own encoding.
func (t *Template) Fill(text func(Mark) (string, error)) ([]byte, error) {
	filled := make([]byte, 0, len(t.data))
	at := 0
	for _, mark := range t.Marks {
		value, err := text(mark)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", mark.Line, err)
		}
		filled = append(append(filled, t.data[at:mark.start]...), t.encoding.encode(value)...)
		at = mark.end
	}
	return append(filled, t.data[at:]...), nil
}

// WriteIdentity writes what decides the deck's meaning: its text, with the variables by position. How it is encoded
// and how its lines end have no part in it, as an editor or a checkout may change those.
func (t *Template) WriteIdentity(w io.Writer) {
	filled, _ := t.Fill(func(m Mark) (string, error) { return fmt.Sprintf("{#%d:%s}", m.Variable, m.Format.text), nil })
	text := bytes.TrimPrefix([]byte(t.encoding.decode(filled)), []byte("\ufeff"))
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	_, _ = fmt.Fprintf(w, "%d %s\n", len(text), text) // w is a hash
}
