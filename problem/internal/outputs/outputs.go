// Package outputs converts between a program's outputs as a file declares them, such as sag[40], and the name of each
// number: sag[1] to sag[40].
package outputs

import (
	"strconv"
	"strings"
)

// MaxNumbers is the most numbers that a program's outputs may have together.
const MaxNumbers = 100_000

// Output is one number, or a list of them.
type Output struct {
	Name   string
	Count  int
	IsList bool
}

// String returns the output as a file declares it.
func (o Output) String() string {
	if o.IsList {
		return element(o.Name, o.Count)
	}
	return o.Name
}

// Names returns the name of each of the output's numbers.
func (o Output) Names() []string {
	if !o.IsList {
		return []string{o.Name}
	}
	names := make([]string, o.Count)
	for i := range names {
		names[i] = element(o.Name, i+1)
	}
	return names
}

func element(name string, index int) string { return name + "[" + strconv.Itoa(index) + "]" }

// Group returns the outputs whose numbers have these names.
func Group(names []string) (grouped []Output) {
	for _, name := range names {
		last := len(grouped) - 1
		if last >= 0 && grouped[last].IsList && name == element(grouped[last].Name, grouped[last].Count+1) {
			grouped[last].Count++
			continue
		}
		stem, isList := strings.CutSuffix(name, "[1]")
		grouped = append(grouped, Output{Name: stem, Count: 1, IsList: isList})
	}
	return grouped
}
