package program

import (
	"errors"
	"io"
	"os"
	"time"
)

// largestPipe bounds what is read after endSoon, so that a process that keeps writing cannot hold us.
const largestPipe = 1 << 20

// pipe is read like any other, but can be made to end while a stray process still holds its other end.
type pipe struct {
	reader, writer *os.File
	late           int // bytes read since endSoon
}

func (p *pipe) open() (err error) {
	p.reader, p.writer, err = os.Pipe()
	return err
}

func (p *pipe) Read(buffer []byte) (int, error) {
	n, err := p.reader.Read(buffer)
	if !errors.Is(err, os.ErrDeadlineExceeded) {
		return n, err
	}
	n = readWithoutWaiting(p.reader, buffer)
	if n == 0 || p.late > largestPipe {
		return 0, io.EOF
	}
	p.late += n
	return n, nil
}

// endSoon makes the pipe end after what is in it now.
func (p *pipe) endSoon() {
	if errors.Is(p.reader.SetReadDeadline(time.Now()), os.ErrNoDeadline) {
		time.AfterFunc(stopGrace, func() { closeQuietly(p.reader) })
	}
}
