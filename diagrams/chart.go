// Package diagrams draws any declaration as a flowchart: in DOT, in Mermaid, or as a picture.
//
// The folder also holds NAME.dot and NAME.svg for each built-in machine. They are embedded, so their plain SVG needs
// no Graphviz. After changing a machine, run "go generate ./diagrams".
package diagrams

//go:generate go run ../cmd/fsmrun/internal/gendiagrams

import (
	"fmt"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
)

// Chart says what to draw. Its declarations must be valid, as those from engine.Declare and from a trace are.
//
// In its SVG, state I and transition J of the Machine are the groups with the ids state-I and edge-J, counted from 0
// in declared order. Their classes are "state" with "action", "decision" or "final" and perhaps "nested"; and
// "transition".
type Chart struct {
	Machine *engine.Declaration
	// Expand lists machines to draw as clusters if a drawn state runs them, such as Machine.Family().
	Expand []*engine.Declaration
	// Uses weights the edges by how often a run took them. Its keys are the names of machines.
	Uses map[string]map[engine.Transition]int
	// Compact shows only the names of the states, and LeftToRight lays the chart on its side. Both together suit a slide.
	Compact, LeftToRight bool
}

// drawn returns the chart's machine, and then each expanded one once.
func (c Chart) drawn() []*engine.Declaration {
	drawn := []*engine.Declaration{c.Machine}
	for i := 0; i < len(drawn); i++ {
		for _, state := range drawn[i].States {
			if inner := indexOf(c.Expand, state.Runs); inner >= 0 && indexOf(drawn, state.Runs) < 0 {
				drawn = append(drawn, c.Expand[inner])
			}
		}
	}
	return drawn
}

func indexOf(machines []*engine.Declaration, name string) int {
	return slices.IndexFunc(machines, func(machine *engine.Declaration) bool { return machine.Name == name })
}

// kindOf returns the class of a state's shape.
func kindOf(state engine.StateInfo) string {
	switch {
	case state.Final:
		return "final"
	case state.Decision:
		return "decision"
	}
	return "action"
}

// nestingNote marks a state that runs a machine. It names a slot's only if that is drawn too, so that one plain
// picture serves for every choice.
func (c Chart) nestingNote(state engine.StateInfo) string {
	switch {
	case state.Slot && indexOf(c.Expand, state.Runs) < 0:
		return "runs the chosen machine"
	case state.Runs != "":
		return "runs " + state.Runs
	}
	return ""
}

// arrow is an edge as it is drawn.
type arrow struct {
	from, to int // indexes of states
	label    string
	unused   bool
	width    float64 // 0 unless it is weighted
}

func (c Chart) arrows(machine *engine.Declaration) []arrow {
	index := stateIndexes(machine)
	exits := map[string]int{}
	most := 1
	uses := c.Uses[machine.Name]
	for _, edge := range machine.Transitions {
		exits[edge.From]++
		most = max(most, uses[edge])
	}
	arrows := make([]arrow, len(machine.Transitions))
	for i, edge := range machine.Transitions {
		a := arrow{from: index[edge.From], to: index[edge.To], unused: c.Uses != nil && uses[edge] == 0}
		if edge.Event != engine.Done || exits[edge.From] > 1 {
			a.label = shorten(string(edge.Event))
		}
		if c.Uses != nil {
			a.label = joinWords(a.label, fmt.Sprintf("×%d", uses[edge]))
			a.width = lineWidth(uses[edge], most)
		}
		arrows[i] = a
	}
	return arrows
}

func stateIndexes(machine *engine.Declaration) map[string]int {
	index := make(map[string]int, len(machine.States))
	for i, state := range machine.States {
		index[state.Name] = i
	}
	return index
}
