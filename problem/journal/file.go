package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"
)

// A run that has just been killed may hold its lock for a moment longer.
const (
	lockTries = 10
	lockPause = 30 * time.Millisecond
)

// file appends lines durably. Lines that arrive during a sync share the next one.
type file struct {
	handle *os.File

	writing sync.Mutex
	sound   extent
	trouble error

	syncing sync.Mutex
	synced  int64
}

// openFile reads and locks the file. It changes nothing until all of it has been accepted.
func openFile(path string, into *contents) (*file, error) {
	handle, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, fmt.Errorf("%s: cannot open the journal: %w", path, withoutPath(err))
	}
	f := &file{handle: handle}
	if err := f.load(into); err != nil {
		return nil, errors.Join(err, handle.Close())
	}
	return f, nil
}

func (f *file) load(into *contents) (err error) {
	path := f.handle.Name()
	if info, err := f.handle.Stat(); err != nil || !info.Mode().IsRegular() {
		return fmt.Errorf("%s: a journal must be an ordinary file", path)
	}
	if !f.lock() {
		return fmt.Errorf("%s: the journal is in use by another run", path)
	}
	if f.sound, err = read(f.handle, extent{}, &into.decoder); err != nil {
		return fmt.Errorf("%s:%w", path, err)
	}
	if err := into.checkNames(); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err := f.handle.Truncate(f.sound.size); err != nil {
		return f.cannotWrite(err)
	}
	if into.format == 0 {
		defer syncFolder(filepath.Dir(path))
	}
	return f.append(f.sound.mending(into)) // which also syncs a line that a killed run had only written
}

func (f *file) lock() bool {
	for range lockTries {
		if tryLock(f.handle) {
			return true
		}
		time.Sleep(lockPause)
	}
	return false
}

// syncFolder makes a new file's name last through a power cut, where the system lets a folder be synced.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}

func (f *file) append(lines []byte) error {
	end, err := f.write(lines)
	if err != nil {
		return err
	}
	return f.sync(end)
}

// sync returns when the file is on disk up to end.
func (f *file) sync(end int64) error {
	f.syncing.Lock()
	defer f.syncing.Unlock()
	if f.synced >= end {
		return nil
	}
	f.writing.Lock()
	written := f.sound.size
	trouble := f.trouble
	f.writing.Unlock()
	if trouble != nil {
		return trouble // after a sync has failed, the success of another means nothing
	}
	if err := f.handle.Sync(); err != nil {
		f.writing.Lock()
		defer f.writing.Unlock()
		return f.cannotWrite(err)
	}
	f.synced = written
	return nil
}

func (f *file) write(lines []byte) (end int64, err error) {
	f.writing.Lock()
	defer f.writing.Unlock()
	if f.trouble != nil {
		return 0, f.trouble
	}
	n, err := f.handle.WriteAt(f.sound.encode(lines), f.sound.size)
	if err != nil {
		_ = f.handle.Truncate(f.sound.size) // if this fails too, the next Open drops the torn line
		return 0, f.cannotWrite(err)
	}
	f.sound.size += int64(n)
	return f.sound.size, nil
}

// cannotWrite breaks the file for good. The caller holds f.writing.
func (f *file) cannotWrite(cause error) error {
	f.trouble = fmt.Errorf("%s: cannot write the journal: %w", f.handle.Name(), withoutPath(cause))
	return f.trouble
}

func (f *file) broken() error {
	f.writing.Lock()
	defer f.writing.Unlock()
	return f.trouble
}

func (f *file) close() error {
	f.writing.Lock()
	defer f.writing.Unlock()
	_ = f.cannotWrite(os.ErrClosed)
	return f.handle.Close()
}

func withoutPath(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	return err
}
