// Package lists reads numbers, and lists of them, as people type them.
package lists

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/problem/internal/expr"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// Item is one value of a list. Either all items of a list have a name, or none has.
type Item struct {
	Name   string
	Value  float64
	Offset int
}

// field is a part of the list's text.
type field struct {
	text   string
	offset int
}

func (f field) slice(from, to int) field { return field{f.text[from:to], f.offset + from} }

func (f field) trim() field {
	f = f.slice(len(f.text)-len(strings.TrimLeftFunc(f.text, expr.IsSpace)), len(f.text))
	return f.slice(0, len(strings.TrimRightFunc(f.text, expr.IsSpace)))
}

func (f field) fault(format string, args ...any) error {
	return &expr.Error{Offset: f.offset, Message: fmt.Sprintf(format, args...)}
}

// Parse reads "1,2", "1 2", "[1, 2]", "(1,5; 2,5)" or "x=1, y=2". Its errors are of type [*expr.Error].
func Parse(text string) ([]Item, error) {
	whole := unwrap(field{text: text}.trim())
	if mayHaveDecimalCommas(whole.text) {
		return nil, whole.fault("the commas could be decimal marks or separators; write 1.5, 2.5 or 1,5; 2,5")
	}
	separator := ","
	if strings.Contains(whole.text, ";") {
		separator = ";"
	} else if err := CheckCommas(whole.text, whole.offset); err != nil {
		return nil, err
	}
	var items []Item
	for rest := whole; rest.text != ""; rest = rest.trim() {
		before, _, _ := strings.Cut(rest.text, separator)
		part := rest.slice(0, len(before)).trim()
		if part.text == "" {
			return nil, rest.fault("a value is missing before this %q", separator)
		}
		for part.text != "" {
			item, after, err := takeItem(part)
			if err != nil {
				return nil, err
			}
			if len(items) > 0 && (item.Name == "") != (items[0].Name == "") {
				return nil, part.fault("give a name to every value or to none; for decimal commas, separate values with ;")
			}
			items = append(items, item)
			part = after
		}
		rest = rest.slice(min(len(before)+1, len(rest.text)), len(rest.text))
	}
	return items, nil
}

// unwrap takes off the brackets, and the quotes that some shells leave on.
func unwrap(f field) field {
	for _, pair := range []string{`""`, "''", "()", "[]", "{}"} {
		if len(f.text) >= 2 && f.text[0] == pair[0] && f.text[len(f.text)-1] == pair[1] {
			f = f.slice(1, len(f.text)-1).trim()
		}
	}
	return f
}

var (
	tightComma    = regexp.MustCompile(`\d,\d`)
	commaInNumber = regexp.MustCompile(`\d,0\d`)
)

// CheckCommas refuses 1,000 and 0,05 in a part of a list that begins at the offset. Nobody begins a value with a
// needless 0, so each is one number.
func CheckCommas(text string, offset int) error {
	if at := commaInNumber.FindStringIndex(text); at != nil {
		return field{offset: offset + at[0] + 1}.fault("the comma seems to be inside a number; write numbers like 1000 and 0.05")
	}
	return nil
}

// mayHaveDecimalCommas is true of "1,5 2,5" and "1,5 2", where both commas and spaces seem to separate.
func mayHaveDecimalCommas(text string) bool {
	if strings.ContainsAny(text, ";.") || !tightComma.MatchString(text) {
		return false
	}
	words := strings.FieldsFunc(text, expr.IsSpace)
	pairs := 0
	for i, word := range words {
		if i > 0 && !strings.HasSuffix(words[i-1], ",") && !strings.HasPrefix(word, ",") {
			return true
		}
		if strings.Count(strings.Trim(word, ","), ",") == 1 {
			pairs++
		}
	}
	return pairs > 1 && pairs == len(words)
}

func isAssignment(r rune) bool { return r == '=' || r == ':' }

func takeWord(f field) (word, rest field) {
	end := strings.IndexFunc(f.text, func(r rune) bool { return expr.IsSpace(r) || isAssignment(r) })
	if end < 0 {
		end = len(f.text)
	}
	return f.slice(0, end), f.slice(end, len(f.text)).trim()
}

func takeItem(f field) (item Item, rest field, err error) {
	item.Offset = f.offset
	word, rest := takeWord(f)
	if rest.text != "" && isAssignment(rune(rest.text[0])) {
		var ok bool
		if item.Name, ok = expr.Name(strings.Trim(word.text, `"'`)); !ok {
			return item, rest, word.fault("%s cannot be the name of a variable", spelling.Quote(word.text))
		}
		word, rest = takeWord(rest.slice(1, len(rest.text)).trim())
	}
	if item.Value, err = Value(strings.Replace(word.text, ",", ".", 1)); err != nil {
		return item, rest, word.fault("%s is not a number; write a list as 1,2 or as x=1,y=2", spelling.Quote(word.text))
	}
	return item, rest, nil
}

var plainSigns = strings.NewReplacer("−", "-", "–", "-", "∞", "inf")

// Number reads a decimal number or an infinity.
func Number(text string) (value float64, ok bool) {
	if strings.ContainsAny(text, "xX_") { // strconv would read these as Go does
		return 0, false
	}
	value, err := strconv.ParseFloat(plainSigns.Replace(text), 64)
	return value, err == nil && !math.IsNaN(value)
}

// longestFormula is the most bytes of a value such as -pi/2.
const longestFormula = 100

// Value reads a number, or a product such as 1/3 or 2*pi. It takes no sum, since 0-5 is more likely a range than -5.
func Value(text string) (float64, error) {
	text = plainSigns.Replace(strings.TrimFunc(text, expr.IsSpace))
	if value, ok := Number(text); ok {
		return value, nil
	}
	if len(text) <= longestFormula && strings.LastIndexAny(text, "+-") <= 0 && !strings.ContainsAny(text, "<=>!:") {
		model := expr.NewFormula(nil)
		y := []float64{0}
		if tree, err := expr.Parse(text); err == nil && model.SetObjective(tree) == nil {
			model.Evaluate(nil, y)
			if !math.IsNaN(y[0]) {
				return y[0], nil
			}
		}
	}
	return 0, errors.New(spelling.Quote(text) + " is not a number")
}
