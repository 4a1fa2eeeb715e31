package diagrams

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/fsmrun/fsmrun/engine"
)

// Mermaid returns the chart as a Mermaid flowchart.
func (c Chart) Mermaid() string {
	m := mermaidWriter{Chart: c}
	direction := "TD"
	if c.LeftToRight {
		direction = "LR"
	}
	m.text.WriteString("flowchart " + direction + "\n")
	for i, machine := range c.drawn() {
		m.machine(i, machine)
	}
	for _, kind := range slices.Sorted(maps.Keys(paints)) {
		m.line("classDef %s fill:%s,stroke:%s,color:%s", kind, paints[kind].fill, paints[kind].stroke, inkColour)
	}
	return m.text.String()
}

type mermaidWriter struct {
	Chart
	text  strings.Builder
	links int // Mermaid styles a link by its number
}

func (m *mermaidWriter) line(format string, args ...any) {
	fmt.Fprintf(&m.text, "    "+format+"\n", args...)
}

func (m *mermaidWriter) link(format string, args ...any) {
	m.line(format, args...)
	m.links++
}

func (m *mermaidWriter) machine(index int, machine *engine.Declaration) {
	if index > 0 {
		m.line(`subgraph m%d ["%s"]`, index, escapeMermaid(shorten(machine.Name)))
		direction := "TB"
		if m.LeftToRight {
			direction = "LR"
		}
		m.line("direction %s", direction)
		defer m.line("end")
	}
	node := func(state int) string { return fmt.Sprintf("m%ds%d", index, state) }
	for i, state := range machine.States {
		m.line("%s%s", node(i), m.shape(state))
	}
	m.link(`m%dstart(("start")) --> %s`, index, node(stateIndexes(machine)[machine.Initial]))
	for _, a := range m.arrows(machine) {
		shaft := "-->"
		if a.unused {
			shaft = "-.->"
		}
		m.link("%s %s%s %s", node(a.from), shaft, only(a.label != "", `|"`+escapeMermaid(a.label)+`"|`), node(a.to))
		if a.width > 0 {
			m.line("linkStyle %d stroke-width:%.1fpx", m.links-1, a.width)
		}
	}
}

func (m *mermaidWriter) shape(state engine.StateInfo) string {
	const diamondLetters = 18 // Mermaid's diamonds are square
	kind := kindOf(state)
	letters := boxLetters
	outline := `["%s"]`
	switch {
	case state.Final:
		outline = `(["%s"])`
	case state.Decision:
		letters = diamondLetters
		outline = `{"%s"}`
	}
	rows := []string{"<b>" + escapeMermaid(shorten(state.Name)) + "</b>"}
	for _, line := range wrap(only(!m.Compact, state.Doc), letters) {
		rows = append(rows, escapeMermaid(line))
	}
	if note := m.nestingNote(state); note != "" {
		kind = "nested"
		outline = `[["%s"]]`
		if !m.Compact {
			rows = append(rows, "<i>"+escapeMermaid(shorten(note))+"</i>")
		}
	}
	return fmt.Sprintf(outline, strings.Join(rows, "<br>")) + ":::" + kind
}

// escapeMermaid writes as an entity each sign that Mermaid, Markdown or HTML might read. Inside a word, _ and - are safe.
func escapeMermaid(text string) string {
	var escaped strings.Builder
	inWord := false
	for _, r := range text {
		isLetter := unicode.IsLetter(r) || unicode.IsDigit(r)
		if isLetter || strings.ContainsRune(" ,?'×", r) || inWord && (r == '_' || r == '-') {
			escaped.WriteRune(r)
		} else {
			fmt.Fprintf(&escaped, "#%d;", r)
		}
		inWord = isLetter
	}
	return layoutOrder.ReplaceAllString(escaped.String(), "direction#32;$1")
}

// layoutOrder makes Mermaid take a whole line for a statement of direction, even from inside quotes.
var layoutOrder = regexp.MustCompile(`direction (TB|TD|BT|LR|RL)`)
