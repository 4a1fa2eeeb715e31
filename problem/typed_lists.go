package problem

import (
	"slices"

	"github.com/fsmrun/fsmrun/problem/internal/lists"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// Override replaces the start and the bounds with lists as in [Typed], where those are not blank. A list with names
// changes only the variables that it names. New bounds drop Best. After an error the problem is as it was.
func (p *Problem) Override(start, lower, upper string) error {
	given, err := parseLists(withPlaces(start, p.domainNamed), withPlaces(lower, p.domainNamed), withPlaces(upper, p.domainNamed))
	if err != nil || given.count()+len(given.names()) == 0 {
		return err
	}
	changed := *p
	n, err := p.dimension()
	if err != nil {
		return err
	}
	if len(p.Names) == 0 {
		changed.Names = numberedNames(n)
	}
	for _, c := range changed.columns() {
		*c.values = slices.Clone(*c.values)
	}
	if err := given.apply(&changed); err != nil {
		return err
	}
	if !slices.Equal(changed.Lower, p.Lower) || !slices.Equal(changed.Upper, p.Upper) {
		changed.Best = nil
	}
	*p = changed
	return nil
}

type typedList struct {
	passage
	items []lists.Item
}

func (l typedList) named() bool { return len(l.items) > 0 && l.items[0].Name != "" }

// typedLists are in the order of columnKeys.
type typedLists []typedList

func parseLists(texts ...string) (typedLists, error) {
	given := make(typedLists, len(texts))
	for i, text := range texts {
		l := &given[i]
		l.passage = passage{field: columnKeys[i], text: text}
		if len(text) > maxFileBytes {
			return nil, l.fault(0, "the list is too long: the limit is %d MiB", maxFileBytes>>20)
		}
		var err error
		if l.items, err = lists.Parse(text); err != nil {
			return nil, l.locate(err)
		}
	}
	return given, nil
}

// names returns each name in the lists once. Where the start has names, those are all.
func (given typedLists) names() (names []string) {
	if given[0].named() {
		given = given[:1]
	}
	seen := map[string]bool{"": true}
	for _, l := range given {
		for _, item := range l.items {
			if !seen[item.Name] {
				names = append(names, item.Name)
				seen[item.Name] = true
			}
		}
	}
	return names
}

// count returns the length of the first list without names that has several values, else 1 if any has one, else 0.
func (given typedLists) count() (length int) {
	for _, l := range given {
		if !l.named() && length <= 1 {
			length = max(length, len(l.items))
		}
	}
	return length
}

// apply writes the lists into a problem that has its Names.
func (given typedLists) apply(p *Problem) error {
	for i, l := range given {
		if err := l.apply(p.columns()[i], p.Names, p.Domains); err != nil {
			return err
		}
	}
	if fault := p.settleVariables(); fault != nil {
		if fault.key == "lower" && len(given[1].items) == 0 {
			fault.key = "upper"
		}
		return &Error{Field: fault.key, Message: fault.message}
	}
	return nil
}

func (l typedList) apply(c column, names []string, domains []Domain) error {
	switch {
	case len(l.items) == 0:
	case l.named():
		return l.applyByName(c, names)
	case len(l.items) == 1 || len(l.items) == len(names):
		for i := range names {
			if len(l.items) == len(names) || !domainAt(domains, i).isListed() { // one number for all is not meant for a list
				c.set(i, l.items[min(i, len(l.items)-1)].Value)
			}
		}
	default:
		return l.fault(l.items[min(len(names), len(l.items)-1)].Offset, "the list has %s, but the problem has %s: %s",
			spelling.Count(len(l.items), "value"), spelling.Count(len(names), "variable"), spelling.List(names))
	}
	return nil
}

func (l typedList) applyByName(c column, names []string) error {
	indices := make(map[string]int, len(names))
	done := make([]bool, len(names))
	for i, name := range names {
		indices[name] = i
	}
	for _, item := range l.items {
		i, known := indices[item.Name]
		if !known {
			return l.fault(item.Offset, "there is no variable %s; the variables are %s", spelling.Quote(item.Name), spelling.List(names))
		}
		if done[i] {
			return l.fault(item.Offset, "%s is given twice", spelling.Quote(item.Name))
		}
		done[i] = true
		c.set(i, item.Value)
	}
	return nil
}
