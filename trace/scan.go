package trace

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

// deepestValue keeps a damaged line from exhausting the stack.
const deepestValue = 64

var errUnfinished = errors.New("the line stops in the middle of its JSON")

// scanner checks JSON and splits it without decoding it, several times as fast as encoding/json. Opening a trace
// passes every byte through here.
type scanner struct {
	text  []byte
	at    int
	depth int
}

// visitor gets the name and the JSON of an object's member. An array's items have no name.
type visitor func(name, value []byte)

// eachMember checks that text is one JSON object, and visits its members.
func eachMember(text []byte, visit visitor) error { return eachPart(text, '{', '}', visit) }

// eachItem checks that text is one JSON array, and visits its items.
func eachItem(text []byte, visit visitor) error { return eachPart(text, '[', ']', visit) }

func eachPart(text []byte, opening, closing byte, visit visitor) error {
	s := scanner{text: text}
	if s.peek() == opening && s.parts(closing, visit) && s.peek() == 0 && s.at == len(text) {
		return nil
	}
	switch {
	case s.depth > deepestValue:
		return fmt.Errorf("values are nested more than %d deep", deepestValue)
	case s.at >= len(text):
		return errUnfinished
	}
	const shown = 20
	return fmt.Errorf("the line is damaged at %q", text[s.at:min(s.at+shown, len(text))])
}

// peek passes blanks and returns the byte after them, or 0 at the end.
func (s *scanner) peek() byte {
	for ; s.at < len(s.text); s.at++ {
		if c := s.text[s.at]; c > ' ' || c != ' ' && c != '\t' && c != '\r' && c != '\n' {
			return c
		}
	}
	return 0
}

// take passes c if it comes next.
func (s *scanner) take(c byte) bool {
	if s.at < len(s.text) && s.text[s.at] == c {
		s.at++
		return true
	}
	return false
}

// token is take after any blanks.
func (s *scanner) token(c byte) bool { return s.peek() == c && s.take(c) }

// value: object | array | string | number | true | false | null
func (s *scanner) value() bool {
	switch s.peek() {
	case '{':
		return s.parts('}', nil)
	case '[':
		return s.parts(']', nil)
	case '"':
		return s.quoted()
	case 't':
		return s.word("true")
	case 'f':
		return s.word("false")
	case 'n':
		return s.word("null")
	}
	return s.number()
}

// parts: '{' [string ':' value {',' string ':' value}] '}' | '[' [value {',' value}] ']'
func (s *scanner) parts(closing byte, visit visitor) bool {
	s.depth++
	if s.depth > deepestValue {
		return false
	}
	s.at++
	for first := true; !s.token(closing); first = false {
		if !first && !s.take(',') || !s.part(closing == '}', visit) {
			return false
		}
	}
	s.depth--
	return true
}

func (s *scanner) part(named bool, visit visitor) bool {
	var name []byte
	if named {
		s.peek()
		start := s.at
		if !s.quoted() {
			return false
		}
		name = s.text[start:s.at]
		if !s.token(':') {
			return false
		}
	}
	s.peek()
	start := s.at
	if !s.value() {
		return false
	}
	if visit != nil {
		visit(unquote(name), s.text[start:s.at])
	}
	return true
}

func (s *scanner) word(word string) bool {
	for i := range len(word) {
		if !s.take(word[i]) {
			return false
		}
	}
	return true
}

// number: ['-'] ('0' | digits) ['.' digits] [('e' | 'E') ['+' | '-'] digits]
func (s *scanner) number() bool {
	s.take('-')
	if !s.take('0') && !s.digits() || s.take('.') && !s.digits() {
		return false
	}
	if !s.take('e') && !s.take('E') {
		return true
	}
	if !s.take('-') {
		s.take('+')
	}
	return s.digits()
}

func (s *scanner) digits() bool {
	start := s.at
	at := s.at
	for at < len(s.text) && s.text[at]-'0' <= 9 {
		at++
	}
	s.at = at
	return at > start
}

func (s *scanner) quoted() bool {
	if !s.take('"') {
		return false
	}
	for s.at < len(s.text) && s.text[s.at] >= ' ' {
		c := s.text[s.at]
		s.at++
		if c == '"' {
			return true
		}
		if c == '\\' && !s.escape() {
			return false
		}
	}
	return false
}

func (s *scanner) escape() bool {
	if !s.take('u') {
		return s.oneOf(`"\/bfnrt`)
	}
	for range len("FFFF") {
		if !s.oneOf("0123456789abcdefABCDEF") {
			return false
		}
	}
	return true
}

func (s *scanner) oneOf(letters string) bool {
	return s.at < len(s.text) && strings.IndexByte(letters, s.text[s.at]) >= 0 && s.take(s.text[s.at])
}

// unquote returns the text of a checked JSON string, and nothing for any other value.
func unquote(value []byte) []byte {
	if len(value) == 0 || value[0] != '"' {
		return nil
	}
	if bytes.IndexByte(value, '\\') < 0 {
		return value[1 : len(value)-1]
	}
	var text string
	_ = json.Unmarshal(value, &text) // the scanner has checked it
	return []byte(text)
}
