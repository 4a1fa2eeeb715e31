package problem

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/problem/internal/document"
	"github.com/fsmrun/fsmrun/problem/internal/expr"
	"github.com/fsmrun/fsmrun/problem/internal/lists"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// The readers in this file take nil for a key that is absent, and give the zero value for it.

var keySpellings = strings.NewReplacer("imise", "imize", "subjectto", "subject_to", "-", "_", " ", "_")

// keyMeant holds the words of other programs, which no search for a misspelling would find.
var keyMeant = map[string]string{
	"objective": "minimize", "min": "minimize", "max": "maximize", "constraints": "subject_to", "constraint": "subject_to",
	"st": "subject_to", "x0": "start", "initial": "start", "lb": "lower", "ub": "upper", "description": "about",
	"vars": "variables", "parameters": "data", "constants": "data", "dimension": "n", "cmd": "command",
	"categories": "choices", "options": "choices", "labels": "choices", "levels": "values", "noisy": "stochastic",
}

// keyAdvice is for keys that have no one counterpart. It holds in the tables that have bounds.
var keyAdvice = map[string]string{
	"min": `did you mean "lower"?`, "max": `did you mean "upper"?`, "bounds": "give lower and upper",
	"log":     `write scale = "log"`,
	"integer": "step = 1 makes an integer", "type": "step = 1 makes an integer",
	"machine": "choose it with the flag -m", "method": "choose it with the flag -m", "algorithm": "choose it with the flag -m",
	"max_evals": "give the flag --max-evals", "max_time": "give the flag --max-time", "seed": "give the flag --seed",
}

func plainKey(key string) string {
	return keySpellings.Replace(strings.ToLower(strings.TrimSpace(key)))
}

func (r *fileReader) keep(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *fileReader) fail(v *document.Value, field, format string, args ...any) {
	if r.err == nil {
		r.err = r.fault(v.Offset, field, fmt.Sprintf(format, args...))
	}
}

func (r *fileReader) failKey(v *document.Value, format string, args ...any) {
	r.fail(&document.Value{Offset: v.KeyOffset}, v.Key, format, args...)
}

func (r *fileReader) failMisplaced(v *document.Value) {
	r.failKey(v, "%s does not belong in this table; move it above the first [table]", spelling.Quote(v.Key))
}

// table returns a table's items by the plain spelling of their keys, which must be known ones.
func (r *fileReader) table(v *document.Value, known []string) map[string]*document.Value {
	items := map[string]*document.Value{}
	for _, item := range r.itemsOfTable(v) {
		switch key := plainKey(item.Key); {
		case r.err != nil:
		case items[key] != nil:
			r.failKey(item, "%s is given twice", key)
		case slices.Contains(known, key):
			items[key] = item
		case slices.Contains(topKeys, key):
			r.failMisplaced(item)
		default:
			r.failKey(item, "unknown key %s%s", spelling.Quote(item.Key), keyHint(key, known))
		}
	}
	return items
}

func keyHint(key string, known []string) string {
	if meant := keyMeant[key]; slices.Contains(known, meant) {
		key = meant
	} else if keyAdvice[key] != "" && slices.Contains(known, "lower") {
		return "; " + keyAdvice[key]
	}
	if hint := spelling.Hint(key, known); hint != "" {
		return hint
	}
	return "; the keys here are " + strings.Join(known, ", ")
}

func (r *fileReader) itemsOfTable(v *document.Value) []*document.Value {
	if v.Kind != document.Table {
		r.failKey(v, "%s must be a table, not %v; write [%[1]s], and under it one key = value a line", v.Key, v.Kind)
		return nil
	}
	return v.Items
}

// entries returns the items of a top table whose keys the user chooses.
func (r *fileReader) entries(table string) []*document.Value {
	if r.top[table] == nil {
		return nil
	}
	return r.itemsOfTable(r.top[table])
}

// itemsOf takes one value for a list of one.
func itemsOf(v *document.Value) []*document.Value {
	switch {
	case v == nil:
		return nil
	case v.Kind == document.List:
		return v.Items
	}
	return []*document.Value{v}
}

func (r *fileReader) passage(v *document.Value, field string) passage {
	return passage{field: field, text: v.Text, file: r.source, start: v.Offset}
}

func (r *fileReader) string(v *document.Value, field string) string {
	switch {
	case v == nil:
		return ""
	case v.Kind == document.Number:
		return strconv.FormatFloat(v.Number, 'f', -1, 64)
	case v.Kind != document.Text:
		r.fail(v, field, "%s must be text in quotes, not %v", field, v.Kind)
	}
	return v.Text
}

func (r *fileReader) flag(v *document.Value, field string) bool {
	if v == nil {
		return false
	}
	word := plainKey(v.Text)
	if word != "true" && word != "false" {
		r.fail(v, field, "%s must be true or false", field)
	}
	return word == "true"
}

// name checks a name that the file brings in, at the offset, for expressions to use.
func (r *fileReader) name(text string, offset int) string {
	name, ok := expr.Name(strings.TrimSpace(text))
	if !ok {
		r.fail(&document.Value{Offset: offset}, "",
			"%s cannot be a name: use letters, digits and _, start with a letter, and avoid for, in, and, or, not", spelling.Quote(text))
	}
	return name
}

func isNumber(v *document.Value) bool {
	_, err := lists.Value(v.Text)
	return v.Kind == document.Number || err == nil
}

func (r *fileReader) number(v *document.Value, field string) float64 {
	switch {
	case v == nil || r.err != nil:
		return 0
	case v.Kind == document.Number:
		return v.Number
	case v.Kind != document.Text:
		r.fail(v, field, "%s needs a number here, not %v", field, v.Kind)
		return 0
	}
	value, err := lists.Value(v.Text)
	if err != nil && strings.Contains(v.Text, ",") {
		r.fail(v, field, "%s: %v; write decimals with a point, and a list as [1, 2]", field, err)
	} else if err != nil {
		r.fail(v, field, "%s: %v", field, err)
	}
	return value
}

func (r *fileReader) numbers(v *document.Value, field string) (values []float64) {
	for _, item := range itemsOf(v) {
		values = append(values, r.number(item, field))
	}
	return values
}

// perVariable reads a list of n numbers, or one number for all.
func (r *fileReader) perVariable(v *document.Value, field string, n int) []float64 {
	values := r.numbers(v, field)
	switch {
	case v == nil:
	case v.Kind != document.List:
		return slices.Repeat(values, n)
	case len(values) != n:
		r.fail(v, field, "%s has %s, but the problem has %s", field, spelling.Count(len(values), "value"), spelling.Count(n, "variable"))
	}
	return values
}
