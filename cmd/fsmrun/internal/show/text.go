// Package show formats text and numbers for a terminal.
package show

import (
	"strconv"
	"strings"
	"unicode"
)

// Line makes users' text safe to print on one line: control characters are spelt out, not obeyed.
func Line(text string) string { return escape(text, "") }

// Lines is [Line] for text that may have several lines and tabs.
func Lines(text string) string { return escape(text, "\n\t") }

func escape(text, kept string) string {
	var out strings.Builder
	for _, r := range text {
		if (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) && !strings.ContainsRune(kept, r) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// Number writes a number with at most that many significant digits.
func Number(value float64, digits int) string { return strconv.FormatFloat(value, 'g', digits, 64) }

// Count writes a count with its noun, which takes an s unless the count is 1.
func Count(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return strconv.Itoa(count) + " " + noun
}
