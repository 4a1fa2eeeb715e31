package stepping

import (
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
)

// tailSize is how much of a spool stays in memory, so a short run touches no disk.
const tailSize = 1 << 20

// ErrFull is wrapped by the error that ends a run whose history has no more room.
var ErrFull = errors.New("the run's history is full")

// spool is a growing run of bytes: the older ones in a temporary file that the system removes however the process
// ends, and the newest in memory.
type spool struct {
	room int64

	mutex  sync.RWMutex
	file   *os.File // nil until the tail first overflows
	filed  int64
	tail   []byte
	closed bool
}

func (s *spool) Write(data []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.closed {
		return 0, os.ErrClosed
	}
	if s.filed+int64(len(s.tail)+len(data)) > s.room {
		return 0, fmt.Errorf("%w at %d MiB", ErrFull, s.room>>20)
	}
	if len(s.tail) >= tailSize {
		if err := s.fileTail(); err != nil {
			return 0, fmt.Errorf("the run's history needs a temporary file: %w", err)
		}
	}
	s.tail = append(s.tail, data...)
	return len(data), nil
}

func (s *spool) fileTail() (err error) {
	if s.file == nil {
		if s.file, err = namelessFile(); err != nil {
			return err
		}
	}
	if _, err := s.file.WriteAt(s.tail, s.filed); err != nil {
		return err
	}
	s.filed += int64(len(s.tail))
	s.tail = s.tail[:0]
	return nil
}

func (s *spool) ReadAt(into []byte, offset int64) (count int, err error) {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	if s.closed {
		return 0, os.ErrClosed
	}
	if offset < s.filed {
		if count, err = s.file.ReadAt(into[:min(int64(len(into)), s.filed-offset)], offset); err != nil {
			return count, err
		}
	}
	if inTail := offset + int64(count) - s.filed; inTail >= 0 && inTail < int64(len(s.tail)) {
		count += copy(into[count:], s.tail[inTail:])
	}
	if count < len(into) {
		return count, io.EOF
	}
	return count, nil
}

func (s *spool) size() int64 {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	return s.filed + int64(len(s.tail))
}

func (s *spool) Close() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	file := s.file
	s.file = nil
	s.tail = nil
	s.closed = true
	if file == nil {
		return nil
	}
	return file.Close()
}
