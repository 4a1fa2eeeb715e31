package program

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

const commaAdvice = "; if a comma there marks decimals, have it print points (LC_NUMERIC=C)"

// decimalCommas matches a line of numbers in which commas stand only between digits, and at most one in each.
var decimalCommas = regexp.MustCompile(`^[^,.]*\d,\d[^,.\s;]*([\s;][^,.]*\d,\d[^,.\s;]*)*([\s;][^,.]*)?$`)

// reading is the value of one output, and where it was found.
type reading struct {
	quantity
	source  string // for the user, such as `the label "max stress"`
	guessed bool   // the source does not bear the output's name
}

// answer finds outputs in text of which the problem file says nothing more. It reads the text once, in bounded memory.
type answer struct {
	outputs []output
	count   int // of their numbers

	last    []byte
	cut     bool
	rows    rows
	labels  *labels
	objects objects
	object  jsonValue // that ended on the last line
	sole    soleValue
}

// readAnswer reads the text to its end. It returns a reading for each output, or else what is wrong.
// It calls seen when a line that may be the answer has arrived.
func readAnswer(text *lines, outputs []output, seen func()) (readings []reading, fault string) {
	a := &answer{outputs: outputs, count: countNumbers(outputs), labels: newLabels(outputs)}
	for text.next() {
		a.add(text)
		if len(text.waiting()) <= 1 && (a.rows.lastCount == a.count || a.labels.complete()) {
			seen()
		}
	}
	if a.objects.depth > 0 {
		a.scanAsText()
	}
	switch {
	case a.cut:
		return nil, fmt.Sprintf("its last line is longer than %d MiB", longestLine>>20)
	case a.last == nil:
		return nil, "printed nothing"
	}
	return a.conclude()
}

func (a *answer) add(text *lines) {
	if a.last != nil {
		a.sole.passed(a.last, a.rows.lastCount)
	}
	a.last = append(a.last[:0], text.line...)
	a.cut = text.cut
	a.object = nil
	a.rows.add(text, a.count)
	if text.cut || text.factor.heading {
		return
	}
	taken, ended := a.objects.add(withoutColours(text.line))
	if !taken {
		a.labels.scan(text.line)
	}
	if !ended {
		return
	}
	if object, err := parseJSON(a.objects.text); err == nil {
		a.object = object
		a.labels.scanObject(object)
	} else {
		a.scanAsText()
	}
}

// scanAsText is for lines that began with a brace, and were no JSON after all.
func (a *answer) scanAsText() {
	for line := range bytes.Lines(a.objects.text) {
		a.labels.scan(line)
	}
}

func (a *answer) conclude() (readings []reading, fault string) {
	if values, source := a.rows.answer(a.count); values != nil {
		return split(values, a.outputs, source), ""
	}
	var missing []string
	for i, o := range a.outputs {
		found := a.labels.found[i]
		switch {
		case found.label == "":
			missing = append(missing, o.Name)
		case found.rival != "":
			return nil, fmt.Sprintf("both %q and %q could be %s; choose one with %s", found.rival, found.label, o.Name, found.advice(o.Name))
		}
		readings = append(readings, reading{quantity: found.quantity, source: fmt.Sprintf("the label %q", found.label)})
	}
	if missing == nil {
		return readings, ""
	}
	if a.count == 1 {
		if only, ok := a.sole.read(a.last, a.object); ok {
			return []reading{only}, ""
		}
	}
	return nil, a.explain(missing)
}

func (a *answer) explain(missing []string) string {
	if a.rows.doubtful {
		return "its last line is only one row of a matrix under a common factor, such as 1.0e+03 *; print the answer with fprintf('%.17g\\n', …)"
	}
	if len(missing) < len(a.outputs) {
		return "nothing is labelled " + spelling.List(missing)
	}
	count, stray := readNumbers(unwrapped(a.last), nil)
	fault := "its last line holds " + spelling.Count(count, "number")
	if stray != nil {
		fault = fmt.Sprintf("its last line holds %s, which is not a number", excerpt(string(stray)))
	}
	if decimalCommas.Match(a.last) {
		return fault + commaAdvice
	}
	if stray == nil {
		return fault
	}
	fault += ", and nothing is labelled " + spelling.List(missing)
	if a.count == 1 && a.sole.bareAbove {
		return fault + "; to read the number that stands alone above it, " + advice(missing[0], "pattern = '"+bareNumberPattern+"'")
	}
	return fault
}

// advice tells how to state a reader.
func advice(name, keys string) string {
	return fmt.Sprintf("write %s = { %s } under [program.read] in a problem file", name, keys)
}

// split shares a row of numbers out among the outputs.
func split(values []float64, outputs []output, source string) []reading {
	readings := make([]reading, len(outputs))
	for i, o := range outputs {
		readings[i] = reading{quantity: quantity{values: values[:o.Count]}, source: source}
		values = values[o.Count:]
	}
	return readings
}

func excerpt(text string) string {
	return fmt.Sprintf("%q", shorten(strings.TrimSpace(text), longestWord))
}
