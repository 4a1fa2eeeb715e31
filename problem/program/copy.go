package program

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/fsmrun/fsmrun/problem"
)

const maxCopied = 100_000

// copied is a file or an empty folder to put into the folder of each evaluation.
type copied struct {
	from, to string
	mode     fs.FileMode
}

// copyList is what a program's Copy names. Links are followed, so that nothing in a new folder leads out of it.
type copyList struct {
	items   []copied
	leftOut func(name string) bool
}

func listCopies(p *problem.Program, leftOut func(name string) bool) ([]copied, error) {
	list := copyList{leftOut: leftOut}
	for _, name := range p.Copy {
		paths := []string{p.Path(name)}
		if _, err := os.Stat(paths[0]); err != nil {
			paths = matching(p, name)
		}
		if len(paths) == 0 {
			return nil, fmt.Errorf("copy: there is no %s%s", p.Path(name), similarFile(p.Path(name)))
		}
		for _, path := range paths {
			to, err := filepath.Rel(filepath.Clean(p.Dir), path)
			if err != nil || !filepath.IsLocal(name) {
				to = filepath.Base(path)
			}
			if to == ".." {
				to = "."
			}
			if err := list.add(path, to, nil); err != nil {
				return nil, fmt.Errorf("copy: %w", err)
			}
		}
	}
	return list.items, nil
}

// matching expands a pattern such as *.lib. The problem's own folder is no part of the pattern.
func matching(p *problem.Program, pattern string) (paths []string) {
	if !filepath.IsLocal(pattern) {
		paths, _ = filepath.Glob(p.Path(pattern)) // a malformed pattern matches nothing
		return paths
	}
	names, _ := fs.Glob(os.DirFS(filepath.Clean(p.Dir)), filepath.ToSlash(filepath.Clean(pattern)))
	for _, name := range names {
		paths = append(paths, p.Path(name))
	}
	return paths
}

func (l *copyList) add(from, to string, above []fs.FileInfo) error {
	info, err := os.Stat(from)
	switch {
	case l.leftOut(to):
		return nil
	case err != nil:
		return err
	case len(l.items) == maxCopied:
		return fmt.Errorf("there are too many files: the limit is %d", maxCopied)
	case slices.ContainsFunc(above, func(folder fs.FileInfo) bool { return os.SameFile(folder, info) }):
		return fmt.Errorf("%s is a link to a folder that holds it", from)
	case !info.IsDir() && !info.Mode().IsRegular():
		return fmt.Errorf("%s is neither a file nor a folder", from)
	}
	l.items = append(l.items, copied{from, to, info.Mode()})
	if !info.IsDir() {
		return nil
	}
	entries, err := os.ReadDir(from)
	for _, entry := range entries {
		name := entry.Name()
		ours := entry.IsDir() && (strings.HasPrefix(name, keptPrefix) || strings.HasPrefix(name, workPrefix))
		if err == nil && !ours {
			err = l.add(filepath.Join(from, name), filepath.Join(to, name), append(above, info))
		}
	}
	return err
}

func (c copied) into(folder string) error {
	if c.mode.IsDir() {
		return os.MkdirAll(filepath.Join(folder, c.to), 0o777)
	}
	file, err := os.Open(c.from)
	if err != nil {
		return err
	}
	defer closeQuietly(file)
	return createFile(filepath.Join(folder, c.to), c.mode, file)
}

func createFile(path string, mode fs.FileMode, content io.Reader) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	if mode&0o111 != 0 {
		syscall.ForkLock.RLock() // a child forked meanwhile would hold the file open, and it could not be run
		defer syscall.ForkLock.RUnlock()
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode.Perm()|0o200)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return errors.Join(err, file.Close())
}
