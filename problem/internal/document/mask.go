package document

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/fsmrun/fsmrun/problem/internal/expr"
	"github.com/fsmrun/fsmrun/problem/internal/lists"
)

const (
	punctuation = "=,[]{}"
	curlyQuotes = "“”„‘’"
)

// mask returns a copy of text in which whatever TOML would refuse but we take is overwritten with something legal of
// the same length. Offsets therefore hold for both, and keys and numbers are read from the original.
func mask(text string) ([]byte, error) {
	masked := []byte(text)
	values := 0
	for offset := 0; offset < len(text); {
		rest := text[offset:]
		first, size := utf8.DecodeRuneInString(rest)
		length := size
		switch {
		case expr.IsSpace(first):
			if size > 1 {
				overwrite(masked[offset:][:size], ' ')
			}
		case first == '#' || strings.HasPrefix(rest, "```"): // a fence comes along with an example that was copied
			length = lineLength(rest)
			overwrite(masked[offset:][:length], ' ')
		case first == '"' || first == '\'':
			length = stringLength(rest)
		case strings.ContainsRune(curlyQuotes, first):
			length = straighten(masked[offset:], rest, size)
		case strings.ContainsRune(punctuation, first):
			values++
		default:
			length = maskWord(masked[offset:], rest)
			values += bytes.Count(masked[offset:][:length], []byte(".")) // the parts of a key; numbers have lost theirs
		}
		if values > MaxValues {
			return nil, fault(offset, "the file has too many values: the limit is %d", MaxValues)
		}
		offset += length
	}
	return masked, nil
}

func overwrite(part []byte, with byte) {
	for i := range part {
		part[i] = with
	}
}

func lineLength(text string) int {
	line, _, _ := strings.Cut(text, "\n")
	return len(line)
}

func openingQuote(text string) string {
	if triple := strings.Repeat(text[:1], 3); strings.HasPrefix(text, triple) {
		return triple
	}
	return text[:1]
}

// stringLength returns the length, with its quotes, of the string that text starts with.
func stringLength(text string) int {
	quote := openingQuote(text)
	for i := len(quote); i < len(text); i++ {
		switch {
		case text[i] == '\\' && quote[0] == '"':
			i++
		case len(quote) > 1 && strings.HasPrefix(text[i:], quote):
			return len(text) - len(strings.TrimLeft(text[i:], quote[:1]))
		case len(quote) == 1 && (text[i] == quote[0] || text[i] == '\n'):
			return i + 1
		}
	}
	return len(text)
}

// straighten masks a word processor's pair of quotes, whose first has the given size, and returns the string's length.
func straighten(masked []byte, text string, size int) int {
	end := size + strings.IndexAny(text[size:], curlyQuotes+"\n")
	copy(masked, `  "`)
	if end < size {
		return len(text)
	}
	if text[end] == '\n' {
		return end
	}
	return end + copy(masked[end:], `"  `)
}

// maskWord masks the bare key or number that text starts with, and returns its length.
func maskWord(masked []byte, text string) int {
	length := strings.IndexFunc(text, func(r rune) bool {
		return expr.IsSpace(r) || strings.ContainsRune(punctuation+`#"'`+curlyQuotes, r)
	})
	if length < 0 {
		length = len(text)
	}
	_, isNumber := lists.Number(text[:length])
	for i := range length {
		if isNumber {
			masked[i] = '1'
		} else if masked[i] >= utf8.RuneSelf {
			masked[i] = 'u'
		}
	}
	return length
}

// Locate returns where in the document a byte of a string's value stands, given where the string starts.
func Locate(text string, start, byteOfValue int) int {
	if text[start] >= utf8.RuneSelf { // the last byte of a curly quote
		return min(start+1+byteOfValue, len(text))
	}
	quote := openingQuote(text[start:])
	offset := start + len(quote)
	if len(quote) > 1 && text[offset] == '\n' {
		offset++
	}
	for offset < len(text) {
		written := 1
		meant := 1
		if text[offset] == '\\' && quote[0] == '"' {
			written, meant = escapeLengths(text[offset:])
		}
		byteOfValue -= meant
		if byteOfValue < 0 {
			break
		}
		offset += written
	}
	return offset
}

// escapeLengths returns the bytes of a valid escape sequence, and of what it stands for.
func escapeLengths(text string) (written, meant int) {
	if rest := strings.TrimLeft(text[1:], " \t\n"); len(rest) < len(text)-1 {
		return len(text) - len(rest), 0
	}
	if r, _, rest, err := strconv.UnquoteChar(text, '"'); err == nil {
		return len(text) - len(rest), utf8.RuneLen(r)
	}
	return 2, 1
}
