package journal

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
)

// padding is what editors and crashes leave around a line.
const padding = " \t\r\n\x00\x1a"

// encoding is how a journal's ASCII is stored. An editor may have changed it, and new lines must match.
type encoding struct {
	mark      int // length of the byte-order mark
	width     int // bytes to a character
	bigEndian bool
}

// encodings are known by how a journal begins in each.
var encodings = map[string]encoding{
	"\ufeff":      {mark: 3, width: 1},
	"\xff\xfe":    {mark: 2, width: 2},
	"\xfe\xff":    {mark: 2, width: 2, bigEndian: true},
	"{\x00\"\x00": {width: 2},
	"\x00{\x00\"": {width: 2, bigEndian: true},
}

func sniff(source *bufio.Reader) encoding {
	for start, e := range encodings {
		if found, _ := source.Peek(len(start)); string(found) == start { // an error comes again in the scan
			return e
		}
	}
	return encoding{width: 1}
}

func (e encoding) decode(source io.Reader) io.Reader {
	if e.width == 1 {
		return source
	}
	return unicode.UTF16(unicode.Endianness(!e.bigEndian), unicode.IgnoreBOM).NewDecoder().Reader(source)
}

func (e encoding) encode(ascii []byte) []byte {
	if e.width == 1 {
		return ascii
	}
	wide := make([]byte, 2*len(ascii))
	for i, c := range ascii {
		if e.bigEndian {
			wide[2*i+1] = c
		} else {
			wide[2*i] = c
		}
	}
	return wide
}

// extent is the sound part of a file.
type extent struct {
	encoding
	size    int64
	lines   int
	unended bool // its last line has no line ending
}

// mending returns what must be appended before the next entry can be.
func (e extent) mending(c *contents) []byte {
	if e.unended {
		return append([]byte("\n"), c.preface()...)
	}
	return c.preface()
}

// read takes in a journal in one pass, or the rest of one whose sound part has been read before. The source begins
// where that part ends. An error begins with the number of its line.
func read(source io.Reader, sound extent, into *decoder) (extent, error) {
	buffered := bufio.NewReader(source)
	if sound.size == 0 {
		sound.encoding = sniff(buffered)
		skipped, _ := buffered.Discard(sound.mark)
		sound.size = int64(skipped)
	}
	lines := bufio.NewScanner(sound.decode(buffered))
	lines.Buffer(make([]byte, longestMessage), longestLine)
	lines.Split(splitKeepingEnds)
	number := sound.lines + 1
	damaged := 0
	for ; lines.Scan(); number++ {
		whole := lines.Bytes()
		if line := bytes.Trim(whole, padding); len(line) > 0 {
			if damaged > 0 {
				return sound, refusal(damaged, errDamaged, into)
			}
			if err := into.take(line); errors.Is(err, errDamaged) && mayBeTorn(line) {
				damaged = number // which is forgiven if nothing follows
			} else if err != nil {
				return sound, refusal(number, err, into)
			}
		}
		if last := whole[len(whole)-1]; damaged == 0 {
			sound.size += int64(len(whole) * sound.width)
			sound.lines = number
			sound.unended = last != '\n' && last != '\r'
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return sound, refusal(number, errDamaged, into)
	}
	if lines.Err() != nil {
		return sound, refusal(number, lines.Err(), into)
	}
	return sound, nil
}

// mayBeTorn is false for lines that have been run together, which are too much to drop.
func mayBeTorn(line []byte) bool { return !bytes.Contains(line[1:], []byte(entryStart)) }

func refusal(line int, cause error, d *decoder) error {
	if errors.Is(cause, errDamaged) && d.format == 0 {
		cause = errors.New("this is not an fsmrun journal, or its first line is damaged")
	}
	return fmt.Errorf("%d: %w", line, cause)
}

// splitKeepingEnds ends a line at LF, CRLF or CR.
func splitKeepingEnds(data []byte, atEnd bool) (advance int, line []byte, err error) {
	end := bytes.IndexByte(data, '\n')
	if end < 0 {
		end = len(data)
	}
	if cr := bytes.IndexByte(data[:end], '\r'); cr >= 0 && cr < end-1 {
		end = cr
	}
	if end == len(data) && (!atEnd || end == 0) {
		return 0, nil, nil
	}
	end = min(end+1, len(data))
	return end, data[:end], nil
}
