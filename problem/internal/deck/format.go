package deck

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

var formatSyntax = regexp.MustCompile(`^([<>]?)(\+?)(0?)(\d{0,3})(?:\.(\d{1,2}))?([feEgGds]?)$`)

// Format is what follows the colon in a mark, in Python's notation: {web:10.4f}. The zero value changes nothing.
type Format struct {
	text             string
	left, plus, zero bool
	width, precision int
	verb             byte // f, e, E, g or G; 0 for the value's own text
}

func parseFormat(text string) (f Format, ok bool) {
	parts := formatSyntax.FindStringSubmatch(text)
	if parts == nil || text == "" {
		return f, false
	}
	const usualPrecision = 6
	f = Format{text: text, left: parts[1] == "<", plus: parts[2] != "", zero: parts[3] != "", precision: usualPrecision}
	f.width, _ = strconv.Atoi(parts[4]) // 0 if there is none
	if parts[5] != "" {
		f.precision, _ = strconv.Atoi(parts[5])
		f.verb = 'g'
	}
	switch parts[6] {
	case "":
	case "s":
		f.verb = 0
	case "d":
		f.verb = 'f'
		f.precision = 0
	default:
		f.verb = parts[6][0]
	}
	return f, true
}

// Suffix returns the format as a mark has it after the name, with its colon.
func (f Format) Suffix() string {
	if f.text == "" {
		return ""
	}
	return ":" + f.text
}

// IsFixed reports whether the format has a fixed number of places after the point.
func (f Format) IsFixed() bool { return f.verb == 'f' }

// Rounds reports whether the format may lose digits.
func (f Format) Rounds() bool { return f.verb != 0 }

// Round returns the value that a program reads back from the format.
func (f Format) Round(value float64) float64 {
	if f.verb == 0 {
		return value
	}
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(value, f.verb, f.precision, 64), 64)
	if err != nil {
		return value // it was rounded up past the largest number
	}
	return rounded + 0
}

// Spacing returns the distance between the values that the format can write near this one, or 0 if it writes any.
func (f Format) Spacing(value float64) float64 {
	digits := max(f.precision, 1)
	switch f.verb {
	case 0:
		return 0
	case 'f':
		return math.Pow10(-f.precision)
	case 'e', 'E':
		digits = f.precision + 1
	}
	return math.Pow(10, math.Floor(math.Log10(math.Abs(value)))+1-float64(digits))
}

// Number writes a value. Where the format does not say how, exact is its text.
func (f Format) Number(value float64, exact string) (string, error) {
	text := exact
	if f.verb != 0 {
		text = strconv.FormatFloat(value, f.verb, f.precision, 64)
	}
	sign := ""
	digits, negative := strings.CutPrefix(text, "-")
	if negative && strings.Trim(digits, "0.") != "" {
		sign = "-"
	} else if f.plus {
		sign = "+"
	}
	if f.zero && !f.left {
		digits = strings.Repeat("0", max(0, f.width-len(sign)-len(digits))) + digits
	}
	return f.Text(sign + digits)
}

// Text pads text to the format's width. Longer text is an error, since it would run into the next column unnoticed.
func (f Format) Text(text string) (string, error) {
	spare := f.width - utf8.RuneCountInString(text)
	switch {
	case f.width == 0:
		return text, nil
	case spare < 0:
		return "", fmt.Errorf("%s does not fit in the %d columns of the format %s", text, f.width, f.text)
	case f.left:
		return text + strings.Repeat(" ", spare), nil
	}
	return strings.Repeat(" ", spare) + text, nil
}
