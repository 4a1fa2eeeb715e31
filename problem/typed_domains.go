package problem

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/problem/internal/lists"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// typedDomain is one of [Typed.Domains].
type typedDomain struct {
	passage
	name string
	Domain
}

func parseDomains(texts []string) (domains []typedDomain, err error) {
	for _, f := range typedFormulas("domains", texts) {
		name, list, found := strings.Cut(strings.Replace(f.text, ":", "=", 1), "=")
		if !found || isBlank(list) {
			return nil, f.fault(0, "write NAME = log, NAME = 4, 6.5, 8 for values, or NAME = steel, brass for choices")
		}
		domains = append(domains, typedDomain{f.passage, strings.TrimSpace(name), domainOf(f.text[len(name)+1:])})
	}
	return domains, nil
}

// domainOf reads "log", a list of numbers, or else a list of labels.
func domainOf(list string) (d Domain) {
	list = strings.Trim(list, " \t[]{}")
	if isLogWord(strings.Trim(list, `"'`)) {
		return Domain{Log: true}
	}
	if items, err := lists.Parse(list); err == nil {
		d.Values = []float64{}
		for _, item := range items {
			d.Values = append(d.Values, item.Value)
		}
		return d
	}
	for label := range strings.SplitSeq(list, ",") {
		d.Choices = append(d.Choices, strings.Trim(label, " \t\"'"))
	}
	return d
}

func applyDomains(p *Problem, domains []typedDomain) error {
	for _, d := range domains {
		i := slices.Index(p.Names, d.name)
		if i < 0 {
			return d.fault(0, "there is no variable %s; the variables are %s", spelling.Quote(d.name), spelling.List(p.Names))
		}
		p.setDomain(i, d.Domain)
	}
	return nil
}

// withPlaces rewrites each "material=steel" in a typed list with the place of that label.
func withPlaces(list string, domainOf func(name string) Domain) string {
	items := strings.Split(list, ",")
	for k, item := range items {
		name, label, _ := strings.Cut(item, "=")
		if place, found := domainOf(strings.TrimSpace(name)).Place(strings.Trim(label, " \t\"'")); found {
			items[k] = fmt.Sprint(name, "=", place)
		}
	}
	return strings.Join(items, ",")
}

// domainNamed returns the zero value if there is no such variable.
func (p *Problem) domainNamed(name string) Domain {
	if p.Domains == nil || !slices.Contains(p.Names, name) {
		return Domain{}
	}
	return domainAt(p.Domains, slices.Index(p.Names, name))
}
