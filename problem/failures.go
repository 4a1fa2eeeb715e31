package problem

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// maxReasons is the most reasons that are told apart. The rest are counted together.
const maxReasons = 100

// FailureReason is why some evaluations had no value.
type FailureReason struct {
	Reason string // in the words of the first of them
	Count  int
}

// failureTally counts failures by their reason.
type failureTally struct {
	reasons []FailureReason
	places  map[string]int // by the reason without its particulars
}

// particulars are the numbers that differ from one point to the next, unlike an exit status or an error code.
var particulars = regexp.MustCompile(`-?(\d*\.\d+|\d{4,})([eE][-+]?\d+)?|-?\d+[eE][-+]?\d+`)

func (t *failureTally) add(failure error) {
	reason := summary(failure.Error())
	place, seen := t.places[reason]
	if !seen {
		place = t.placeFor(reason)
	}
	t.reasons[place].Count++
}

func (t *failureTally) placeFor(reason string) int {
	key := particulars.ReplaceAllString(reason, "#")
	if _, seen := t.places[key]; !seen && len(t.reasons) >= maxReasons {
		key = "other reasons"
		reason = key
	}
	if t.places == nil {
		t.places = map[string]int{}
	}
	if _, seen := t.places[key]; !seen {
		t.places[key] = len(t.reasons)
		t.reasons = append(t.reasons, FailureReason{Reason: reason})
	}
	return t.places[key]
}

// summary returns the first line of a failure. If that is a program's report, it adds the last line of standard error.
func summary(text string) string {
	first, details, _ := strings.Cut(text, "\n")
	_, complaints, found := strings.Cut(details, "\n  stderr:")
	if !found {
		return first
	}
	complaints = strings.TrimSpace(nextItem.Split(complaints, 2)[0])
	return first + ": " + strings.TrimSpace(complaints[strings.LastIndexByte(complaints, '\n')+1:])
}

// nextItem finds where another labelled part of a program's report begins.
var nextItem = regexp.MustCompile(`\n  \S`)

func (t *failureTally) commonestFirst() []FailureReason {
	reasons := slices.Clone(t.reasons)
	slices.SortStableFunc(reasons, func(a, b FailureReason) int { return cmp.Compare(b.Count, a.Count) })
	return reasons
}
