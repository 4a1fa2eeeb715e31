// Package spelling words the parts of a message that repeat or correct what a user typed.
package spelling

import (
	"strconv"
	"strings"
	"unicode"
)

const (
	longestQuote = 60 // in characters; longer words are cut, and get no suggestion
	longestList  = 12
)

// Quote returns text in quotes, cut to a length that fits a message.
func Quote(text string) string {
	count := 0
	for offset := range text {
		count++
		if count > longestQuote {
			return strconv.Quote(text[:offset] + "…")
		}
	}
	return strconv.Quote(text)
}

// List joins names with commas, and leaves out the middle of a long list.
func List(names []string) string {
	if len(names) > longestList {
		return strings.Join(names[:3], ", ") + ", …, " + names[len(names)-1]
	}
	return strings.Join(names, ", ")
}

// Count returns "1 value" or "2 values".
func Count(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return strconv.Itoa(count) + " " + noun
}

// Printable replaces each character that could move a terminal's cursor or reorder a line with a space.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			return ' '
		}
		return r
	}, text)
}

// Hint returns `; did you mean "word"?` for the first of the known words nearest to typed, or "" if none is near.
func Hint(typed string, known []string) string {
	word := []rune(strings.ToLower(typed))
	if len(word) > longestQuote {
		return ""
	}
	nearest := ""
	least := 1 + min(2, (len(word)+1)/3)
	for _, candidate := range known {
		other := []rune(strings.ToLower(candidate))
		if max(len(other)-len(word), len(word)-len(other)) >= least {
			continue
		}
		if edits := distance(word, other); edits < least {
			nearest = candidate
			least = edits
		}
	}
	if nearest == "" {
		return ""
	}
	return "; did you mean " + Quote(nearest) + "?"
}

// distance counts the insertions, deletions, replacements and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	older := make([]int, len(b)+1)
	old := make([]int, len(b)+1)
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			replace := old[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
