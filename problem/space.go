package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A bound may miss a multiple of the step by rounding and still count as one: by gridSlack steps, and by
// roundingShare of its own size.
const (
	gridSlack     = 1e-9
	roundingShare = 0x1p-51
)

// Space is the variables of a problem with every default filled in. The bounds of a stepped variable are on its
// grid, and the start is a point that may be evaluated.
type Space struct {
	Names                     []string
	Start, Lower, Upper, Step []float64
	Domains                   []Domain // may be nil; see [Space.Domain]

	rounding []rounding // by the formats of a program's templates; nil for none
}

// Space checks the variables and fills in their defaults. The notes say where the start had to be moved, and
// which rows of a problem file's data are never read.
func (p *Problem) Space() (space Space, notes []string, err error) {
	n, err := p.dimension()
	if err != nil {
		return Space{}, nil, err
	}
	space = Space{
		Names: slices.Clone(p.Names), Start: filled(p.Start, n, 0), Step: filled(p.Step, n, 0),
		Lower: filled(p.Lower, n, math.Inf(-1)), Upper: filled(p.Upper, n, math.Inf(1)), Domains: slices.Clone(p.Domains),
	}
	if len(p.Names) == 0 {
		space.Names = numberedNames(n)
	}
	var moved []int
	for i := range n {
		if err := space.settle(i, len(p.Start) > 0); err != nil {
			return Space{}, nil, fmt.Errorf("variable %s: %w", space.Names[i], err)
		}
		if len(p.Start) > 0 && math.Abs(space.Start[i]-p.Start[i]) > gridSlack*space.Step[i] {
			moved = append(moved, i)
		}
	}
	if err := space.allowFor(p.Program); err != nil {
		return Space{}, nil, err
	}
	return space, append(space.notesOn(moved, p.Start), p.stated.notesOnData()...), nil
}

func (p *Problem) dimension() (int, error) {
	lists := []struct {
		name   string
		length int
	}{
		{"start", len(p.Start)}, {"names", len(p.Names)}, {"lower", len(p.Lower)}, {"upper", len(p.Upper)},
		{"step", len(p.Step)}, {"domains", len(p.Domains)},
	}
	n := 0
	from := ""
	for _, list := range lists {
		if n == 0 {
			n = list.length
			from = list.name
		} else if list.length != 0 && list.length != n {
			return 0, fmt.Errorf("%s has %d values, but %s has %d", list.name, list.length, from, n)
		}
	}
	if n == 0 {
		return 0, errors.New("the problem has no variables: give a start or bounds")
	}
	return n, nil
}

func filled(given []float64, n int, otherwise float64) []float64 {
	if len(given) > 0 {
		return slices.Clone(given)
	}
	return slices.Repeat([]float64{otherwise}, n)
}

// settle checks variable i, pulls its bounds in to its grid, and places its start.
func (s *Space) settle(i int, startGiven bool) error {
	if err := s.narrow(i); err != nil {
		return err
	}
	lower := s.Lower[i]
	upper := s.Upper[i]
	step := s.Step[i]
	switch {
	case !(lower < math.Inf(1)) || !(upper > math.Inf(-1)):
		return fmt.Errorf("no number lies between the bounds %v and %v", lower, upper)
	case lower > upper:
		return fmt.Errorf("the lower bound %v is above the upper bound %v", lower, upper)
	case !finite(step) || step < 0:
		return fmt.Errorf("the step must be 0 or a positive number, not %v", step)
	case !finite(s.Start[i]):
		return fmt.Errorf("the start must be a finite number, not %v", s.Start[i])
	}
	if !startGiven {
		s.Start[i] = s.middle(i)
	}
	if step > 0 {
		first := math.Ceil(inSteps(lower, step))
		last := math.Floor(inSteps(upper, step))
		if first > last {
			return fmt.Errorf("no multiple of the step %v lies between the bounds %v and %v", step, lower, upper)
		}
		if finite(first) {
			s.Lower[i] = min(max(multiple(first, step), lower), upper)
		}
		if finite(last) {
			s.Upper[i] = max(min(multiple(last, step), upper), s.Lower[i])
		}
	}
	s.Start[i] = s.place(i, s.Start[i])
	if d := s.Domain(i); d.Log && !d.isListed() && s.Start[i] <= 0 {
		return fmt.Errorf("on a log scale the start must be above 0, not %v", s.Start[i])
	}
	return nil
}

// inSteps returns value/step, as a whole number where it is one but for rounding.
func inSteps(value, step float64) float64 {
	count := value / step
	if whole := math.Round(count); math.Abs(count-whole) <= gridSlack+roundingShare*math.Abs(count) {
		return whole
	}
	return count
}

func (s *Space) notesOn(moved []int, given []float64) (notes []string) {
	const maxNotes = 3
	for _, i := range moved[:min(len(moved), maxNotes)] {
		why := "outside its bounds"
		if s.Domain(i).isListed() {
			why = "not in its list"
		} else if given[i] >= s.Lower[i] && given[i] <= s.Upper[i] {
			why = fmt.Sprintf("not a multiple of its step %v", s.Step[i])
		}
		notes = append(notes, fmt.Sprintf("the start %s = %v is %s; moved to %v", s.Names[i], given[i], why, s.Start[i]))
	}
	if len(moved) > maxNotes {
		notes = append(notes, fmt.Sprintf("the start of %d more variables was moved", len(moved)-maxNotes))
	}
	return notes
}

// Clip moves x to the nearest point of the box, and reports whether it had to. It leaves stepped variables off their grid.
func (s *Space) Clip(x []float64) (moved bool) {
	lower := s.Lower[:len(x)]
	upper := s.Upper[:len(x)]
	for i, v := range x {
		if v < lower[i] {
			x[i] = lower[i]
			moved = true
		} else if v > upper[i] {
			x[i] = upper[i]
			moved = true
		}
	}
	return moved
}

// Snap moves x to the nearest point of the box that is on the grid, which is the point that the gate would evaluate.
// It reports whether that point is finite.
func (s *Space) Snap(x []float64) (ok bool) {
	ok = true
	lower := s.Lower[:len(x)]
	upper := s.Upper[:len(x)]
	step := s.Step[:len(x)]
	for i, v := range x {
		if step[i] == 0 && lower[i] < v && v < upper[i] && v != 0 && s.Domains == nil {
			continue // as most values are in place, and so finite
		}
		x[i] = s.place(i, v)
		ok = ok && finite(x[i])
	}
	s.round(x)
	return ok
}

func (s *Space) place(i int, v float64) float64 {
	if step := s.Step[i]; step > 0 && math.Abs(v/step) < 1<<53 {
		v = multiple(math.Round(v/step), step)
	}
	if values := s.Domain(i).Values; values != nil && !math.IsNaN(v) {
		v = nearest(values, v)
	}
	if v < s.Lower[i] {
		v = s.Lower[i]
	} else if v > s.Upper[i] {
		v = s.Upper[i]
	}
	return v + 0 // turns -0 into 0, so that one point has one spelling
}

// multiple returns count·step as a user would write it: 3 × 0.1 is 0.3, not 0.30000000000000004.
func multiple(count, step float64) float64 {
	for scale := 1.0; scale <= 1e12; scale *= 10 {
		if digits := math.Round(step * scale); digits/scale == step && math.Abs(count*digits) < 1<<53 {
			return count * digits / scale
		}
	}
	return count * step
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
