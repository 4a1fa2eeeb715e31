package program

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

var (
	leadingNumber = regexp.MustCompile(`^(?:[-+−]?(?:\d*\.\d+[-+]\d{3}\b|\d\.#[A-Z]+0*|(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+−]?\d+)?|(?i:nan(?:\(\w*\))?|(?:inf|infinity|na)\b))|\*{4,})`)
	leadingUnit   = regexp.MustCompile(`^\s*([\pL%°][^\s,;:=()\[\]{}"']*)`)
	nextLabel     = regexp.MustCompile(`^\s*[=:]`)
	// What makes the digits before it only a part of the value: 1,5 and 1 234, 12:30 and 2026-01-01, 3/4, 1+2j, 2 x 10^3.
	continuation = regexp.MustCompile(`^(?:[,.:/'_^+\-]\d|\.\.|[ \x{a0}\x{202f}]\d{3}\b|\s*[-+]\s*[\d.e+\-]+\s*(?:[ij]|im)\b|\s*[x×*·]\s*10|\s*[eEdD]\s*[-+]\s*\d|[xX][[:xdigit:]])`)
	// SPICE and others write 4.7k for 4700, where another program means a unit.
	multiplier = regexp.MustCompile(`^(?:[TGMKkmuµμnpf]|(?i:meg))$`)

	timeUnits = strings.Fields("ns us µs ms s sec secs seconds min minutes h hr hours days")
)

const unitPrefixes = "TGMKkcmuµμnpf"

// quantity is what stands after a label: one number or a list, and perhaps a unit.
type quantity struct {
	values []float64
	unit   string
	fault  string // why the text cannot be read with certainty; it completes "the value …"
}

// readQuantity reads the number with which the text begins, and returns what follows it and its unit.
func readQuantity(text string) (q quantity, rest string) {
	text = strings.TrimLeft(strings.TrimSpace(text), `"'[($€£`)
	digits := leadingNumber.FindString(text)
	v, ok := parseNumber([]byte(digits))
	if !ok {
		return quantity{fault: fmt.Sprintf("%s is not a number", excerpt(text))}, text
	}
	q.values = []float64{v}
	rest = text[len(digits):]
	if continuation.MatchString(rest) {
		q.fault = fmt.Sprintf("%s is not a plain number", excerpt(text))
		if rest[0] == ',' {
			q.fault += commaAdvice
		}
	} else if unit := leadingUnit.FindStringSubmatch(rest); unit != nil && !nextLabel.MatchString(rest[len(unit[0]):]) {
		q.unit = unit[1]
		rest = rest[len(unit[0]):]
		if multiplier.MatchString(unit[0]) {
			q.fault = fmt.Sprintf("%s ends in a letter that may be a multiplier or a unit", excerpt(text))
		}
	}
	return q, rest
}

// rescaled reports whether two units measure the same thing on different scales, as ms and s or kPa and MPa do.
func rescaled(a, b string) bool {
	if a == b || a == "" || b == "" {
		return false
	}
	if slices.Contains(timeUnits, a) && slices.Contains(timeUnits, b) {
		return true
	}
	return withoutPrefix(a) == b || a == withoutPrefix(b) || withoutPrefix(a) == withoutPrefix(b)
}

func withoutPrefix(unit string) string {
	first, size := utf8.DecodeRuneInString(unit)
	if size < len(unit) && strings.ContainsRune(unitPrefixes, first) {
		return unit[size:]
	}
	return unit
}
