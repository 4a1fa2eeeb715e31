package diagrams

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
)

const (
	pointsPerInch = 72.0
	boxLetters    = 32
	finalLetters  = 22 // several may stand side by side
	titleLetters  = 64

	nodeSep        = 0.3 // in inches
	compactRankSep = 0.15
)

// DOT returns the chart in Graphviz's language.
func (c Chart) DOT() string { return c.spaced(spacing{}) }

func (c Chart) spaced(more spacing) string {
	d := dotWriter{Chart: c, machines: c.drawn(), taken: map[string]bool{}}
	d.line("digraph %s {", quote(shorten(c.Machine.Name)))
	d.indent++
	rankSep := float64(rankGap(d.machines)) / pointsPerInch
	if c.Compact {
		rankSep = compactRankSep
	}
	d.line(`graph [fontname=%q, fontsize=%d, fontcolor=%q, labelloc=t, ranksep=%.2f, nodesep=%.2g, pad=0.15]`,
		font, textSize, inkColour, rankSep+more.ranks, nodeSep+more.nodes)
	d.line(`node [fontname=%q, fontsize=%d, fontcolor=%q, shape=box, style=filled, margin="0.12,0.06", height=0.3]`, font, textSize, inkColour)
	d.line(`edge [fontname=%q, fontsize=%d, fontcolor=%q, color=%q, arrowsize=0.7]`, font, textSize, inkColour, lineColour)
	d.line("label=%s", label(titleRows(c.Machine)))
	if c.LeftToRight {
		d.line("graph [rankdir=LR]")
	}
	if c.Compact {
		d.line(`node [margin="0.07,0.05", width=0.5]`)
	}
	for i := range d.machines {
		d.machine(i)
	}
	d.indent--
	d.line("}")
	return d.text.String()
}

type dotWriter struct {
	Chart
	machines []*engine.Declaration
	text     strings.Builder
	indent   int
	taken    map[string]bool // names of nodes
}

func (d *dotWriter) line(format string, args ...any) {
	fmt.Fprintf(&d.text, strings.Repeat("\t", d.indent)+format+"\n", args...)
}

// node returns a name that no other node has.
func (d *dotWriter) node(name string) string {
	unique := name
	for n := len(d.taken); d.taken[unique]; n++ {
		unique = name + " " + strconv.Itoa(n)
	}
	d.taken[unique] = true
	return quote(unique)
}

func (d *dotWriter) machine(index int) {
	machine := d.machines[index]
	path := ""
	idPrefix := ""
	if index > 0 {
		path = shorten(machine.Name) + "/"
		idPrefix = fmt.Sprintf("machine-%d-", index)
		d.line("subgraph cluster_%d {", index)
		d.indent++
		defer func() { d.indent--; d.line("}") }()
		d.line(`graph [id="machine-%d", class="machine", style="rounded,filled", fillcolor=%q, color=%q, margin=14, label=%s]`,
			index, panelColour, paints["nested"].stroke, label(append(titleRows(machine), italicRows(d.callers(machine), titleLetters)...)))
	}
	var nodes []string
	for _, state := range machine.States {
		nodes = append(nodes, d.node(path+shorten(state.Name)))
	}
	start := d.node(path + "(start)")
	initial := stateIndexes(machine)[machine.Initial]
	arrows := d.arrows(machine)
	weights := pulls(len(nodes), initial, arrows)

	d.line(`%s [id="%sstart", class="start", label="", shape=circle, width=0.17, height=0.17, color=%q]`, start, idPrefix, inkColour)
	for i, state := range machine.States {
		d.line(`%s [id="%sstate-%d", %s]`, nodes[i], idPrefix, i, d.stateLook(state))
	}
	d.line(`%s -> %s [id="%sedge-start", class="start", weight=%d]`, start, nodes[initial], idPrefix, mainPull)
	for i, a := range arrows {
		d.line(`%s -> %s [id="%sedge-%d", class="transition", weight=%d%s]`, nodes[a.from], nodes[a.to], idPrefix, i, weights[i], d.arrowLook(a))
	}
	if d.LeftToRight {
		for _, a := range stacked(len(nodes), arrows, weights) {
			d.line("{rank=same; %s; %s}", nodes[a.from], nodes[a.to])
		}
	}
}

// callers says which states run a cluster's machine. Edges to it would have to wind through the whole chart.
func (d *dotWriter) callers(inner *engine.Declaration) string {
	var states []string
	for i, machine := range d.machines {
		for _, state := range machine.States {
			if state.Runs == inner.Name {
				states = append(states, only(i > 0, machine.Name+"/")+state.Name)
			}
		}
	}
	return "run by " + strings.Join(states, ", ")
}

func only(wanted bool, text string) string {
	if wanted {
		return text
	}
	return ""
}

func (d *dotWriter) stateLook(state engine.StateInfo) string {
	kind := kindOf(state)
	lines := wrap(state.Doc, boxLetters)
	shape := ""
	colours := paints[kind]
	switch {
	case state.Final:
		lines = wrap(state.Doc, finalLetters)
		shape = `, style="rounded,filled", peripheries=2`
	case state.Decision:
		fit := fitDiamond(state)
		if d.Compact {
			fit = fitDiamondToName(state.Name)
		}
		lines = fit.lines
		fixed := "shape"
		if d.LeftToRight {
			fixed = "true" // with "shape", Graphviz ends the edges at the outline of the diamond turned on its side
		}
		shape = fmt.Sprintf(", shape=diamond, fixedsize=%s, width=%.2f, height=%.2f", fixed, float64(fit.width)/pointsPerInch, float64(fit.height)/pointsPerInch)
	}
	rows := labelRows(state.Name, nameSize, lines)
	if d.Compact {
		rows = compactRows(state.Name)
	}
	if note := d.nestingNote(state); note != "" {
		kind = kind + " nested"
		colours = paints["nested"]
		shape = ", peripheries=2"
		if !d.Compact {
			rows = append(rows, italicRows(note, boxLetters)...)
		}
	}
	return fmt.Sprintf(`class="state %s"%s, fillcolor=%q, color=%q, label=%s`, kind, shape, colours.fill, colours.stroke, label(rows))
}

func (d *dotWriter) arrowLook(a arrow) (look string) {
	lines := []string{a.label}
	if d.Compact && d.LeftToRight {
		lines = nameLines(a.label)
	}
	for i, line := range lines {
		lines[i] = escapeLabel(line)
	}
	if a.label != "" {
		look += `, label=" ` + strings.Join(lines, ` \n `) + ` "`
	}
	switch {
	case a.unused:
		look += fmt.Sprintf(", style=dashed, color=%q, fontcolor=%q", unusedColour, lineColour)
	case a.width > 0:
		look += fmt.Sprintf(", penwidth=%.1f", a.width)
	}
	return look
}

func titleRows(machine *engine.Declaration) []string {
	return labelRows(machine.Name, titleSize, wrap(machine.Doc, titleLetters))
}

func italicRows(text string, letters int) (rows []string) {
	for _, line := range wrap(text, letters) {
		rows = append(rows, "<I>"+escapeLabel(line)+"</I>")
	}
	return rows
}

func labelRows(name string, size int, lines []string) []string {
	rows := []string{fmt.Sprintf(`<FONT POINT-SIZE="%d"><B>%s</B></FONT>`, size, escapeLabel(shorten(name)))}
	for _, line := range lines {
		rows = append(rows, escapeLabel(line))
	}
	return rows
}

func compactRows(name string) (rows []string) {
	for _, line := range nameLines(shorten(name)) {
		rows = append(rows, labelRows(line, nameSize, nil)...)
	}
	return rows
}

func label(rows []string) string { return "<" + strings.Join(rows, "<BR/>") + ">" }

// escapeLabel keeps text from being read as markup or as one of Graphviz's backslash codes, in either kind of label.
var escapeLabel = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", `\`, `\\`, "]", "&#93;").Replace

// quote makes an identifier. Graphviz copies what looks like an entity into SVG as it is.
func quote(name string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;").Replace(name) + `"`
}
