package main

import (
	"bytes"
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

// releasedAPIs holds the types of each release as compiler export data, so that the check needs no git history.
const releasedAPIs = "testdata/api"

var recordRelease = flag.String("release", "", "record the Go API as that of the release with this name")

func TestGoAPIIsKept(t *testing.T) {
	offered := publicPackages(t)
	if *recordRelease != "" {
		writeAPI(t, filepath.Join(releasedAPIs, *recordRelease+".export"), offered)
	}
	releases, _ := filepath.Glob(releasedAPIs + "/*.export")
	if len(releases) == 0 {
		t.Fatal("no release is recorded")
	}
	for _, release := range releases {
		for _, change := range breakingChanges(readAPI(t, release), offered) {
			t.Errorf("promised by %s, but gone or changed: %s", filepath.Base(release), change)
		}
	}
}

func TestBreakingChangesAreToldFromOthers(t *testing.T) {
	const released = "type T struct{ A int }; func (T) M() {}; type I interface{ M() }; type E struct{ T }"
	for _, c := range []struct {
		name, old, replacement string
		breaks                 bool
	}{
		{"an alias", "type T struct{ A int }; func (T)", "type T = u; type u struct{ A int }; func (u)", false},
		{"a new field", "A int", "A, B int", false},
		{"a new method in an interface", "interface{ M() }", "interface{ M(); N() }", true},
		{"a promoted method that is lost", "struct{ T }", "struct{ T T }", true},
		{"a struct that cannot be compared any more", "A int", "A int; b []int", true},
	} {
		changes := breakingChanges(typeCheck(t, released), typeCheck(t, strings.Replace(released, c.old, c.replacement, 1)))
		if len(changes) > 0 != c.breaks {
			t.Errorf("%s: the breaking changes are %q", c.name, changes)
		}
	}
}

func breakingChanges(released, offered []*types.Package) (messages []string) {
	asModule := func(packages []*types.Package) *apidiff.Module {
		return &apidiff.Module{Path: strings.TrimSuffix(module, "/"), Packages: packages}
	}
	for _, change := range apidiff.ModuleChanges(asModule(released), asModule(offered)).Changes {
		if !change.Compatible {
			messages = append(messages, change.Message)
		}
	}
	return messages
}

func isPublic(path string) bool {
	return strings.HasPrefix(path, module) && !strings.Contains(path, "/internal/") && path != module+"cmd/fsmrun"
}

func publicPackages(t *testing.T) (public []*types.Package) {
	t.Helper()
	var paths []string
	for _, file := range sourceFiles(t) {
		if isPublic(module + file.folder) {
			paths = append(paths, module+file.folder)
		}
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes, Dir: root}, paths...)
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatalf("the packages do not load: %v", err)
	}
	for _, p := range loaded {
		public = append(public, p.Types)
	}
	return public
}

func writeAPI(t *testing.T, path string, api []*types.Package) {
	t.Helper()
	var data bytes.Buffer
	// An empty file set leaves out the positions, which would hold this checkout's path.
	if err := gcexportdata.WriteBundle(&data, token.NewFileSet(), api); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, data.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
}

func readAPI(t *testing.T, path string) []*types.Package {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	api, err := gcexportdata.ReadBundle(bytes.NewReader(data), token.NewFileSet(), map[string]*types.Package{})
	if err != nil {
		t.Fatal(err)
	}
	return api
}

func typeCheck(t *testing.T, declarations string) []*types.Package {
	t.Helper()
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, "", "package p; "+declarations, 0)
	if err != nil {
		t.Fatal(err)
	}
	checked, err := new(types.Config).Check(module+"p", positions, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return []*types.Package{checked}
}
