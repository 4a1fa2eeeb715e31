package machines_test

import (
	"path"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
)

// tours holds, for each built-in machine, runs that together fire all its edges and those of the machines it nests.
var tours = map[string][]func(t *testing.T, watch machines.Option){}

// tour registers runs of a machine, each of which must be given watch:
//
//	var _ = tour("nm", func(t *testing.T, watch machines.Option) { solve(t, "nm", p, watch) })
func tour(machine string, runs func(t *testing.T, watch machines.Option)) bool {
	tours[machine] = append(tours[machine], runs)
	return true
}

type firedEdge struct {
	machine string
	engine.Transition
}

func TestEveryEdgeFires(t *testing.T) {
	fired := map[firedEdge]bool{}
	toured := map[string]bool{}
	watch := machines.OnTransition(func(record engine.Record) error {
		fired[firedEdge{path.Base(record.Machine), record.Transition}] = true
		return nil
	})
	declarations, hosts := everyDeclaration()
	for _, declaration := range declarations {
		t.Run(declaration.Name, func(t *testing.T) {
			missing := slices.Clone(declaration.Transitions)
			for _, host := range hosts[declaration.Name] {
				if !toured[host] && len(missing) > 0 {
					toured[host] = true
					for _, runs := range tours[host] {
						runs(t, watch)
					}
				}
				missing = slices.DeleteFunc(missing, func(edge engine.Transition) bool { return fired[firedEdge{declaration.Name, edge}] })
			}
			for _, edge := range missing {
				t.Errorf("no tour fires %s --%s--> %s", edge.From, edge.Event, edge.To)
			}
		})
	}
}

// everyDeclaration returns the built-in machines and all that they nest. For each, hosts names the built-in machines
// whose runs may enter it, itself first.
func everyDeclaration() (declarations []*engine.Declaration, hosts map[string][]string) {
	hosts = map[string][]string{}
	for _, machine := range machines.All() {
		declarations = append(declarations, machine.Declaration())
		hosts[machine.Name()] = []string{machine.Name()}
	}
	for _, machine := range machines.All() {
		for _, nested := range machine.Declaration().Family()[1:] {
			if hosts[nested.Name] == nil {
				declarations = append(declarations, nested)
			}
			hosts[nested.Name] = append(hosts[nested.Name], machine.Name())
		}
	}
	return declarations, hosts
}
