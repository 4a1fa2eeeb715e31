package engine

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// automatic is the value of a parameter that the machine works out for itself.
const automatic = "auto"

// Parameter declares one setting of a machine. Make it with [Real], [Whole] or [Choice].
type Parameter struct {
	Name    string   `json:"name"`
	Default string   `json:"default"` // in JSON, a number where it is one
	Doc     string   `json:"doc"`
	Aliases []string `json:"aliases,omitempty"` // the publication's symbols
	Range   string   `json:"range"`             // what is allowed, in words
	Choices []string `json:"choices,omitempty"`
	// Labels gives the usual name of each choice that has [Parameter.Synonyms]. It may be typed in the choice's place.
	Labels map[string]string `json:"labels,omitempty"`

	whole        bool
	lower, upper limit
	synonyms     map[string]string
}

type limit struct {
	value        float64
	set, allowed bool // allowed says that the value itself is in range
}

// Real declares a parameter that is a finite number.
func Real(name string, value float64, doc string) Parameter {
	return Parameter{Name: name, Default: strconv.FormatFloat(value, 'g', -1, 64), Doc: doc}.described()
}

// Whole declares a parameter that is a whole number.
func Whole(name string, value int, doc string) Parameter {
	return Parameter{Name: name, Default: strconv.Itoa(value), Doc: doc, whole: true}.described()
}

// Choice declares a parameter that is one of some lower-case words. The first is the default.
func Choice(name, doc, first string, others ...string) Parameter {
	return Parameter{Name: name, Default: first, Doc: doc, Choices: append([]string{first}, others...)}.described()
}

// Alias adds other names for the parameter.
func (p Parameter) Alias(names ...string) Parameter {
	p.Aliases = slices.Concat(p.Aliases, names)
	return p
}

// Synonyms adds other names for one of the choices. Lists show the first beside it.
func (p Parameter) Synonyms(choice string, names ...string) Parameter {
	synonyms := map[string]string{}
	maps.Copy(synonyms, p.synonyms)
	for _, name := range names {
		synonyms[fold(name)] = choice
	}
	p.synonyms = synonyms
	if len(names) > 0 {
		labels := map[string]string{choice: names[0]}
		maps.Copy(labels, p.Labels)
		p.Labels = labels
	}
	return p.described()
}

// Automatic makes "auto" the default, which leaves the value to the machine: see [Settings.IsAutomatic].
func (p Parameter) Automatic() Parameter {
	p.Default = automatic
	return p.described()
}

// Above allows only numbers greater than value.
func (p Parameter) Above(value float64) Parameter {
	p.lower = limit{value, true, false}
	return p.described()
}

// AtLeast allows only numbers from value up.
func (p Parameter) AtLeast(value float64) Parameter {
	p.lower = limit{value, true, true}
	return p.described()
}

// Below allows only numbers less than value.
func (p Parameter) Below(value float64) Parameter {
	p.upper = limit{value, true, false}
	return p.described()
}

// AtMost allows only numbers up to value. AtMost(math.Inf(1)) allows infinity.
func (p Parameter) AtMost(value float64) Parameter {
	p.upper = limit{value, true, true}
	return p.described()
}

func (p Parameter) described() Parameter {
	var limits []string
	for _, end := range []struct {
		limit
		strict, loose string
	}{{p.lower, "above", "from"}, {p.upper, "below", "up to"}} {
		if end.set && end.allowed {
			limits = append(limits, end.loose+" "+Number("", end.value).String())
		} else if end.set {
			limits = append(limits, end.strict+" "+Number("", end.value).String())
		}
	}
	switch {
	case p.Choices != nil:
		p.Range = "one of " + strings.Join(p.labelledChoices(), ", ")
	case p.whole:
		p.Range = strings.TrimSpace("a whole number " + strings.Join(limits, ", "))
	default:
		p.Range = strings.TrimSpace("a number " + strings.Join(limits, ", "))
	}
	if p.Default == automatic && p.Choices == nil {
		p.Range += ", or " + automatic
	}
	return p
}

func (p Parameter) labelledChoices() []string {
	choices := slices.Clone(p.Choices)
	for i, choice := range choices {
		if label := p.Labels[choice]; label != "" {
			choices[i] += " (" + label + ")"
		}
	}
	return choices
}

func (p Parameter) names() []string { return append([]string{p.Name}, p.Aliases...) }

// fold makes names compare without regard to case, or to which of - and _ joins their words.
func fold(name string) string {
	return strings.ReplaceAll(strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "-", "_"), " ", "_")
}

// parse checks a value as a user typed it.
func (p Parameter) parse(text string) (Var, error) {
	word := fold(text)
	if word == automatic && p.Default == automatic {
		return Text(p.Name, automatic), nil
	}
	if choice, ok := p.synonyms[word]; ok {
		return Text(p.Name, choice), nil
	}
	if i := slices.IndexFunc(p.Choices, func(choice string) bool { return fold(choice) == word }); i >= 0 {
		return Text(p.Name, p.Choices[i]), nil
	}
	value, err := strconv.ParseFloat(strings.ReplaceAll(strings.TrimSpace(text), "−", "-"), 64)
	if err != nil || p.Choices != nil || !p.allows(value) {
		return Var{}, fmt.Errorf("%s must be %s, not %q", p.Name, p.Range, text)
	}
	return Number(p.Name, value), nil
}

func (p Parameter) allows(value float64) bool {
	atAllowedLimit := p.lower.allowed && value == p.lower.value || p.upper.allowed && value == p.upper.value
	inside := (!p.lower.set || value > p.lower.value) && (!p.upper.set || value < p.upper.value)
	if p.whole && (value != math.Trunc(value) || math.Abs(value) > 1<<53) {
		return false
	}
	return atAllowedLimit || inside && math.Abs(value) < math.Inf(1)
}
