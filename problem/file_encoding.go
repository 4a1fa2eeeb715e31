package problem

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\uFEFF"

var plainLineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// DecodeText returns a text file as UTF-8, with \n ending its lines and no byte-order mark.
// It reads UTF-8, UTF-16 and UTF-32, and takes any other byte for Windows-1252.
func DecodeText(data []byte) string {
	if decoded, err := wideEncodingOf(data).NewDecoder().Bytes(data); err == nil {
		data = decoded
	}
	text := strings.TrimLeft(mendUTF8(data), byteOrderMark)
	return plainLineEnds.Replace(strings.TrimRight(text, "\x00\x1a")) // padding, and the end-of-file mark of DOS
}

// mendUTF8 goes byte by byte, since a file that two editors have saved can hold both encodings.
func mendUTF8(data []byte) string {
	if utf8.Valid(data) {
		return string(data)
	}
	var text strings.Builder
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text.WriteRune(r)
		data = data[size:]
	}
	return text.String()
}

func wideEncodingOf(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe") || len(data) > 1 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff") || len(data) > 1 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return encoding.Nop
}
