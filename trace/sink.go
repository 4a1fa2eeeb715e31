package trace

import (
	"fmt"
	"io"
	"sync"
	"time"
)

const (
	batchSize = 64 << 10
	// longestWait keeps the trace of a slow run current, and bounds what a killed run loses.
	longestWait = 100 * time.Millisecond
)

// sink gathers whole lines for a writer, and keeps its first error. zap's own buffer would need a goroutine that
// must be stopped, and drops the errors of its timed flushes.
type sink struct {
	out  io.Writer
	room int // bytes that may wait

	mutex   sync.Mutex
	waiting []byte
	timed   bool // a flush is due within longestWait
	err     error
}

func (s *sink) Write(line []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.waiting = append(s.waiting, line...)
	if len(s.waiting) >= s.room || s.err != nil {
		s.flush()
	} else if !s.timed {
		s.timed = true
		time.AfterFunc(longestWait, s.flushOnTime)
	}
	return len(line), s.err
}

func (s *sink) Sync() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.flush()
	return s.err
}

func (s *sink) flushOnTime() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.timed = false
	s.flush()
}

func (s *sink) flush() {
	if s.err == nil && len(s.waiting) > 0 {
		written, err := s.out.Write(s.waiting)
		if err == nil && written < len(s.waiting) {
			err = io.ErrShortWrite
		}
		if err != nil {
			s.err = fmt.Errorf("cannot write the trace: %w", err)
		}
	}
	s.waiting = s.waiting[:0]
}
