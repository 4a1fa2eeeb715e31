package main

import (
	"encoding/json"
	"go/ast"
	"os"
	"os/exec"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/cli"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

const surfaceListing = "testdata/surface.txt"

// TestSurfaceIsKept holds what a release promises besides its Go API. -update only adds lines, so it cannot hide a removal.
func TestSurfaceIsKept(t *testing.T) {
	offered := slices.Concat(commandSurface(), registrySurface(), outputSurface(t), workbenchSurface(sourceFiles(t)))
	slices.Sort(offered)
	offered = slices.Compact(offered)
	text, err := os.ReadFile(surfaceListing)
	if err != nil {
		t.Fatal(err)
	}
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range without(promised, offered) {
		t.Errorf("promised, but gone or changed: %s", line)
	}
	added := without(offered, promised)
	if *update {
		all := slices.Sorted(slices.Values(append(promised, added...)))
		if err := os.WriteFile(surfaceListing, []byte(strings.Join(all, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range added {
		t.Errorf("new; if it is to be promised, run this test with -update: %s", line)
	}
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}

func commandSurface() (lines []string) {
	for _, command := range cli.Root().Commands() {
		prefix := "command " + command.Name()
		lines = append(lines, prefix)
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			lines = append(lines, prefix+" --"+flag.Name)
			if flag.Shorthand != "" {
				lines = append(lines, prefix+" -"+flag.Shorthand)
			}
		})
	}
	return lines
}

func registrySurface() (lines []string) {
	for _, machine := range machines.All() {
		prefix := "machine " + machine.Name()
		lines = append(lines, prefix)
		for _, p := range machine.Declaration().Parameters {
			for _, name := range append([]string{p.Name}, p.Aliases...) {
				lines = append(lines, prefix+" "+name)
			}
			for _, choice := range p.Choices {
				lines = append(lines, prefix+" "+p.Name+"="+choice)
			}
		}
	}
	for _, entry := range problem.Catalogue() {
		lines = append(lines, "problem "+entry.Name)
	}
	return lines
}

func outputSurface(t *testing.T) (lines []string) {
	t.Helper()
	for _, command := range []string{
		"run S227", "run S227 -m penbar", "run S227 -m filter", "run S201 -m quasi-newton",
		"roots --equation x^2=2 --lower -3 --upper 3", "list machines", "list problems", "describe penbar", "bench S201",
	} {
		printed, err := exec.CommandContext(t.Context(), "fsmrun", append(strings.Fields(command), "--json")...).Output()
		var value any
		if err == nil {
			err = json.Unmarshal(printed, &value)
		}
		if err != nil {
			t.Fatalf("%s: %v", command, err)
		}
		lines = append(lines, jsonPaths("json "+strings.Fields(command)[0]+" ", value)...)
	}
	return lines
}

func jsonPaths(prefix string, value any) (paths []string) {
	switch v := value.(type) {
	case []any:
		for _, item := range v {
			paths = append(paths, jsonPaths(prefix, item)...)
		}
	case map[string]any:
		for key, member := range v {
			paths = append(append(paths, prefix+"."+key), jsonPaths(prefix+"."+key, member)...)
		}
	}
	return paths
}

var routePattern = regexp.MustCompile(`^"(GET|POST|DELETE) /`)

// workbenchSurface lists the routes, and the fields of their requests and answers.
func workbenchSurface(files []sourceFile) (lines []string) {
	for _, file := range files {
		if file.Name.Name != "workbench" {
			continue
		}
		for node := range ast.Preorder(file.File) {
			literal, ok := node.(*ast.BasicLit)
			if !ok {
				continue
			}
			text, _ := strconv.Unquote(literal.Value)
			if routePattern.MatchString(literal.Value) {
				lines = append(lines, "route "+text)
			} else if name, _, _ := strings.Cut(reflect.StructTag(text).Get("json"), ","); name != "" && name != "-" {
				lines = append(lines, "route field "+name)
			}
		}
	}
	return lines
}
