package problem

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

var (
	columnKeys       = []string{"start", "lower", "upper", "step"}
	tooManyVariables = fmt.Sprintf("too many variables: the limit is %d", maxVariables)
)

// column is one of a problem's lists that have a number for each variable.
type column struct {
	key    string
	values *[]float64
	unset  float64
	n      int
}

// columns are in the order of columnKeys. A start that is not set is NaN until settleVariables.
func (p *Problem) columns() []column {
	n := len(p.Names)
	return []column{
		{"start", &p.Start, math.NaN(), n}, {"lower", &p.Lower, math.Inf(-1), n},
		{"upper", &p.Upper, math.Inf(1), n}, {"step", &p.Step, 0, n},
	}
}

func (c column) set(i int, value float64) {
	if len(*c.values) == 0 {
		*c.values = filled(nil, c.n, c.unset)
	}
	(*c.values)[i] = value
}

func numberedNames(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = "x" + strconv.Itoa(i+1)
	}
	return names
}

// variableFault is what is wrong with one variable, and the key that is most to blame.
type variableFault struct {
	index        int
	key, message string
}

// settleVariables checks each variable of a problem that has its Names, and gives a start to those that lack one
// where others have it.
func (p *Problem) settleVariables() *variableFault {
	n := len(p.Names)
	s := Space{
		Start: make([]float64, n), Step: filled(p.Step, n, 0),
		Lower: filled(p.Lower, n, math.Inf(-1)), Upper: filled(p.Upper, n, math.Inf(1)), Domains: slices.Clone(p.Domains),
	}
	for i, name := range p.Names {
		given := len(p.Start) > 0 && !math.IsNaN(p.Start[i])
		if given {
			s.Start[i] = p.Start[i]
		}
		if err := s.settle(i, given); err != nil {
			return &variableFault{i, s.blame(i), fmt.Sprintf("variable %s: %v", name, err)}
		}
		if len(p.Start) > 0 && !given {
			p.Start[i] = s.Start[i]
		}
	}
	return nil
}

// blame returns a key that was given and has a part in the fault of variable i.
func (s *Space) blame(i int) string {
	switch {
	case math.IsInf(s.Upper[i], -1):
		return "upper"
	case s.Lower[i] > s.Upper[i] || math.IsInf(s.Lower[i], 1):
		return "lower"
	case !finite(s.Start[i]):
		return "start"
	}
	return "step"
}

func hasNumberedNames(names []string) bool { return slices.Equal(names, numberedNames(len(names))) }
