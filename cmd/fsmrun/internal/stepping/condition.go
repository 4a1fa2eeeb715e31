package stepping

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/trace"
)

const longestCondition = 1000

// word matches a number, so that the e of 1e-3 is not taken for a name, or a reference with any ( after it.
var word = regexp.MustCompile(`[\d.]+(?:[eE][-+]?\d+)?|` + referencePattern + `(?:\s*\()?`)

var (
	keywords  = []string{"and", "or", "not"}
	constants = []string{"pi", "e", "inf"}
)

// condition is a formula whose names are looked up anew at each step.
type condition struct {
	formula    func(values []float64) float64
	references []Reference
}

// compile hands the formula's parser a plain name of the same length for each reference, so its carets stay in place.
func (s *Session) compile(text string) (c *condition, unseen []string, err error) {
	if len(text) > longestCondition {
		return nil, nil, fmt.Errorf("a condition may have at most %d characters", longestCondition)
	}
	c = new(condition)
	var names []string
	for _, written := range s.referencesIn(text) {
		reference, seen, err := s.Refer(written)
		if err == nil {
			err = s.checkNumeric(reference)
		}
		if err != nil {
			return nil, nil, err
		}
		if !seen {
			unseen = append(unseen, reference.name)
		}
		names = append(names, plainName(written))
		c.references = append(c.references, reference)
	}
	plain := word.ReplaceAllStringFunc(text, func(written string) string {
		if slices.Contains(names, plainName(written)) {
			return plainName(written)
		}
		return written
	})
	if c.formula, err = problem.Formula(plain, names); err != nil {
		return nil, nil, errors.New(strings.ReplaceAll(err.Error(), plain, text))
	}
	return c, unseen, nil
}

// referencesIn returns each word of a formula that is no number, function, keyword or constant, once.
func (s *Session) referencesIn(text string) (references []string) {
	known, _ := s.Variables()
	for _, written := range word.FindAllString(text, -1) {
		lower := strings.ToLower(written)
		switch {
		case strings.ContainsAny(written[:1], "0123456789."), strings.HasSuffix(written, "("):
		case slices.Contains(keywords, lower), slices.Contains(references, written):
		case slices.Contains(constants, lower) && !slices.Contains(known, written):
		default:
			references = append(references, written)
		}
	}
	return references
}

func plainName(reference string) string {
	return strings.Map(func(r rune) rune {
		if r == '.' || r == '[' || r == ']' || unicode.IsSpace(r) {
			return '_'
		}
		return r
	}, reference)
}

// checkNumeric refuses a reference whose value, where one is at hand, could never be compared.
func (s *Session) checkNumeric(r Reference) error {
	whole, err := s.sample(r.name)
	value := whole
	for _, selector := range r.selectors {
		value = part(value, selector)
	}
	switch value.Kind {
	case engine.KindList, engine.KindSeries:
		return fmt.Errorf("%s is a list; compare one element, such as %s[1]", r, r)
	case engine.KindTable:
		return fmt.Errorf("%s is a table; compare one element, such as %s[1][1]", r, r)
	case engine.KindGroup:
		return fmt.Errorf("%s is a group of %s; compare one of them, as %s.NAME", r, strings.Join(namesOf(value.Items), ", "), r)
	case engine.KindText:
		return fmt.Errorf("%s is text, and a condition compares only numbers", r)
	}
	if whole.Kind == engine.KindNumber && len(r.selectors) > 0 {
		return fmt.Errorf("%s is one number, so there is no %s", r.name, r)
	}
	return err
}

// sample returns a value that the variable has here, at the end of the log or at the start of the run.
func (s *Session) sample(name string) (engine.Var, error) {
	last, err := s.log.At(s.log.Len())
	if err != nil {
		return engine.Var{}, err
	}
	for _, step := range []trace.Step{s.Cursor(), last} {
		if value, err := lookUp(step, name); err != nil || value.Kind != engine.KindNull {
			return value, err
		}
	}
	if s.live != nil {
		return s.live.atStart.Get(name), nil
	}
	return engine.Null(name), nil
}

// holds is false at a step where any of the formula's names has no number.
func (c *condition) holds(step trace.Step) (bool, error) {
	values := make([]float64, len(c.references))
	for i, reference := range c.references {
		value, err := reference.Value(step)
		if err != nil || value.Kind != engine.KindNumber && value.Kind != engine.KindFlag {
			return false, err
		}
		values[i] = value.Number
	}
	result := c.formula(values)
	return result != 0 && !math.IsNaN(result), nil
}
