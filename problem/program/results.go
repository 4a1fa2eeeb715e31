package program

import (
	"fmt"
	"sync"

	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// precedents remembers how each output was first read. A program that later answers in another way, with an error's
// number for its last line or with ms in place of s, would otherwise give a wrong value unnoticed.
type precedents struct {
	mutex sync.Mutex
	first map[string]reading
}

// store checks the results of one evaluation, and puts their numbers in their places.
func (r *runner) store(results []result, values []float64) (fault string) {
	for _, found := range results {
		switch {
		case found.fault != "":
			return fmt.Sprintf("the value of %s cannot be read: %s", found.Name, found.fault)
		case len(found.values) != found.Count:
			return fmt.Sprintf("%s has %s, not %d", found.Name, countOrMore(found), found.Count)
		}
		copy(values[found.first:], found.values)
	}
	r.precedents.mutex.Lock()
	defer r.precedents.mutex.Unlock()
	for _, found := range results {
		first, known := r.precedents.first[found.Name]
		switch {
		case !known:
			found.values = nil
			r.precedents.first[found.Name] = found.reading
			if found.guessed && found.source != lastLine && r.report == nil {
				r.note(fmt.Sprintf("nothing that the program prints is labelled %s, so it is read from %s", found.Name, found.source))
			}
		case found.guessed && found.source != first.source:
			return fmt.Sprintf("%s would be read from %s, and until now it was read from %s", found.Name, found.source, first.source)
		case rescaled(found.unit, first.unit):
			return fmt.Sprintf("%s is in %s, and until now it was in %s; units are not converted", found.Name, found.unit, first.unit)
		}
	}
	return ""
}

func countOrMore(found result) string {
	if len(found.values) > found.Count {
		return "more numbers"
	}
	return spelling.Count(len(found.values), "number")
}
