package problem

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem/internal/document"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

func (r *fileReader) readVariables() {
	p := r.problem
	named := r.entries("variables")
	n := r.countVariables(named)
	if r.err != nil {
		return
	}
	p.Names = numberedNames(n)
	for _, c := range p.columns() {
		*c.values = r.perVariable(r.top[c.key], c.key, n)
	}
	seen := map[string]bool{}
	for i, v := range named {
		p.Names[i] = r.name(v.Key, v.KeyOffset)
		if seen[p.Names[i]] {
			r.failKey(v, "%s is given twice", spelling.Quote(v.Key))
		}
		seen[p.Names[i]] = true
		r.readVariable(i, v)
	}
	if r.err != nil {
		return
	}
	if fault := p.settleVariables(); fault != nil {
		r.fail(r.placeOf(fault, named), fault.key, "%s", fault.message)
	}
}

// readVariable reads "radius = { start = 1, lower = 0 }", or "radius = 1" for a start alone.
func (r *fileReader) readVariable(i int, v *document.Value) {
	keys := map[string]*document.Value{"start": v}
	switch {
	case v.Kind == document.Table:
		keys = r.table(v, slices.Concat(columnKeys, domainKeys))
	case !isNumber(v):
		r.fail(v, v.Key, "a variable has the form %s = { start = 1, lower = 0, upper = 5 }", v.Key)
	}
	r.readDomain(i, v.Key, keys)
	for _, c := range r.problem.columns() {
		if given := keys[c.key]; given != nil && r.err == nil {
			c.set(i, r.place(given, v.Key+"."+c.key, domainAt(r.problem.Domains, i)))
		}
	}
}

func (r *fileReader) placeOf(fault *variableFault, named []*document.Value) *document.Value {
	if len(named) > 0 {
		return &document.Value{Offset: named[fault.index].KeyOffset}
	}
	items := itemsOf(r.top[fault.key])
	return items[min(fault.index, len(items)-1)]
}

// countVariables goes by [variables], else n, else the first list, else the highest xk in the expressions.
func (r *fileReader) countVariables(named []*document.Value) int {
	n := float64(len(named))
	from := r.top["variables"]
	if v := r.top["n"]; v != nil {
		given := r.number(v, "n")
		if given < 1 || given != math.Floor(given) {
			r.fail(v, "n", "n must be a whole number, at least 1")
		} else if n > 0 && given != n {
			r.fail(v, "n", "n is %v, but [variables] has %v", given, n)
		}
		n = given
		from = v
	}
	for _, key := range columnKeys {
		if v := r.top[key]; n == 0 && v != nil && v.Kind == document.List {
			n = float64(len(v.Items))
			from = v
		}
	}
	if n > maxVariables {
		r.fail(from, from.Key, "%s", tooManyVariables)
	}
	if n > 0 {
		return int(n)
	}
	highest, open := r.stated.highestNumbered()
	switch {
	case highest > maxVariables:
		r.keep(&Error{File: r.file, Message: tooManyVariables})
	case highest == 0 || open != nil:
		r.keep(&Error{File: r.file, Message: "the file does not say what the variables are; give n, a list as start, or a [variables] table"})
	}
	return highest
}
