package problem

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/fsmrun/fsmrun/problem/internal/document"
	"github.com/fsmrun/fsmrun/problem/internal/expr"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// excerptReach is the most characters shown on each side of a fault.
const excerptReach = 50

// Error is a fault in a problem file or in typed input.
type Error struct {
	File         string // "" for typed input
	Line, Column int    // from 1, in the file or else in the typed text; 0 where the fault has no one place
	Field        string // such as "minimize", "subject_to[2]" or "start"; may be ""
	Message      string
	Excerpt      string // the text around the place, on one line; may be ""
	Caret        int    // how many columns of the excerpt come before the place
}

// Error returns "FILE:LINE:COLUMN: message" or "--flag: message", and under it the excerpt with a caret.
func (e *Error) Error() string {
	text := e.Message
	switch field, _, _ := strings.Cut(e.Field, "["); {
	case e.File != "" && e.Line > 0:
		text = fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, text)
	case e.File != "":
		text = e.File + ": " + text
	case field == "equations":
		text = "--equation: " + text
	case field != "":
		text = "--" + strings.ReplaceAll(field, "_", "-") + ": " + text
	}
	text = spelling.Printable(text)
	if e.Excerpt != "" {
		text += "\n    " + e.Excerpt + "\n    " + strings.Repeat(" ", max(e.Caret, 0)) + "^"
	}
	return text
}

// source is a text and the name of its file, if it has one.
type source struct{ file, text string }

// fault returns an error at a byte of the text.
func (s *source) fault(offset int, field, message string) *Error {
	before := s.text[:offset]
	left := before[strings.LastIndexByte(before, '\n')+1:]
	right, _, _ := strings.Cut(s.text[offset:], "\n")
	e := &Error{
		File: s.file, Line: 1 + strings.Count(before, "\n"), Column: 1 + utf8.RuneCountInString(left),
		Field: field, Message: message,
	}
	if runes := []rune(left); len(runes) > excerptReach {
		left = "…" + string(runes[len(runes)-excerptReach:])
	}
	if runes := []rune(right); len(runes) > excerptReach {
		right = string(runes[:excerptReach]) + "…"
	}
	left = strings.TrimLeft(spelling.Printable(left), " ")
	e.Excerpt = strings.TrimRight(left+spelling.Printable(right), " ")
	e.Caret = columns(left)
	return e
}

// columns returns the width of text on a terminal.
func columns(text string) (count int) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			count += 2
		case !unicode.In(r, unicode.Mn, unicode.Cf):
			count++
		}
	}
	return count
}

// passage is an expression or a list as the user wrote it: a string in a file, or a whole typed field.
type passage struct {
	field, text string
	file        *source // nil if it was typed
	start       int     // of the string in the file
}

// fault returns an error at a byte of the passage.
func (p passage) fault(offset int, format string, args ...any) error {
	message := fmt.Sprintf(format, args...)
	if p.file == nil {
		return (&source{text: p.text}).fault(offset, p.field, message)
	}
	return p.file.fault(document.Locate(p.file.text, p.start, offset), p.field, message)
}

// locate places an error that came from reading the passage's text. It keeps nil.
func (p passage) locate(err error) error {
	if placed, ok := errors.AsType[*expr.Error](err); ok {
		return p.fault(placed.Offset, "%s", placed.Message)
	}
	return err
}
