package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
)

func describeMachine(out io.Writer, d *engine.Declaration, traits *machines.Traits, asJSON bool) error {
	if asJSON {
		return printJSON(out, d)
	}
	fmt.Fprintf(out, "%s: %s\n\n", d.Name, d.Doc)
	facts := [][2]string{{"Source", d.Source}}
	if machine, err := machines.Lookup(d.Name); err == nil {
		facts = append(facts, [2]string{"Also called", strings.Join(machine.Aliases(), ", ")})
	}
	if traits != nil {
		facts = append(facts, [][2]string{{"Good for", traits.GoodFor}, {"Handles", traits.Handles.String()}, {"Needs", traits.Needs.String()}}...)
	}
	table := show.NewTable(out)
	for _, fact := range facts {
		if fact[1] != "" {
			fmt.Fprintf(table, "%s:\t%s\n", fact[0], fact[1])
		}
	}
	table.Done()
	describeStates(out, d)
	describeParameters(out, d.Parameters)
	return nil
}

func describeStates(out io.Writer, d *engine.Declaration) {
	fmt.Fprintf(out, "\nStates, from %s:\n", d.Initial)
	table := show.NewTable(out)
	for _, state := range d.States {
		doc := state.Doc
		if state.Runs != "" {
			doc += " (runs " + state.Runs + ")"
		} else if state.Final {
			doc += " (final)"
		}
		fmt.Fprintf(table, "  %s\t%s\n", state.Name, doc)
		for _, edge := range d.Transitions {
			if edge.From == state.Name {
				fmt.Fprintf(table, "\t  --%s--> %s\n", edge.Event, edge.To)
			}
		}
	}
	table.Done()
}

func describeParameters(out io.Writer, parameters []engine.Parameter) {
	if len(parameters) == 0 {
		return
	}
	fmt.Fprintln(out, "\nParameters, for --set:")
	table := show.NewTable(out)
	for _, parameter := range parameters {
		allowed := parameter.Range
		if len(parameter.Aliases) > 0 {
			allowed += "; also called " + strings.Join(parameter.Aliases, ", ")
		}
		fmt.Fprintf(table, "  %s=%s\t%s\n\t  %s\n", parameter.Name, parameter.Default, parameter.Doc, allowed)
	}
	table.Done()
}
