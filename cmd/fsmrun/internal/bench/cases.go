// Package bench runs machines against sets of problems, and scores them by the evaluations that they need.
package bench

import (
	"embed"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/problem"
)

// data holds a folder for each built-in class, and the peers' recorded results.
//
//go:embed data
var data embed.FS

const (
	wholeCatalogue = "catalogue"
	problemEnding  = ".toml"
	// looseClass is the class of the problem files that are named one by one.
	looseClass = "files"
)

// StandardClasses are the classes on which the peers were recorded.
var StandardClasses = []string{"smooth", "nonsmooth", "constrained", "noisy", "correia-unconstrained", "correia-constrained"}

// Case is one problem of a class.
type Case struct {
	Class, Name string
	Problem     *problem.Problem
	path        string // of the user's file; empty for a built-in problem
	space       problem.Space
}

func newCase(class, name string, p *problem.Problem) (*Case, error) {
	space, _, err := p.Space()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return &Case{Class: class, Name: name, Problem: p, space: space}, nil
}

// Dimension returns the number of variables.
func (c *Case) Dimension() int { return len(c.space.Start) }

// Loader reads a problem from a user's file.
type Loader func(path string) (*problem.Problem, error)

// Gather returns the problems that the words stand for, each once: files, folders, classes, the catalogue and
// single built-in problems. Each folder that holds problem files is a class.
func Gather(words []string, load Loader) ([]*Case, error) {
	var all []*Case
	seen := map[[3]string]bool{}
	for _, word := range words {
		cases, err := gatherOne(word, load)
		if err != nil {
			return nil, err
		}
		for _, c := range cases {
			if key := [3]string{c.Class, c.Name, c.path}; !seen[key] {
				seen[key] = true
				all = append(all, c)
			}
		}
	}
	return all, nil
}

func gatherOne(word string, load Loader) ([]*Case, error) {
	info, err := os.Stat(word)
	switch {
	case err != nil:
		return gatherBuiltIn(word)
	case info.IsDir():
		return gatherFolder(word, load)
	}
	c, err := loadCase(looseClass, word, load)
	return []*Case{c}, err
}

func gatherFolder(root string, load Loader) (cases []*Case, err error) {
	absolute, err := filepath.Abs(root)
	if err != nil {
		return nil, err
	}
	err = fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		hidden := name != "." && strings.HasPrefix(path.Base(name), ".")
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", root, err)
		case hidden && entry.IsDir():
			return fs.SkipDir
		case hidden || entry.IsDir() || !strings.EqualFold(path.Ext(name), problemEnding):
			return nil
		}
		class := path.Dir(name)
		if class == "." {
			class = filepath.Base(absolute)
		}
		c, err := loadCase(class, filepath.Join(root, name), load)
		cases = append(cases, c)
		return err
	})
	if err == nil && len(cases) == 0 {
		err = fmt.Errorf("%s holds no problem files (*%s)", root, problemEnding)
	}
	return cases, err
}

func loadCase(class, file string, load Loader) (*Case, error) {
	p, err := load(file)
	if err != nil {
		return nil, err
	}
	c, err := newCase(class, p.Name, p)
	if err != nil {
		return nil, err
	}
	c.path, err = filepath.Abs(file)
	return c, err
}

// builtIn is a problem of the catalogue or of data, not yet parsed.
type builtIn struct {
	class, name string
	catalogued  bool
}

func builtIns() (all []builtIn) {
	for _, entry := range problem.Catalogue() {
		all = append(all, builtIn{entry.Group, entry.Name, true})
	}
	files, _ := fs.Glob(data, "data/*/*"+problemEnding) // fails only on a bad pattern
	for _, file := range files {
		all = append(all, builtIn{class: path.Base(path.Dir(file)), name: strings.TrimSuffix(path.Base(file), problemEnding)})
	}
	return all
}

func (b builtIn) parse() (*problem.Problem, error) {
	if b.catalogued {
		return problem.Lookup(b.name)
	}
	text, err := data.ReadFile(path.Join("data", b.class, b.name+problemEnding))
	if err != nil {
		return nil, err
	}
	return problem.Parse(b.name+problemEnding, text)
}

// Classes returns the names of the built-in classes.
func Classes() []string {
	classes := slices.Clone(StandardClasses)
	for _, b := range builtIns() {
		if !slices.Contains(classes, b.class) {
			classes = append(classes, b.class)
		}
	}
	return classes
}

func gatherBuiltIn(word string) (cases []*Case, err error) {
	chosen := chooseBuiltIns(word)
	if len(chosen) == 0 {
		return nil, fmt.Errorf("%q is no file, folder, class or built-in problem; the classes are %s, and %s",
			word, strings.Join(Classes(), ", "), wholeCatalogue)
	}
	for _, b := range chosen {
		p, err := b.parse()
		if err != nil {
			return nil, err
		}
		c, err := newCase(b.class, b.name, p)
		if err != nil {
			return nil, err
		}
		cases = append(cases, c)
	}
	return cases, nil
}

// chooseBuiltIns reads a word as a class, or else as the first problem called NAME or CLASS/NAME.
func chooseBuiltIns(word string) (chosen []builtIn) {
	all := builtIns()
	is := func(name string) bool { return strings.EqualFold(strings.TrimSuffix(word, "/"), name) }
	for _, b := range all {
		family, _, _ := strings.Cut(b.class, "-")
		if is(b.class) || is(family) || b.catalogued && is(wholeCatalogue) {
			chosen = append(chosen, b)
		}
	}
	if i := slices.IndexFunc(all, func(b builtIn) bool { return is(b.name) || is(b.class+"/"+b.name) }); chosen == nil && i >= 0 {
		return all[i : i+1]
	}
	return chosen
}
