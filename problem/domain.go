package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// The most Values and Choices of one variable.
const (
	maxValues  = 100_000
	maxChoices = 1000
)

// Domain says which values a variable takes, where bounds and a step cannot. The zero value adds nothing to those.
type Domain struct {
	// Log makes machines search the logarithm of a positive variable, which suits one that spans decades.
	// Without a start, it starts at the geometric middle of its bounds.
	Log bool
	// Values are the only ones that it may take, such as the sizes in a catalogue.
	Values []float64
	// Choices are labels that have no order. In a point the variable is the place of its label, from 1.
	// A program gets the label itself.
	Choices []string
}

// Label returns the label at a place, and false if the variable has no choices or none there.
func (d Domain) Label(place float64) (label string, found bool) {
	if !(place >= 1 && place <= float64(len(d.Choices))) || place != math.Floor(place) {
		return "", false
	}
	return d.Choices[int(place)-1], true
}

// Place is the reverse of [Domain.Label]. Letter case matters only where it tells two labels apart.
func (d Domain) Place(label string) (place float64, found bool) {
	label = strings.TrimSpace(label)
	i := slices.Index(d.Choices, label)
	if i < 0 {
		i = slices.IndexFunc(d.Choices, func(choice string) bool { return strings.EqualFold(choice, label) })
	}
	return float64(i + 1), i >= 0
}

// isListed reports whether the variable takes only what a list has.
func (d Domain) isListed() bool { return d.Values != nil || d.Choices != nil }

// Domain returns that of variable i. Its Values are in rising order, and within the bounds.
func (s *Space) Domain(i int) Domain { return domainAt(s.Domains, i) }

func domainAt(domains []Domain, i int) Domain {
	if i >= len(domains) {
		return Domain{}
	}
	return domains[i]
}

// HasChoices reports whether any variable has labels.
func (s *Space) HasChoices() bool {
	return slices.ContainsFunc(s.Domains, func(d Domain) bool { return d.Choices != nil })
}

// isDiscrete reports whether variable i cannot move by an arbitrarily small amount.
func (s *Space) isDiscrete(i int) bool { return s.Step[i] > 0 || s.Domain(i).Values != nil }

// narrow checks the domain of variable i, and narrows its bounds and its step to suit.
func (s *Space) narrow(i int) error {
	switch d := s.Domain(i); {
	case d.Values != nil && d.Choices != nil:
		return errors.New("give values or choices, not both")
	case d.Choices != nil:
		return s.narrowToChoices(i)
	case d.Values != nil:
		return s.narrowToValues(i)
	case d.Log && (finite(s.Lower[i]) && s.Lower[i] <= 0 || s.Upper[i] <= 0):
		return errors.New("on a log scale the bounds must be above 0")
	}
	return nil
}

func (s *Space) narrowToChoices(i int) error {
	d := s.Domains[i]
	switch {
	case len(d.Choices) == 0 || len(d.Choices) > maxChoices:
		return fmt.Errorf("choices needs from 1 to %d labels, not %d", maxChoices, len(d.Choices))
	case d.Log || s.Step[i] != 0 && s.Step[i] != 1:
		return errors.New("choices have no order, so they take no scale and no step")
	}
	for k, label := range d.Choices {
		if label == "" || label != strings.TrimSpace(label) || strings.ContainsFunc(label, unicode.IsControl) {
			return fmt.Errorf("the label %s must be one line of text, with no space at its ends", spelling.Quote(label))
		}
		if slices.Contains(d.Choices[:k], label) {
			return fmt.Errorf("the label %s is given twice", spelling.Quote(label))
		}
	}
	s.Lower[i] = max(s.Lower[i], 1)
	s.Upper[i] = min(s.Upper[i], float64(len(d.Choices)))
	s.Step[i] = 1
	return nil
}

func (s *Space) narrowToValues(i int) error {
	values := s.Domains[i].Values
	switch {
	case len(values) == 0 || len(values) > maxValues:
		return fmt.Errorf("values needs from 1 to %d numbers, not %d", maxValues, len(values))
	case slices.ContainsFunc(values, func(v float64) bool { return !finite(v) }):
		return errors.New("each of its values must be a finite number")
	case s.Step[i] != 0:
		return errors.New("give values or a step, not both")
	}
	values = slices.Compact(slices.Sorted(slices.Values(values)))
	values = slices.DeleteFunc(values, func(v float64) bool { return v < s.Lower[i] || v > s.Upper[i] })
	if len(values) == 0 {
		return fmt.Errorf("none of its values lies between the bounds %v and %v", s.Lower[i], s.Upper[i])
	}
	s.Domains[i].Values = values
	s.Lower[i] = values[0]
	s.Upper[i] = values[len(values)-1]
	return nil
}

// middle returns the start of variable i when none is given.
func (s *Space) middle(i int) float64 {
	lower := s.Lower[i]
	upper := s.Upper[i]
	switch d := s.Domain(i); {
	case d.Choices != nil:
		return lower
	case d.Values != nil:
		return d.Values[(len(d.Values)-1)/2]
	case d.Log && finite(lower) && finite(upper):
		return tidy(math.Sqrt(lower) * math.Sqrt(upper))
	case d.Log:
		return 1
	case finite(lower) && finite(upper):
		return lower/2 + upper/2
	}
	return 0
}

// nearest returns the nearest of some values, which are in rising order.
func nearest(values []float64, v float64) float64 {
	k, _ := slices.BinarySearch(values, v)
	if k == len(values) || k > 0 && v-values[k-1] < values[k]-v {
		k--
	}
	return values[k]
}

// tidy drops the digits that are rounding errors, so that the middle of 1e-6 and 1 is 0.001.
func tidy(v float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 13, 64), 64) // it was a finite number
	return rounded
}
