package program

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/problem"
)

const (
	// A deck of more lines is shown only where it has marks, and there on so many lines at most.
	longestShownDeck = 40
	longestShownList = 8
)

// items writes lines under headings, indented as in the message of a failure.
type items struct{ strings.Builder }

func (w *items) add(heading string, lines ...string) {
	for _, line := range lines {
		fmt.Fprintf(w, "\n  %-9s %s", heading, spellControls(shorten(line, longestText)))
		heading = ""
	}
}

// describe tells all about one evaluation, for somebody who is setting the program up.
func (r *runner) describe(e *evaluation, kept string) string {
	var w items
	w.add("command:", quoted(e.command))
	w.add("point:", strings.Join(e.point.assignments(), ", "))
	if kept != "" {
		w.add("folder:", kept)
	}
	for i, filled := range e.decks {
		w.add("deck:", r.furnishing.templates[i].name)
		w.add("", r.furnishing.templates[i].excerpt(filled)...)
	}
	w.add("output:", e.process.printedLines()...)
	w.add("stderr:", e.process.complaints.lines()...)
	results := slices.SortedFunc(slices.Values(e.results), func(a, b result) int { return a.first - b.first })
	heading := "read:"
	for _, found := range results {
		if found.fault == "" {
			w.add(heading, found.String())
			heading = ""
		}
	}
	return strings.TrimPrefix(w.String(), "\n") + "\n"
}

// excerpt numbers the deck's lines, and points out those that were filled in.
func (t template) excerpt(filled []byte) (shown []string) {
	marked := map[int]bool{}
	for _, mark := range t.Marks {
		marked[mark.Line] = true
	}
	lines := strings.Split(strings.TrimSuffix(problem.DecodeText(filled), "\n"), "\n")
	for i, line := range lines {
		pointer := " "
		if marked[i+1] {
			pointer = ">"
		}
		if len(shown) < longestShownDeck && (marked[i+1] || len(lines) <= longestShownDeck) {
			shown = append(shown, fmt.Sprintf("%s%4d  %s", pointer, i+1, strings.ReplaceAll(line, "\t", "  ")))
		}
	}
	if len(shown) < len(lines) {
		shown = append(shown, fmt.Sprintf("(and %d more lines)", len(lines)-len(shown)))
	}
	return shown
}

func (found result) String() string {
	var words []string
	for _, v := range found.values[:min(len(found.values), longestShownList)] {
		words = append(words, strconv.FormatFloat(v, 'g', -1, 64))
	}
	if len(found.values) > longestShownList {
		words = append(words, "…")
	}
	if found.unit != "" {
		words = append(words, found.unit)
	}
	return fmt.Sprintf("%v = %s, from %s in %v", found.Output, strings.Join(words, " "), found.source, source{file: found.File})
}
