package workbench

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/stepping"
)

const followEvery = 250 * time.Millisecond

// follow keeps a run whose file another process may be writing. It calls catchUp from time to time, until that
// reports the end or an error, or the run is stopped.
func (s *Server) follow(r *run, catchUp func() (ended bool, err error)) error {
	ctx, stop := context.WithCancel(s.life)
	r.stop = stop
	r.precious = true
	go func() {
		defer close(r.done)
		defer stop()
		ticker := time.NewTicker(followEvery)
		defer ticker.Stop()
		for ended := false; !ended && r.trouble == nil; {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
				ended, r.trouble = catchUp()
			}
		}
	}()
	err := s.runs.add(r)
	if err != nil {
		r.discard()
	}
	return err
}

func quietFor(path string) float64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return max(time.Since(info.ModTime()).Seconds(), 0)
}

// ShowTrace keeps a copy of a trace, of at most room bytes. If the trace has no result yet, the copy follows the file.
func (s *Server) ShowTrace(path string, room int64) error {
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	defer func() { _ = file.Close() }() // it was only read
	history, err := stepping.Load(path, file, room)
	if err != nil {
		return err
	}
	info, err := file.Stat()
	if _, ended := history.Log().Result(); ended || err != nil || !info.Mode().IsRegular() {
		_, err = s.keep(history)
		return err
	}
	r := newRun(history.Log(), history)
	r.clock = func() clock { return clock{Follows: true, Quiet: quietFor(path)} }
	return s.follow(r, func() (bool, error) {
		err := copyGrowth(history, path)
		_, ended := history.Log().Result()
		return ended, err
	})
}

// copyGrowth appends what the file has beyond the history. A resumed run writes the same bytes again from the start,
// so a file that has become shorter is only waited for.
func copyGrowth(history *stepping.History, path string) error {
	const (
		compared = 4096
		piece    = 1 << 20
	)
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("%s is no longer followed: %w", path, errors.Unwrap(err))
	}
	defer func() { _ = file.Close() }() // it was only read
	overlap := min(history.Size(), compared)
	for _, offset := range []int64{0, history.Size() - overlap} {
		ours, _ := io.ReadAll(io.NewSectionReader(history.Trace(), offset, overlap)) // an error makes them differ
		theirs, _ := io.ReadAll(io.NewSectionReader(file, offset, overlap))
		if !bytes.HasPrefix(ours, theirs) {
			return fmt.Errorf("%s now holds another run, and is no longer followed", path)
		}
	}
	for {
		more, err := io.ReadAll(io.NewSectionReader(file, history.Size(), piece))
		if err != nil || len(more) == 0 {
			return err
		}
		if err := history.Append(more); err != nil {
			return err
		}
	}
}
