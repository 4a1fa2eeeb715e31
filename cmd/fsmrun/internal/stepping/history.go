package stepping

import (
	"errors"
	"io"
	"sync/atomic"

	"github.com/fsmrun/fsmrun/trace"
)

// History is a trace that can be read while it is written. Give it to machines.Record, or fill it with [Load].
// One goroutine may record while others read. Close it after use.
type History struct {
	*trace.Writer
	name  string
	spool spool
	log   atomic.Pointer[trace.Log]
}

// NewHistory returns an empty history that holds at most room bytes, all but the last MiB of them on disk.
// When it is full, recording fails with [ErrFull], and what it holds can still be read.
func NewHistory(room int64) *History {
	h := &History{name: "history", spool: spool{room: room}}
	h.Writer = trace.NewWriter(indexer{h})
	return h
}

// Load makes a history of a trace that can be read only once, such as a pipe or an upload. The name is for messages.
func Load(name string, from io.Reader, room int64) (*History, error) {
	h := NewHistory(room)
	h.name = name
	_, err := io.Copy(&h.spool, from)
	if err == nil {
		err = h.index()
	}
	if err != nil {
		return nil, errors.Join(err, h.Close())
	}
	return h, nil
}

// Append adds whole lines to a history that was made by [Load], as when its file has grown.
func (h *History) Append(lines []byte) error {
	_, err := indexer{h}.Write(lines)
	return err
}

// indexer takes each batch of lines into the log as it is written.
type indexer struct{ *History }

func (i indexer) Write(lines []byte) (int, error) {
	count, err := i.spool.Write(lines)
	if err == nil {
		err = i.index()
	}
	return count, err
}

func (h *History) index() error {
	if log := h.log.Load(); log != nil {
		return log.Grow(h.Size())
	}
	log, err := trace.Read(h.name, &h.spool, h.Size())
	h.log.Store(log)
	return err
}

// Log returns the one log of this history, or nil before the run has begun. The log grows by itself, at most a tenth
// of a second behind the run; Flush brings it up to date.
func (h *History) Log() *trace.Log { return h.log.Load() }

// Size returns the number of bytes held.
func (h *History) Size() int64 { return h.spool.size() }

// Trace returns the history so far as a trace file.
func (h *History) Trace() *io.SectionReader { return io.NewSectionReader(&h.spool, 0, h.Size()) }

// Close frees the history. Its log can no longer be read.
func (h *History) Close() error { return h.spool.Close() }
