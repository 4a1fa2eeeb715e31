package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const (
	module = "github.com/fsmrun/fsmrun/"
	root   = "../.."
)

// sourceFile is a parsed Go file that is no test, with its folder from the root of the module.
type sourceFile struct {
	folder string
	*ast.File
}

// goFiles returns the path of every Go file of the module, tests included.
func goFiles(t *testing.T) (names []string) {
	t.Helper()
	err := filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && slices.Contains([]string{".git", "testdata", "node_modules"}, entry.Name()) {
			return fs.SkipDir
		}
		if strings.HasSuffix(name, ".go") {
			names = append(names, name)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return names
}

func sourceFiles(t *testing.T) (files []sourceFile) {
	t.Helper()
	for _, name := range goFiles(t) {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, sourceFile{path.Dir(strings.TrimPrefix(filepath.ToSlash(name), root+"/")), file})
	}
	return files
}

func TestImportsPointDown(t *testing.T) {
	below := map[string][]string{
		"cmd":      {"machines", "states", "problem", "trace", "diagrams", "engine"},
		"machines": {"states", "problem", "engine"},
		"states":   {"problem", "engine"},
		"trace":    {"engine"},
		"diagrams": {"engine"},
		"problem":  {},
		"engine":   {},
	}
	onlyInTheCommand := []string{"github.com/spf13/", "github.com/nats-io/", "gonum.org/v1/plot", "net/http"}
	for _, file := range sourceFiles(t) {
		layer, _, _ := strings.Cut(file.folder, "/")
		if below[layer] == nil {
			t.Errorf("%s is in no known layer", file.folder)
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			inside, ours := strings.CutPrefix(imported, module)
			target, _, _ := strings.Cut(inside, "/")
			heavy := slices.ContainsFunc(onlyInTheCommand, func(prefix string) bool { return strings.HasPrefix(imported, prefix) })
			if ours && target != layer && !slices.Contains(below[layer], target) || heavy && layer != "cmd" {
				t.Errorf("%s imports %s", file.folder, imported)
			}
		}
	}
}
