package problem

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/fsmrun/fsmrun/problem/internal/deck"
	"github.com/fsmrun/fsmrun/problem/internal/outputs"
)

// writeDeckIdentity writes what the templates hold and how each output is read, and nothing for a program with neither.
// Where a template is stored, and which folders are kept, change no result.
func (p *Program) writeDeckIdentity(w io.Writer, variables []string) {
	for _, name := range slices.Sorted(maps.Keys(p.Templates)) {
		_, _ = fmt.Fprintf(w, "template %q\n", name) // w is a hash
		if template, err := deck.Load(p.Path(p.Templates[name]), variables); err == nil {
			template.WriteIdentity(w)
		}
	}
	for i, output := range outputs.Group(p.Outputs) {
		if reader, stated := p.Read[output.Name]; stated {
			_, _ = fmt.Fprintf(w, "read %d %d %s\n", i, output.Count, reader.table())
		}
	}
}
