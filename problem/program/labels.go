package program

import (
	"bytes"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// longestLabel is how far before an = or a : a label is sought.
const longestLabel = 120

// labelEnd matches the end of the text before an = or a colon: the words before a name, the name, and a unit in brackets.
var labelEnd = regexp.MustCompile(`((?:\pL[\pL\pN_]*\.? |[\pL\pN_]+[-./])*)([\pL_][\pL\pN_]*)["']?(?:\s*[\[(]([^\d\])][^\])]*)[\])])?[\s.]*$`)

// labelled is the last value that was printed under one output's name.
type labelled struct {
	quantity
	label    string // as printed, such as "max stress"
	exact    bool   // the label is the name alone, and in the same letter case
	inObject bool   // the label is a path in a JSON object
	rival    string // another label that is as near to the name
}

// labels finds outputs by their names, in "name = value" and "name: value". The last value counts, as programs print
// one for each iteration. A longer label, such as "max stress" for stress, counts only if no other is as near.
type labels struct {
	outputs []output
	byName  map[string][]int // in lower case
	found   []labelled
	current *labelled // whose numbers may go on in the next line
	wanted  int       // of its numbers
}

func newLabels(outputs []output) *labels {
	l := &labels{outputs: outputs, byName: make(map[string][]int, len(outputs)), found: make([]labelled, len(outputs))}
	for i, o := range outputs {
		name := strings.ToLower(o.Name)
		l.byName[name] = append(l.byName[name], i)
	}
	return l
}

// scan takes the next line of the output.
func (l *labels) scan(line []byte) {
	if l.current != nil && l.extend(line) {
		return
	}
	l.current = nil
	if !bytes.ContainsAny(line, "=:") {
		return
	}
	text := string(withoutTypes(withoutColours(line)))
	for text != "" {
		at := strings.IndexAny(text, "=:")
		if at < 0 {
			return
		}
		before := text[max(0, at-longestLabel):at]
		text = strings.TrimLeft(text[at+1:], "=>") // as in := and =>
		if l.mayName(before) {
			l.take(labelEnd.FindStringSubmatch(before), text)
		}
	}
}

// mayName spares most lines of a long log the regular expression.
func (l *labels) mayName(text string) bool {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return r != '_' && !unicode.In(r, unicode.L, unicode.N) }) {
		if l.byName[strings.ToLower(word)] != nil {
			return true
		}
	}
	return false
}

// named returns the output that a name stands for, if any. Letter case matters only where two outputs differ in no more.
func (l *labels) named(name string) []int {
	candidates := l.byName[strings.ToLower(name)]
	if len(candidates) < 2 {
		return candidates
	}
	return slices.DeleteFunc(slices.Clone(candidates), func(i int) bool { return l.outputs[i].Name != name })
}

// take records the value with which the text begins, under a match of labelEnd.
func (l *labels) take(label []string, text string) {
	if label == nil {
		return
	}
	name := label[2]
	for _, i := range l.named(name) {
		o := l.outputs[i]
		next := labelled{label: label[1] + name, exact: label[1] == "" && name == o.Name}
		var open bool
		next.quantity, open = readValue(text, o)
		next.unit += label[3]
		if l.found[i].replaceWith(next) && open {
			l.current = &l.found[i]
			l.wanted = o.Count
		}
	}
}

// replaceWith reports whether the next value has taken the place of this one.
func (v *labelled) replaceWith(next labelled) bool {
	if !next.exact && (v.exact || next.fault != "" && next.values == nil && v.label != next.label) {
		return false
	}
	if !next.exact && v.values != nil {
		next.rival = v.rival
		if v.label != next.label {
			next.rival = v.label
		}
	}
	*v = next
	return true
}

// readValue reads what follows a label, and reports whether it may go on in the next line.
func readValue(text string, o output) (q quantity, open bool) {
	text = strings.TrimSpace(text)
	if text == "" {
		return q, true
	}
	if end := strings.IndexAny(text, "]=:"); end >= 0 {
		q.values, _ = appendNumbers(nil, unbracketed([]byte(text[:end])))
	} else {
		q.values, open = appendNumbers(nil, unbracketed([]byte(text)))
	}
	if strings.Contains(text, "...") && o.IsList {
		return quantity{fault: "the list is shortened with ..., so print all of it"}, false
	}
	if o.IsList || text[0] == '[' && len(q.values) > 1 {
		return q, open
	}
	several := open && len(q.values) > 1
	q, _ = readQuantity(text)
	if several && q.fault == "" {
		q.fault = fmt.Sprintf("%s is several numbers", excerpt(text))
	}
	return q, false
}

// extend adds a line of numbers to the value that is open. It keeps enough of them to show that there are too many.
func (l *labels) extend(line []byte) bool {
	values, only := appendNumbers(nil, unbracketed(line))
	if !only {
		return false
	}
	if len(l.current.values) <= l.wanted {
		l.current.values = append(l.current.values, values...)
	}
	if bytes.IndexByte(line, ']') >= 0 && bytes.IndexByte(line, '[') < 0 {
		l.current = nil
	}
	return true
}

// advice gives a reader for this very label.
func (v labelled) advice(name string) string {
	if v.inObject {
		return fmt.Sprintf("%s = { json = %q } under [program.read]", name, v.label)
	}
	return fmt.Sprintf(`%s = { pattern = '%s\s*[=:]\s*(\S+)' } under [program.read]`, name, regexp.QuoteMeta(v.label))
}

func (l *labels) complete() bool {
	return !slices.ContainsFunc(l.found, func(v labelled) bool { return v.values == nil })
}

// scanObject takes the members of a JSON object. One that lies deeper counts like a longer label.
func (l *labels) scanObject(object jsonValue) {
	l.current = nil
	members := map[string]func(){}
	walkJSON(object, "", func(prefix, key string, member jsonValue) {
		for _, i := range l.named(key) {
			exact := prefix == "" && key == l.outputs[i].Name
			members[prefix+key] = func() {
				l.found[i].replaceWith(labelled{quantity: jsonQuantity(member), label: prefix + key, exact: exact, inObject: true})
			}
		}
	})
	for _, path := range slices.Sorted(maps.Keys(members)) { // so that a message is the same each time
		members[path]()
	}
}
