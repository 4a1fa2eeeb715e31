package trace

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const (
	longestLine = 64 << 20
	readSize    = 64 << 10
)

var errShrunk = errors.New("the file has become shorter since it was opened")

// charset is how a file spells its text. Editors and shells on Windows save UTF-16.
type charset struct {
	mark, newline string
	wide          encoding.Encoding // nil for one byte a letter
}

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

func detectCharset(head []byte) charset {
	starts := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	switch {
	case starts("\xef\xbb\xbf"):
		return charset{"\xef\xbb\xbf", "\n", nil}
	case starts("\xff\xfe"):
		return charset{"\xff\xfe", "\n\x00", utf16LE}
	case starts("\xfe\xff"):
		return charset{"\xfe\xff", "\x00\n", utf16BE}
	case starts("{\x00"):
		return charset{"", "\n\x00", utf16LE}
	case starts("\x00{"):
		return charset{"", "\x00\n", utf16BE}
	}
	return charset{"", "\n", nil}
}

// lineLength returns the length of the first line with its newline, or -1 if none ends in raw.
func (c charset) lineLength(raw []byte) int {
	for from := 0; ; {
		i := bytes.Index(raw[from:], []byte(c.newline))
		if i < 0 {
			return -1
		}
		from += i
		if from%len(c.newline) == 0 {
			return from + len(c.newline)
		}
		from++ // the halves of two other letters
	}
}

// decode returns a line as UTF-8, without blanks at its ends. A crash of the computer can leave NULs at the end of
// a file, so those count as blanks. Neither decoder fails: they replace what they cannot read.
func (c charset) decode(raw []byte) []byte {
	if c.wide != nil {
		raw, _ = c.wide.NewDecoder().Bytes(raw[:len(raw)&^1])
	} else if !utf8.Valid(raw) {
		raw, _ = charmap.Windows1252.NewDecoder().Bytes(raw)
	}
	return bytes.TrimSpace(bytes.TrimRight(raw, "\x00"))
}

// place is the start of a line.
type place struct {
	offset int64
	line   int // from 1
}

// span is a whole line. The zero span is no line.
type span struct {
	place
	length int
}

// source is the bytes of a trace.
type source struct {
	name    string
	bytes   io.ReaderAt
	charset charset
}

func (s *source) fault(at place, cause error) error {
	return fmt.Errorf("%s:%d: %w", s.name, at.line, cause)
}

func (s *source) readFull(into []byte, offset int64) error {
	count, err := s.bytes.ReadAt(into, offset)
	switch {
	case count == len(into):
		return nil
	case errors.Is(err, io.EOF):
		return errShrunk
	}
	return err
}

// detectNewline makes CR the newline if that alone ends the first line, as some editors on a Mac save it.
func (s *source) detectNewline(size int64) error {
	mac := s.charset
	mac.newline = strings.Replace(mac.newline, "\n", "\r", 1)
	piece := make([]byte, readSize)
	for offset := int64(len(mac.mark)); offset < min(size, longestLine); offset += readSize {
		piece = piece[:min(readSize, size-offset)]
		if err := s.readFull(piece, offset); err != nil {
			return err
		}
		toLF := s.charset.lineLength(piece)
		toCR := mac.lineLength(piece)
		if toCR >= 0 && (toLF < 0 || toLF > toCR+len(mac.newline)) {
			s.charset = mac
		}
		if toLF >= 0 || toCR >= 0 {
			break
		}
	}
	return nil
}

func (s *source) text(line span) ([]byte, error) {
	raw := make([]byte, line.length)
	if err := s.readFull(raw, line.offset); err != nil {
		return nil, err
	}
	return s.charset.decode(raw), nil
}

// lineReader gives the lines between two offsets in order.
type lineReader struct {
	*source
	at     place
	end    int64
	buffer []byte
	ahead  []byte // the part of buffer that starts at the place
}

func (r *lineReader) seek(to place) {
	r.at = to
	r.ahead = nil
}

// next returns the next line that is not blank, or no text at the end. The text is valid until the next call.
func (r *lineReader) next() (text []byte, line span, err error) {
	for len(text) == 0 && r.at.offset < r.end {
		line = span{r.at, r.charset.lineLength(r.ahead)}
		switch {
		case line.length >= 0:
			r.at.line++
		case r.at.offset+int64(len(r.ahead)) == r.end:
			line.length = len(r.ahead)
		default:
			if err := r.fill(); err != nil {
				return nil, line, r.fault(r.at, err)
			}
			continue
		}
		text = r.charset.decode(r.ahead[:line.length])
		r.ahead = r.ahead[line.length:]
		r.at.offset += int64(line.length)
	}
	return text, line, nil
}

// fill at least doubles what is ahead, so that a long line costs no more than its length.
func (r *lineReader) fill() error {
	have := len(r.ahead)
	if have >= longestLine {
		return fmt.Errorf("the line is longer than %d MiB, which no line of a trace may be", longestLine>>20)
	}
	want := int(min(int64(max(readSize, 2*have)), longestLine, r.end-r.at.offset))
	r.buffer = slices.Grow(append(r.buffer[:0], r.ahead...), want-have)[:want]
	r.ahead = r.buffer[:have]
	if err := r.readFull(r.buffer[have:], r.at.offset+int64(have)); err != nil {
		return err
	}
	r.ahead = r.buffer
	return nil
}
