package diagrams

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// The most letters of a name and of a doc that are drawn.
const (
	longestName = 100
	longestDoc  = 400
)

// clean replaces what XML cannot hold and cuts the text to a length, with one space between words.
func clean(text string, longest int) string {
	letters := []rune(strings.Join(strings.Fields(text), " "))
	if len(letters) > longest {
		letters = append(letters[:longest], '…')
	}
	for i, r := range letters {
		if !unicode.IsGraphic(r) {
			letters[i] = unicode.ReplacementChar
		}
	}
	return string(letters)
}

// shorten cleans a name. Graphviz refuses an empty one.
func shorten(name string) string {
	name = clean(name, longestName)
	if name != "" {
		return name
	}
	return string(unicode.ReplacementChar)
}

func joinWords(a, b string) string { return strings.TrimSpace(a + " " + b) }

func wordsOf(doc string) []string { return strings.Fields(clean(doc, longestDoc)) }

// wrap breaks text into as few lines of that many letters as it can, and makes them even.
func wrap(text string, letters int) []string {
	words := wordsOf(text)
	lines := fill(words, letters)
	for ; letters > 1 && len(lines) > 1; letters-- {
		narrower := fill(words, letters-1)
		if len(narrower) > len(lines) {
			break
		}
		lines = narrower
	}
	return lines
}

// nameLines breaks a long name after its underscores.
func nameLines(name string) (lines []string) {
	const letters = 8
	for part := range strings.SplitAfterSeq(name, "_") {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+part) <= letters {
			lines[last] += part
		} else if part != "" {
			lines = append(lines, part)
		}
	}
	return lines
}

func fill(words []string, letters int) (lines []string) {
	for _, word := range words {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+word) < letters {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// textWidth estimates a line of Helvetica in points. It counts in whole hundredths of the size, so that every
// processor writes the same DOT.
func textWidth(line string, size int) int {
	hundredths := 0
	for _, r := range line {
		switch {
		case strings.ContainsRune(" fijlrtI.,:;'!()-", r):
			hundredths += 29
		case strings.ContainsRune("mwMW", r):
			hundredths += 85
		case r > unicode.MaxLatin1:
			hundredths += 100
		case unicode.IsUpper(r):
			hundredths += 70
		default:
			hundredths += 55
		}
	}
	return hundredths * size / 100
}
