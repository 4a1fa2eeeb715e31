package table

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

var (
	// noValue is how spreadsheets, R, pandas and databases write a cell without a value.
	noValue = []string{"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "#num!", "#div/0!", "#value!"}

	plainSigns = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'", "D", "e", "d", "e", "E", "e")
	// The groups are the sign, the digits with their marks, and the exponent.
	numberForm = regexp.MustCompile(`^([-+]?)([\d.,' ]*\d[\d.,]*)(e[-+]?\d+)?$`)
	grouped    = regexp.MustCompile(`^[1-9]\d{0,2}(?:(?:,\d\d)*(?:,\d{3})+|(?:\.\d{3})+|(?: \d{3})+|(?:'\d{3})+)$`)
)

// number is a cell that has been read as far as it can be by itself.
type number struct {
	value    float64
	decimal  byte // the decimal mark that it shows, or 0
	grouping byte // the mark between its thousands, or 0
	either   byte // the mark of a number such as 1,234, which may be either; value takes it as decimal
}

// usage is which marks the unambiguous numbers of some cells use.
type usage struct{ decimal, grouping [256]bool }

func (u *usage) add(n number) {
	u.decimal[n.decimal] = true
	u.grouping[n.grouping] = true
}

// Numbers returns a column's numbers, with NaN for each cell that is empty or says that it has no value.
// Column -1 is all NaN.
func (t *Table) Numbers(column int) ([]float64, error) {
	numbers := make([]number, len(t.rows))
	var inColumn usage
	for row := range t.rows {
		var ok bool
		if numbers[row], ok = parseNumber(t.Text(row, column)); !ok {
			return nil, t.Fault(row, column, "%s is not a number", spelling.Quote(t.Text(row, column)))
		}
		inColumn.add(numbers[row])
	}
	values := make([]float64, len(numbers))
	for row, n := range numbers {
		values[row] = n.value
		if n.either == 0 {
			continue
		}
		switch isDecimal, known := t.isDecimal(n.either, &inColumn); {
		case !known:
			return nil, t.Fault(row, column, "%s may have a decimal mark or a thousands separator; save the numbers without thousands separators and with a decimal point",
				spelling.Quote(t.Text(row, column)))
		case !isDecimal:
			whole, _ := parseNumber(strings.Replace(t.Text(row, column), string(n.either), "", 1))
			values[row] = whole.value
		}
	}
	return values, nil
}

// isDecimal decides what a mark means by the rest of the column, else by the rest of the table, else by the separator.
func (t *Table) isDecimal(mark byte, inColumn *usage) (isDecimal, known bool) {
	if inColumn.decimal[mark] || inColumn.grouping[mark] {
		return inColumn.decimal[mark], inColumn.decimal[mark] != inColumn.grouping[mark]
	}
	inTable := t.wholeUsage()
	other := otherMark(mark)
	switch {
	case inTable.decimal[mark] || inTable.grouping[mark]:
		return inTable.decimal[mark], inTable.decimal[mark] != inTable.grouping[mark] && !inColumn.decimal[other]
	case inTable.decimal[other]:
		return false, mark == ',' && t.separator == ',' // an English spreadsheet quotes 1,234
	case t.separator == ';' && len(t.header.cells) > 1:
		return true, mark == ','
	}
	return true, mark == '.'
}

func otherMark(mark byte) byte {
	if mark == '.' {
		return ','
	}
	return '.'
}

func (t *Table) wholeUsage() *usage {
	if t.usage == nil {
		t.usage = new(usage)
		for _, row := range t.rows {
			for _, cell := range row {
				if n, ok := parseNumber(strings.TrimSpace(cell)); ok {
					t.usage.add(n)
				}
			}
		}
	}
	return t.usage
}

func parseNumber(text string) (n number, ok bool) {
	if value, err := strconv.ParseFloat(text, 64); err == nil && !strings.ContainsAny(text, "_xX") {
		point := strings.IndexByte(text, '.')
		if point < 0 {
			return number{value: value}, true
		}
		if point != len(text)-4 { // as most numbers are, and so it is not one like 1.234
			return number{value: value, decimal: '.'}, true
		}
	}
	if slices.Contains(noValue, strings.ToLower(text)) {
		return number{value: math.NaN()}, true
	}
	text = strings.TrimPrefix(plainSigns.Replace(text), "'")
	if len(text) > 2 && text[0] == '(' && text[len(text)-1] == ')' { // as accountants write a negative number
		text = "-" + text[1:len(text)-1]
	}
	if percent, found := strings.CutSuffix(text, "%"); found {
		n, ok = parseMarked(strings.TrimSpace(percent), "e-2")
		return n, ok
	}
	return parseMarked(text, "")
}

// parseMarked reads a number that may have marks of any country.
func parseMarked(text, scale string) (n number, ok bool) {
	parts := numberForm.FindStringSubmatch(text)
	if parts == nil {
		return n, false
	}
	whole := parts[2]
	fraction := ""
	if last := strings.LastIndexAny(whole, ".,"); last >= 0 && strings.Count(whole, whole[last:last+1]) == 1 {
		n.decimal = whole[last]
		if grouped.MatchString(whole) && parts[3] == "" {
			n.either = n.decimal
			n.decimal = 0
		}
		fraction = whole[last+1:]
		whole = whole[:last]
	}
	if at := strings.IndexAny(whole, ".,' "); at >= 0 {
		if !grouped.MatchString(whole) {
			return n, false
		}
		n.grouping = whole[at]
		whole = strings.ReplaceAll(whole, whole[at:at+1], "")
	}
	var err error
	n.value, err = strconv.ParseFloat(parts[1]+whole+"."+fraction+parts[3]+scale, 64)
	return n, err == nil
}
