package program

import (
	"bytes"
	"errors"
	"iter"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

var (
	terminalCode = regexp.MustCompile(`\x1b\[[0-9;?]*[A-Za-z]`)
	// Fortran leaves out the E when an exponent has three digits.
	bareExponent = regexp.MustCompile(`^([-+]?\d*\.\d+)([-+]\d{3})$`)
	// What C libraries, R and Fortran print for a value that is not a number.
	undefined  = regexp.MustCompile(`^(?i:[-+]?(nan[qs]?(\(\w*\))?|1\.#(ind|inf|qnan|snan)0*)|na|\*{4,})$`)
	typedValue = regexp.MustCompile(`\b(?:\w+\.)?(?:[Ff]loat\d*|u?int\d*|[Aa]rray|[Tt]ensor|Decimal)\('?([^()'=]*?)'?(?:, *\w+=[^()]*)?\)`)
	typedList  = regexp.MustCompile(`\b(?:Float\d+|Int\d+|Any|Real)\[`)
	respell    = strings.NewReplacer("D", "e", "d", "e", "−", "-")
)

func isSeparator(r rune) bool {
	const endOfFile = 0x1a // of DOS
	return r == ',' || unicode.IsSpace(r) || r == 0 || r == endOfFile || r == '\ufeff'
}

// words splits a line at spaces, tabs and commas, leaving out colours.
func words(line []byte) iter.Seq[[]byte] {
	return bytes.FieldsFuncSeq(withoutColours(line), isSeparator)
}

func withoutColours(line []byte) []byte {
	if bytes.IndexByte(line, '\x1b') < 0 {
		return line
	}
	return terminalCode.ReplaceAll(line, nil)
}

func isBlank(line []byte) bool {
	return len(bytes.TrimLeftFunc(withoutColours(line), isSeparator)) == 0
}

// mayBeginNumber allows for inf, nan, Fortran's stars and the first byte of a typographic minus.
func mayBeginNumber(first byte) bool { return strings.IndexByte("0123456789+-.*iInN\xe2", first) >= 0 }

func parseNumber(word []byte) (v float64, ok bool) {
	if len(word) == 0 || !mayBeginNumber(word[0]) {
		return 0, false
	}
	if v, ok = parsePlain(string(word)); ok {
		return v, true
	}
	if undefined.Match(word) {
		return math.NaN(), true
	}
	if !bytes.ContainsAny(word, "0123456789") {
		return 0, false
	}
	return parsePlain(bareExponent.ReplaceAllString(respell.Replace(string(word)), "${1}e${2}"))
}

func parsePlain(word string) (v float64, ok bool) {
	v, err := strconv.ParseFloat(word, 64)
	return v, (err == nil || errors.Is(err, strconv.ErrRange)) && strings.IndexByte(word, '_') < 0
}

// readNumbers fills outputs as far as the line goes. It returns how many numbers stand before the first word that
// is none, and that word.
func readNumbers(line []byte, outputs []float64) (count int, stray []byte) {
	for word := range words(line) {
		v, ok := parseNumber(word)
		if !ok {
			return count, word
		}
		if count < len(outputs) {
			outputs[count] = v
		}
		count++
	}
	return count, nil
}

// withoutTypes takes off the types that NumPy, PyTorch and Julia print around numbers, as in np.float64(1.5).
func withoutTypes(line []byte) []byte {
	if bytes.IndexByte(line, '(') < 0 && bytes.IndexByte(line, '[') <= 0 {
		return line
	}
	return typedList.ReplaceAll(typedValue.ReplaceAll(line, []byte("$1")), []byte("["))
}

// unwrapped takes off what Python, Julia and R print around a list.
func unwrapped(line []byte) []byte {
	line = bytes.TrimFunc(withoutTypes(withoutColours(line)), isSeparator)
	if rest, found := bytes.CutPrefix(line, []byte("[1] ")); found {
		return rest
	}
	for last := len(line) - 1; last > 0 && (line[0] == '[' && line[last] == ']' || line[0] == '(' && line[last] == ')'); last -= 2 {
		line = line[1:last]
	}
	return line
}

// unbracketed leaves only the words of a line of a printed list, however its brackets stand.
func unbracketed(line []byte) []byte {
	return bytes.Map(func(r rune) rune {
		if strings.ContainsRune("[]();", r) {
			return ' '
		}
		return r
	}, unwrapped(line))
}

// appendNumbers appends the numbers with which a line begins, and reports whether it holds nothing else.
func appendNumbers(values []float64, line []byte) (extended []float64, only bool) {
	if len(line) > 0 && line[0] >= 'A' && line[0] <= 'z' && !mayBeginNumber(line[0]) {
		return values, false // as most lines of a log do
	}
	for word := range words(line) {
		v, ok := parseNumber(word)
		if !ok {
			return values, false
		}
		values = append(values, v)
	}
	return values, true
}
