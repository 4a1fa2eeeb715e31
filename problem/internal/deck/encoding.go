package deck

import (
	"bytes"
	"unicode/utf8"

	textencoding "golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// encoding is how a template's characters are stored.
type encoding struct {
	textencoding.Encoding
	width int // of a code unit, in bytes
	low   int // the place of a unit's low byte
}

// encodingOf takes any text that is not Unicode for Windows-1252, which keeps every byte whatever it means.
func encodingOf(data []byte) encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return encoding{utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4, 0}
	case starts("\x00\x00\xfe\xff"):
		return encoding{utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4, 3}
	case starts("\xff\xfe") || len(data) > 1 && data[0] != 0 && data[1] == 0:
		return encoding{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 2, 0}
	case starts("\xfe\xff") || len(data) > 1 && data[0] == 0 && data[1] != 0:
		return encoding{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2, 1}
	case utf8.Valid(data):
		return encoding{textencoding.Nop, 1, 0}
	}
	return encoding{charmap.Windows1252, 1, 0}
}

// unit returns the code unit at an offset if it fits in one byte, and else 0.
func (e encoding) unit(data []byte, at int) byte {
	if at < 0 || at+e.width > len(data) {
		return 0
	}
	for i := range e.width {
		if i != e.low && data[at+i] != 0 {
			return 0
		}
	}
	return data[at+e.low]
}

func (e encoding) decode(data []byte) string {
	if e.width == 1 && utf8.Valid(data) {
		return string(data)
	}
	text, _ := e.NewDecoder().Bytes(data) // which replaces what it cannot read
	return string(text)
}

func (e encoding) encode(text string) []byte {
	data, err := e.NewEncoder().Bytes([]byte(text))
	if err != nil {
		return []byte(text) // a character that Windows-1252 lacks
	}
	return data
}
