package expr

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	numberToken
	nameToken
	symbolToken   // an operator, a bracket or a keyword
	exponentToken // a number in raised digits
)

type token struct {
	kind       tokenKind
	text       string // in its plain spelling
	value      float64
	start, end int
}

// symbols maps each spelling of an operator to the plain one.
var symbols = map[string]string{
	"+": "+", "-": "-", "−": "-", "–": "-", "—": "-", "‐": "-", "‑": "-",
	"*": "*", "×": "*", "·": "*", "⋅": "*", "∙": "*", "∗": "*", "•": "*", "/": "/", "÷": "/", "∕": "/", "⁄": "/",
	"^": "^", "**": "^", "ˆ": "^", "√": "√",
	"<": "<", "<=": "<=", "=<": "<=", "≤": "<=", "⩽": "<=", "≦": "<=",
	">": ">", ">=": ">=", "=>": ">=", "≥": ">=", "⩾": ">=", "≧": ">=",
	"=": "==", "==": "==", "!=": "!=", "≠": "!=", "&&": "and", "||": "or", "!": "not",
	"(": "(", ")": ")", "[": "[", "]": "]", ",": ",", "..": "..", "…": "..", ":": "..", "∈": "in",
}

var keywords = map[string]bool{"for": true, "in": true, "and": true, "or": true, "not": true}

// strayAdvice is for characters that mean something in other notations.
var strayAdvice = map[rune]string{
	'|': "; write abs(x) for |x|",
	'%': "; write mod(a, b) for a remainder",
	'{': "; group with ( and )",
	'}': "; group with ( and )",
	';': "; separate arguments with a comma, and give each constraint by itself",
	'.': "; write a function with no prefix, and an operator with no dot",
	'&': `; write "and"`,
	'?': "; write if(condition, a, b)",
	'∑': "; write sum(x[i] for i in 1..n)",
	'∏': "; write prod(x[i] for i in 1..n)",
}

const raisedDigits = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"

// scan returns the first token of text at or after the offset.
func scan(text string, offset int) token {
	rest := strings.TrimLeftFunc(text[offset:], IsSpace)
	start := len(text) - len(rest)
	first, size := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		return token{kind: endToken, start: offset, end: offset}
	case isDigit(first) || first == '.' && skipDigits(rest, 1) > 1:
		return scanNumber(rest, start)
	case strings.ContainsRune(raisedDigits, first):
		return scanExponent(rest, start)
	case first == '∞' || first == 'π' && startsName(rest[size:]):
		return token{kind: nameToken, text: rest[:size], start: start, end: start + size}
	}
	for _, length := range []int{min(2, len(rest)), size} {
		if plain, known := symbols[rest[:length]]; known {
			return token{kind: symbolToken, text: plain, start: start, end: start + length}
		}
	}
	if !startsName(rest) {
		fail(start, "unexpected character %q%s", first, strayAdvice[first])
	}
	return scanName(rest, start)
}

func scanNumber(text string, start int) token {
	end := skipDigits(text, 0)
	if strings.HasPrefix(text[end:], ".") && !strings.HasPrefix(text[end:], "..") {
		end = skipDigits(text, end+1)
	}
	end = skipPowerOfTen(text, end)
	if rest := text[end:]; strings.HasPrefix(rest, "_") || strings.HasPrefix(rest, ".") && skipDigits(rest, 1) > 1 {
		fail(start+end, "write a number with one decimal point at most, and no marks between thousands")
	}
	value, err := strconv.ParseFloat(strings.Replace(text[:end], "−", "-", 1), 64)
	if err != nil {
		fail(start, "the number %s is too large", spelling.Quote(text[:end]))
	}
	return token{kind: numberToken, text: text[:end], value: value, start: start, end: start + end}
}

func skipPowerOfTen(text string, offset int) int {
	if offset == len(text) || text[offset] != 'e' && text[offset] != 'E' {
		return offset
	}
	for _, sign := range []string{"", "-", "+", "−"} {
		digits := offset + 1 + len(sign)
		if strings.HasPrefix(text[offset+1:], sign) && skipDigits(text, digits) > digits {
			return skipDigits(text, digits)
		}
	}
	return offset
}

func skipDigits(text string, offset int) int {
	for offset < len(text) && isDigit(rune(text[offset])) {
		offset++
	}
	return offset
}

func scanExponent(text string, start int) token {
	raised := text[:len(text)-len(strings.TrimLeft(text, raisedDigits))]
	value, err := strconv.ParseFloat(strings.Replace(norm.NFKC.String(raised), "−", "-", 1), 64)
	if err != nil {
		fail(start, "cannot read the exponent %s; write it after ^", spelling.Quote(raised))
	}
	return token{kind: exponentToken, text: raised, value: value, start: start, end: start + len(raised)}
}

func scanName(text string, start int) token {
	length := len(text) - len(strings.TrimLeftFunc(text, continuesName))
	name := token{kind: nameToken, text: norm.NFKC.String(text[:length]), start: start, end: start + length}
	if lower := strings.ToLower(name.text); keywords[lower] {
		name.kind = symbolToken
		name.text = lower
	}
	return name
}

// Name returns text as expressions spell it, so that é, µ and x₁ each have one form, and whether it is a name at all.
func Name(text string) (name string, ok bool) {
	for _, form := range []string{text, norm.NFKC.String(text)} {
		if !startsName(form) || strings.TrimLeftFunc(form, continuesName) != "" {
			return "", false
		}
	}
	first := scan(text, 0)
	return first.text, first.kind == nameToken && first.end == len(text)
}

// IsSpace reports whether r is white space, or one of the invisible characters that come along with pasted text.
func IsSpace(r rune) bool {
	return unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r)
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func startsName(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return isLetter(first)
}

// isLetter leaves out modifier letters, so that the raised n of xⁿ is not taken as part of a name.
func isLetter(r rune) bool { return r == '_' || unicode.IsLetter(r) && !unicode.Is(unicode.Lm, r) }

func continuesName(r rune) bool {
	return isLetter(r) || isDigit(r) || unicode.IsMark(r) || '₀' <= r && r <= '₉'
}
