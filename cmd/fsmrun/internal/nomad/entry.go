package nomad

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/fsmrun/fsmrun/problem"
)

// closingQuote also knows the quotes that word processors put in.
var closingQuote = map[rune]rune{'"': '"', '\'': '\'', '“': '”', '‘': '’'}

var roundBrackets = strings.NewReplacer("[", "(", "]", ")")

// word is a piece of a line, and where it begins.
type word struct {
	text         string
	line, column int
}

// entry is one line: a key in capitals, and its values.
type entry struct {
	key    word
	values []word
}

// fault is an error at a word.
func (w word) fault(format string, args ...any) error {
	return &problem.Error{Line: w.line, Column: w.column, Message: fmt.Sprintf(format, args...)}
}

func (w word) is(text string) bool { return strings.EqualFold(w.text, text) }

// quoted is the word as a message shows it.
func (w word) quoted() string { return fmt.Sprintf("%.40q", w.text) }

func splitEntries(text string) (entries []entry, err error) {
	number := 0
	for line := range strings.Lines(text) {
		number++
		words, err := splitWords([]rune(line), number)
		if err != nil {
			return nil, err
		}
		if len(words) > 0 {
			words[0].text = strings.ToUpper(words[0].text)
			entries = append(entries, entry{words[0], words[1:]})
		}
	}
	return entries, nil
}

func splitWords(line []rune, number int) (words []word, err error) {
	for at := 0; at < len(line) && !beginsComment(line[at:], words); {
		if unicode.IsSpace(line[at]) {
			at++
			continue
		}
		w := word{line: number, column: at + 1}
		from := at
		closing, isQuoted := closingQuote[line[at]]
		ends := unicode.IsSpace
		if isQuoted {
			from = at + 1
			ends = func(r rune) bool { return r == closing }
		}
		at = from
		for at < len(line) && !ends(line[at]) {
			at++
		}
		if isQuoted && at == len(line) {
			return nil, w.fault("this quote is not closed")
		}
		w.text = string(line[from:at])
		words = append(words, w)
		at++
	}
	return words, nil
}

// beginsComment takes MATLAB's % too, except where it may be part of a command.
func beginsComment(rest []rune, before []word) bool {
	inCommand := len(before) > 0 && before[0].is("BB_EXE") && len(rest) > 1 && !unicode.IsSpace(rest[1])
	return rest[0] == '#' || rest[0] == '%' && !inCommand
}

// pieces returns the values with each bracket as a word of its own, so that "(1 2)" reads like "( 1 2 )", and "*I" like "* I".
func (e entry) pieces() (pieces []word) {
	for _, w := range e.values {
		text := roundBrackets.Replace(w.text)
		if rest, found := strings.CutPrefix(text, "("); found {
			pieces = append(pieces, word{"(", w.line, w.column})
			text = rest
			w.column = w.column + 1
		}
		if rest, found := strings.CutPrefix(text, "*"); found && len(pieces) == 0 {
			pieces = append(pieces, word{"*", w.line, w.column})
			text = rest
			w.column++
		}
		text, closes := strings.CutSuffix(text, ")")
		text = strings.TrimSuffix(text, ",")
		if text != "" {
			pieces = append(pieces, word{text, w.line, w.column})
		}
		if closes {
			pieces = append(pieces, word{")", w.line, w.column + len(text)})
		}
	}
	return pieces
}

func (e entry) only() (word, error) {
	if len(e.values) != 1 {
		return word{}, e.key.fault("%s takes one value, not %d", e.key.text, len(e.values))
	}
	return e.values[0], nil
}

func (e entry) boolean() (bool, error) {
	w, err := e.only()
	if err != nil {
		return false, err
	}
	switch strings.ToLower(w.text) {
	case "yes", "y", "true", "t", "1":
		return true, nil
	case "no", "n", "false", "f", "0":
		return false, nil
	}
	return false, w.fault("%s must be yes or no, not %s", e.key.text, w.quoted())
}
