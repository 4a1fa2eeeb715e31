package program

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/internal/deck"
)

// template is a deck to write into the folder of each evaluation.
type template struct {
	*deck.Template
	name string
	mode fs.FileMode
}

// furnishing is what the folder of each evaluation begins with. It never holds a file that is read as a result.
type furnishing struct {
	templates []template
	copies    []copied
}

func newFurnishing(s *spec) (f *furnishing, err error) {
	f = new(furnishing)
	leftOut := map[string]bool{}
	for _, reader := range s.Read {
		leftOut[foldedPath(reader.File)] = reader.File != ""
	}
	for _, name := range slices.Sorted(maps.Keys(s.Templates)) {
		if !filepath.IsLocal(name) || leftOut[foldedPath(name)] {
			return nil, fmt.Errorf("the file %s of a template must be inside the folder of an evaluation, and not be a result", name)
		}
		path := s.Path(s.Templates[name])
		t := template{name: name}
		if t.Template, err = deck.Load(path, withSeed(s.Variables)); err != nil {
			return nil, err
		}
		info, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		t.mode = info.Mode()
		f.templates = append(f.templates, t)
	}
	f.copies, err = listCopies(&s.Program, func(name string) bool { return leftOut[foldedPath(name)] })
	return f, err
}

// foldedPath is the same for two names that some file system takes for one.
func foldedPath(name string) string { return strings.ToLower(filepath.Clean(name)) }

// holds reports whether a new folder has a file of that name.
func (f *furnishing) holds(name string) bool {
	name = filepath.Clean(name)
	within := func(path string) bool {
		return strings.HasPrefix(filepath.Clean(path)+string(filepath.Separator), name+string(filepath.Separator))
	}
	return slices.ContainsFunc(f.templates, func(t template) bool { return within(t.name) }) ||
		slices.ContainsFunc(f.copies, func(c copied) bool { return within(c.to) })
}

// noteUncopied warns of a script that the command names, and that the program will not find in its folder.
func (r *runner) noteUncopied() {
	for _, word := range r.spec.Command[1:] {
		isResult := slices.ContainsFunc(r.sources, func(s *source) bool { return s.file == filepath.ToSlash(filepath.Clean(word)) })
		if info, err := os.Stat(r.spec.Path(word)); err == nil && !info.IsDir() && !filepath.IsAbs(word) && !isResult && !r.furnishing.holds(word) {
			r.note(fmt.Sprintf("the program runs in a new folder, where there is no %s; if it needs that file, add copy = [%[1]q]", word))
		}
	}
}

// furnish makes the folder of one evaluation. A value that does not fit its mark fails only that point.
func (r *runner) furnish(e *evaluation) (err error) {
	for _, t := range r.furnishing.templates {
		filled, err := t.Fill(func(mark deck.Mark) (string, error) { return e.point.text(mark.Variable, mark.Format) })
		if err != nil {
			return fmt.Errorf("the template of %s cannot be filled in at %w", t.name, err)
		}
		e.decks = append(e.decks, filled)
	}
	folder := filepath.Join(r.folder, fmt.Sprintf("%06d", r.started.Add(1)))
	if err := os.Mkdir(folder, 0o777); err != nil {
		return problem.Abort(fmt.Errorf("cannot make a folder for an evaluation: %w", err))
	}
	e.folder = folder
	if err := r.furnishing.write(e); err != nil {
		return problem.Abort(fmt.Errorf("cannot fill the folder of an evaluation: %w", err))
	}
	return nil
}

func (f *furnishing) write(e *evaluation) error {
	for _, c := range f.copies {
		if err := c.into(e.folder); err != nil {
			return err
		}
	}
	for i, t := range f.templates {
		if err := createFile(filepath.Join(e.folder, t.name), t.mode, bytes.NewReader(e.decks[i])); err != nil {
			return err
		}
	}
	return nil
}

// removeFolder removes a folder that we made, also if the program has left something read-only in it. It follows no link.
func removeFolder(folder string) error {
	if os.RemoveAll(folder) == nil {
		return nil
	}
	_ = filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			_ = os.Chmod(path, 0o700) // if this fails, so does the removal
		}
		return nil
	})
	return os.RemoveAll(folder)
}
