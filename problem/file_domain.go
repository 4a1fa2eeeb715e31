package problem

import (
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/problem/internal/document"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

var domainKeys = []string{"scale", "values", "choices"}

// readDomain reads the keys of variable i that say which values it takes.
func (r *fileReader) readDomain(i int, name string, keys map[string]*document.Value) {
	var d Domain
	if v := keys["scale"]; v != nil {
		word := plainKey(r.string(v, name+".scale"))
		d.Log = isLogWord(word)
		if !d.Log && word != "linear" {
			r.fail(v, name+".scale", `scale must be "log" or "linear", not %s`, spelling.Quote(word))
		}
	}
	if v := keys["values"]; v != nil {
		if slices.ContainsFunc(itemsOf(v), func(item *document.Value) bool { return item.Kind == document.Text && !isNumber(item) }) {
			r.fail(v, name+".values", "values are numbers; for labels, write choices")
		}
		d.Values = append([]float64{}, r.numbers(v, name+".values")...)
	}
	if v := keys["choices"]; v != nil {
		d.Choices = []string{}
		for _, item := range itemsOf(v) {
			d.Choices = append(d.Choices, strings.TrimSpace(r.string(item, name+".choices")))
		}
	}
	r.problem.setDomain(i, d)
}

func isLogWord(word string) bool {
	return slices.Contains([]string{"log", "log10", "logarithmic"}, strings.ToLower(word))
}

// setDomain is for a problem that has its Names. A listed variable drops the bounds and the step that were meant for all.
func (p *Problem) setDomain(i int, d Domain) {
	if !d.Log && !d.isListed() {
		return
	}
	if p.Domains == nil {
		p.Domains = make([]Domain, len(p.Names))
	}
	p.Domains[i] = d
	for _, c := range p.columns() {
		if d.isListed() && len(*c.values) > 0 {
			c.set(i, c.unset)
		}
	}
}

// place reads a number, or for a variable that has choices, one of its labels.
func (r *fileReader) place(v *document.Value, field string, d Domain) float64 {
	if d.Choices == nil {
		return r.number(v, field)
	}
	label := r.string(v, field)
	if place, found := d.Place(label); found {
		return place
	}
	if _, isPlace := d.Label(v.Number); v.Kind != document.Number || !isPlace {
		r.fail(v, field, "%s is not among the choices %s", spelling.Quote(label), spelling.List(d.Choices))
	}
	return v.Number
}

// pairs returns the keys that state the domain in a problem file.
func (d Domain) pairs() (pairs []string) {
	if d.Log {
		pairs = append(pairs, ` scale = "log"`)
	}
	if d.Values != nil {
		pairs = append(pairs, " values = "+bracketed(d.Values, numeral))
	}
	if d.Choices != nil {
		pairs = append(pairs, " choices = "+bracketed(d.Choices, quoted))
	}
	return pairs
}
