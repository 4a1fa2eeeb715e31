package debugger

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"sync"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const longestCommand = 4096

var errLongLine = fmt.Errorf("a command may have at most %d characters", longestCommand)

// input is where commands come from.
type input struct {
	// prepare readies a terminal for one line, and returns how to put it back. A script needs none.
	prepare  func() (restore func(), err error)
	readLine func() (string, error)
}

// read waits for a line or a signal. A read cannot be cancelled, so after a signal the input must not be used again.
func (in input) read(ctx context.Context, interrupts <-chan os.Signal) (string, error) {
	if ctx.Err() != nil {
		return "", ErrInterrupted
	}
	if in.prepare != nil {
		restore, err := in.prepare()
		if err != nil {
			return "", err
		}
		defer restore()
		select {
		case <-interrupts: // it came too late for the last move; at the prompt, Ctrl-C is a key
		default:
		}
	}
	var line string
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		line, err = in.readLine()
	}()
	select {
	case <-done:
		return line, err
	case <-interrupts:
	case <-ctx.Done():
	}
	return "", ErrInterrupted
}

// newScript reads commands from a pipe or a file, which may have CRLF, a byte-order mark or UTF-16.
func newScript(from io.Reader) input {
	open := sync.OnceValue(func() *bufio.Reader {
		const lowestMark = 0xef
		lines := bufio.NewReaderSize(from, longestCommand)
		// The decoder waits for three bytes, and "s\n" from a program that waits for our answer has two.
		if first, err := lines.Peek(1); err == nil && first[0] >= lowestMark {
			return bufio.NewReaderSize(transform.NewReader(lines, unicode.BOMOverride(transform.Nop)), longestCommand)
		}
		return lines
	})
	return input{readLine: func() (string, error) {
		line, more, err := open().ReadLine()
		if !more {
			return string(line), err
		}
		for more {
			_, more, _ = open().ReadLine() // an error comes again with the next line
		}
		return "", errLongLine
	}}
}
