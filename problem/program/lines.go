package program

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding/unicode"
)

// longestLine is the most that is kept of one line of output. A longer line is never an answer.
const longestLine = 4 << 20

const byteOrderMark = "\ufeff"

// lines splits a program's output, in bounded memory. A carriage return ends a line too, as after a progress bar.
type lines struct {
	source  *bufio.Reader
	sniffed bool
	afterCR bool
	line    []byte
	cut     bool // the line was longer than longestLine
	ended   bool // the line had its line ending
	gap     bool // an empty line stands between this line and the one before
	factor  commonFactor
}

func newLines(output io.Reader) *lines { return &lines{source: bufio.NewReader(output)} }

// next moves to the next line that is not blank, and reports whether there is one.
func (l *lines) next() bool {
	if !l.sniffed {
		l.source = decoded(l.source)
		l.sniffed = true
	}
	l.gap = false
	for {
		l.read()
		if !isBlank(l.line) || l.cut {
			l.line = l.factor.apply(l.line, l.gap)
			return true
		}
		l.gap = true
		if !l.ended {
			return false
		}
	}
}

func (l *lines) read() {
	l.line = l.line[:0]
	l.cut = false
	l.ended = false
	for !l.ended {
		if _, err := l.source.Peek(1); err != nil {
			return
		}
		chunk := l.waiting()
		if l.afterCR && chunk[0] == '\n' {
			_, _ = l.source.Discard(1) // the second half of a Windows line ending
			l.afterCR = false
			continue
		}
		l.afterCR = false
		used := len(chunk)
		if end := bytes.IndexAny(chunk, "\r\n"); end >= 0 {
			l.afterCR = chunk[end] == '\r'
			chunk = chunk[:end]
			used = end + 1
			l.ended = true
		}
		kept := min(len(chunk), longestLine-len(l.line))
		l.line = append(l.line, chunk[:kept]...)
		l.cut = l.cut || kept < len(chunk)
		_, _ = l.source.Discard(used) // cannot fail: these bytes are buffered
	}
}

// waiting returns what has been read but not yet split.
func (l *lines) waiting() []byte {
	buffered, _ := l.source.Peek(l.source.Buffered())
	return buffered
}

// decoded turns UTF-16, as PowerShell and .NET may print it, into UTF-8.
func decoded(source *bufio.Reader) *bufio.Reader {
	first, err := source.Peek(2)
	var order unicode.Endianness
	switch {
	case err != nil:
		return source
	case first[0] == 0xff && first[1] == 0xfe, first[0] != 0 && first[1] == 0:
		order = unicode.LittleEndian
	case first[0] == 0xfe && first[1] == 0xff, first[0] == 0 && first[1] != 0:
		order = unicode.BigEndian
	default:
		return source
	}
	return bufio.NewReader(unicode.UTF16(order, unicode.IgnoreBOM).NewDecoder().Reader(source))
}
