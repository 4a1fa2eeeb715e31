package main

import (
	"maps"
	"slices"
	"testing"
)

const folder = "../../../../diagrams"

func TestCheckedInDiagramsAreCurrent(t *testing.T) {
	wanted, err := builtIn()
	if err != nil {
		t.Fatal(err)
	}
	for _, machine := range stale(folder, wanted) {
		t.Errorf(`the diagram of %s is missing or stale: run "go generate ./diagrams"`, machine.Name)
	}
	for _, path := range orphans(folder, wanted) {
		t.Errorf(`%s is of no machine: run "go generate ./diagrams"`, path)
	}
}

func TestAChangedOrRemovedMachineIsNoticed(t *testing.T) {
	wanted, err := builtIn()
	if err != nil {
		t.Fatal(err)
	}
	changed := *wanted["nm"]
	changed.Transitions = slices.Clone(changed.Transitions)
	changed.Transitions[0].To = changed.Initial
	wanted = maps.Clone(wanted)
	wanted["nm"] = &changed
	if !slices.Contains(stale(folder, wanted), &changed) {
		t.Error("a changed edge left the diagram current")
	}
	before := len(orphans(folder, wanted))
	delete(wanted, "nm")
	if more := len(orphans(folder, wanted)) - before; more != 2 {
		t.Errorf("removing a machine made %d orphans, want its DOT and its SVG", more)
	}
}
