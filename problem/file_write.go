package problem

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/fsmrun/fsmrun/problem/internal/expr"
	"github.com/fsmrun/fsmrun/problem/internal/outputs"
)

// File returns a problem file that states the problem as it now is, without its best known answer.
// It is "" for a problem written in Go.
func (p *Problem) File() string {
	s := p.stated
	if s == nil {
		return ""
	}
	var w fileWriter
	w.text("name", p.Name)
	w.text("about", p.About)
	w.text("source", p.Source)
	w.gap()
	w.formulas("let", s.definitions)
	w.objectives(p)
	w.formulas("equations", s.equations)
	w.formulas("subject_to", s.constraints)
	if p.Stochastic {
		w.pair("stochastic", "true")
	}
	if hasNumberedNames(p.Names) && p.Domains == nil {
		w.numberedVariables(p)
	} else {
		w.namedVariables(p)
	}
	w.data(s.data)
	w.program(p.Program)
	return w.String()
}

type fileWriter struct{ strings.Builder }

func (w *fileWriter) pair(key, value string) {
	if strings.ContainsFunc(key, func(r rune) bool { return r > unicode.MaxASCII }) {
		key = quoted(key)
	}
	w.WriteString(key + " = " + value + "\n")
}

func (w *fileWriter) gap() {
	if w.Len() > 0 {
		w.WriteString("\n")
	}
}

func (w *fileWriter) table(name string) { w.WriteString("\n[" + name + "]\n") }

func (w *fileWriter) text(key, text string) {
	if text != "" {
		w.pair(key, quoted(text))
	}
}

func (w *fileWriter) formulas(key string, formulas []*formula) {
	if len(formulas) == 0 {
		return
	}
	w.pair(key, "[")
	for _, f := range formulas {
		w.WriteString("  " + quoted(f.text) + ",\n")
	}
	w.WriteString("]\n")
}

func (w *fileWriter) numberedVariables(p *Problem) {
	const longestRepeated = 4 // a longer list of one value is written as that number
	n := len(p.Names)
	if len(p.Start) == 0 || n > longestRepeated {
		w.pair("n", strconv.Itoa(n))
	}
	for _, c := range p.columns() {
		switch values := *c.values; {
		case len(values) == 0:
		case n > longestRepeated && slices.Min(values) == slices.Max(values):
			w.pair(c.key, numeral(values[0]))
		default:
			w.pair(c.key, bracketed(values, numeral))
		}
	}
}

func (w *fileWriter) namedVariables(p *Problem) {
	w.table("variables")
	for i, name := range p.Names {
		var pairs []string
		domain := domainAt(p.Domains, i)
		for _, c := range p.columns() {
			values := *c.values
			if i >= len(values) || values[i] == c.unset || domain.isListed() && c.key == "step" {
				continue
			}
			text := numeral(values[i])
			if label, found := domain.Label(values[i]); found {
				text = quoted(label)
			}
			pairs = append(pairs, " "+c.key+" = "+text)
		}
		pairs = append(pairs, domain.pairs()...)
		w.pair(name, "{"+strings.Join(pairs, ",")+" }")
	}
}

func (w *fileWriter) data(data []datum) {
	if len(data) > 0 {
		w.table("data")
	}
	for _, d := range data {
		w.pair(d.name, dataText(d.value))
	}
}

func (w *fileWriter) program(program *Program) {
	if program == nil {
		return
	}
	w.table("program")
	w.pair("command", bracketed(program.Command, quoted))
	w.pair("outputs", bracketed(outputs.Group(program.Outputs), func(o outputs.Output) string { return quoted(o.String()) }))
	w.text("input", program.Input)
	if program.Timeout > 0 {
		w.text("timeout", program.Timeout.String())
	}
	w.programFiles(program)
}

func dataText(data expr.Data) string {
	switch data.Rank {
	case 0:
		return numeral(data.Values[0])
	case 1:
		return bracketed(data.Values, numeral)
	}
	return bracketed(data.Rows, dataText)
}

func bracketed[T any](items []T, write func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = write(item)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

func numeral(value float64) string {
	text := strconv.FormatFloat(value, 'g', -1, 64)
	if math.IsInf(value, 0) {
		return strings.ToLower(strings.TrimPrefix(text, "+"))
	}
	return text
}

// quoted writes a TOML string, which has fewer escapes than one of Go.
func quoted(text string) string {
	var b strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			b.WriteString(`\` + string(r))
		case r == '\n':
			b.WriteString(`\n`)
		case unicode.IsControl(r):
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}
