// Command gendiagrams brings the checked-in diagrams up to date. "go generate ./diagrams" runs it in that folder.
package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/diagrams"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
)

func main() {
	if err := generate(); err != nil {
		fmt.Fprintln(os.Stderr, "gendiagrams:", err)
		os.Exit(1)
	}
}

func generate() error {
	if os.Getenv("GOPACKAGE") != "diagrams" { // anywhere else, it would remove other people's pictures
		return errors.New(`run this with "go generate ./diagrams"`)
	}
	wanted, err := builtIn()
	if err != nil {
		return err
	}
	for _, machine := range stale(".", wanted) {
		fmt.Println("drawing", machine.Name)
		if err := draw(machine); err != nil {
			return err
		}
	}
	for _, path := range orphans(".", wanted) {
		fmt.Println("removing", path)
		if err := os.Remove(path); err != nil {
			return err
		}
	}
	return nil
}

// builtIn returns every machine and every machine that one nests, by name.
func builtIn() (map[string]*engine.Declaration, error) {
	byName := map[string]*engine.Declaration{}
	for _, machine := range machines.All() {
		for _, member := range machine.Declaration().Family() {
			if other := byName[member.Name]; other != nil && dotOf(other) != dotOf(member) {
				return nil, fmt.Errorf("two different machines are called %q", member.Name)
			}
			byName[member.Name] = member
		}
	}
	return byName, nil
}

func dotOf(machine *engine.Declaration) string { return diagrams.Chart{Machine: machine}.DOT() }

// stale returns the machines whose files are missing or were drawn from another declaration. It needs no Graphviz.
func stale(folder string, wanted map[string]*engine.Declaration) (found []*engine.Declaration) {
	for _, name := range slices.Sorted(maps.Keys(wanted)) {
		dot, _ := os.ReadFile(filepath.Join(folder, name+".dot")) // a missing file is stale
		if _, current := diagrams.Embedded(wanted[name]); !current || string(dot) != dotOf(wanted[name]) {
			found = append(found, wanted[name])
		}
	}
	return found
}

func orphans(folder string, wanted map[string]*engine.Declaration) (found []string) {
	for _, ending := range []string{".dot", ".svg"} {
		paths, _ := filepath.Glob(filepath.Join(folder, "*"+ending)) // the pattern is well formed
		for _, path := range paths {
			if wanted[strings.TrimSuffix(filepath.Base(path), ending)] == nil {
				found = append(found, path)
			}
		}
	}
	return found
}

func draw(machine *engine.Declaration) error {
	svg, err := diagrams.Chart{Machine: machine}.Render(context.Background(), "svg")
	if err != nil {
		return err
	}
	return errors.Join(os.WriteFile(machine.Name+".svg", svg, 0o644), os.WriteFile(machine.Name+".dot", []byte(dotOf(machine)), 0o644))
}
