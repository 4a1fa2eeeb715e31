package show

import (
	"fmt"
	"os"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	// A short run shows no status at all.
	quietAtFirst = 500 * time.Millisecond
	redrawEvery  = 200 * time.Millisecond
	eraseLine    = "\r\x1b[K"
)

// Status keeps one line of a terminal up to date.
type Status struct {
	terminal *os.File
	stop     chan struct{}
	drawing  sync.WaitGroup
	mu       sync.Mutex
	visible  bool
}

// StartStatus shows what line returns until [Status.Stop]. line is called from another goroutine.
func StartStatus(terminal *os.File, line func(elapsed time.Duration) string) *Status {
	s := &Status{terminal: terminal, stop: make(chan struct{})}
	began := time.Now()
	s.drawing.Go(func() {
		for wait := quietAtFirst; ; wait = redrawEvery {
			select {
			case <-s.stop:
				return
			case <-time.After(wait):
				s.draw(line(time.Since(began)))
			}
		}
	})
	return s
}

func (s *Status) draw(line string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	text := []rune(Line(line))
	if width, _, err := term.GetSize(int(s.terminal.Fd())); err == nil && width > 0 && len(text) >= width {
		text = text[:width-1] // a line that wraps could not be erased
	}
	fmt.Fprint(s.terminal, eraseLine, string(text))
	s.visible = true
}

// Write prints other output on the terminal. The status comes back below it.
func (s *Status) Write(data []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.visible {
		fmt.Fprint(s.terminal, eraseLine)
		s.visible = false
	}
	return s.terminal.Write(data)
}

// Stop erases the line for good.
func (s *Status) Stop() {
	close(s.stop)
	s.drawing.Wait()
	if s.visible {
		fmt.Fprint(s.terminal, eraseLine)
		s.visible = false
	}
}
