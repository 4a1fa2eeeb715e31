package problem

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/problem/internal/document"
	"github.com/fsmrun/fsmrun/problem/internal/outputs"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// keepChoices are the evaluations whose folders may be kept, the default first.
var keepChoices = []string{"failed", "none", "best", "all"}

// readFiles reads the keys of [program] that name files. It opens none of them.
func (r *fileReader) readFiles(program *Program, keys map[string]*document.Value) {
	program.Templates = r.templates(keys["templates"])
	for _, item := range itemsOf(keys["copy"]) {
		program.Copy = append(program.Copy, r.path(item, "program.copy"))
	}
	program.Read = r.readers(keys["read"], program)
	if v := keys["keep"]; v != nil {
		program.Keep = r.choice(v, "keep", keepChoices)
		if !program.UsesFolders() {
			r.failKey(v, "keep has nothing to keep: an evaluation has a folder only with templates, copy or a file to read")
		}
	}
	if program.Input == "stream" && program.UsesFolders() {
		r.failKey(keys["input"], "a stream is one process for many points, so it cannot have templates, copy or a file to read")
	}
}

// path reads a path. A backslash divides folders on every system, so that a file from Windows means the same anywhere.
func (r *fileReader) path(v *document.Value, field string) string {
	text := strings.ReplaceAll(strings.TrimSpace(r.string(v, field)), `\`, "/")
	if v != nil && text == "" {
		r.fail(v, field, "%s needs the name of a file, and it is empty", field)
	}
	return text
}

// inside checks a path within the folder of an evaluation.
func (r *fileReader) inside(v *document.Value, field, name string) string {
	cleaned := path.Clean(name)
	if !filepath.IsLocal(filepath.FromSlash(cleaned)) || cleaned == "." {
		r.fail(v, field, "%s must be a file inside the folder that is made for each evaluation, so give its name with no leading / or ..", spelling.Quote(name))
	}
	return cleaned
}

func (r *fileReader) templates(v *document.Value) map[string]string {
	const field = "program.templates"
	if v == nil {
		return nil
	}
	if v.Kind != document.Table {
		r.fail(v, field, `templates pairs each file to write with its template, as in templates = { "deck.in" = "deck.tpl" }`)
		return nil
	}
	templates := map[string]string{}
	for _, item := range v.Items {
		name := item.Key
		for item.Kind == document.Table && len(item.Items) == 1 { // TOML splits deck.in without quotes at the dot
			item = item.Items[0]
			name += "." + item.Key
		}
		name = r.inside(item, field, strings.ReplaceAll(name, `\`, "/"))
		if item.Kind == document.Table {
			r.fail(item, field, `put the name of each file in quotes, as in "deck.in" = "deck.tpl"`)
		} else if templates[name] != "" {
			r.fail(item, field, "%s has two templates", spelling.Quote(name))
		}
		templates[name] = r.path(item, field)
	}
	return templates
}

func (r *fileReader) readers(v *document.Value, program *Program) map[string]Reader {
	if v == nil {
		return nil
	}
	var names []string
	known := map[string]bool{}
	for _, output := range outputs.Group(program.Outputs) {
		names = append(names, output.Name)
		known[output.Name] = true
	}
	readers := map[string]Reader{}
	for _, item := range r.itemsOfTable(v) {
		name := r.name(item.Key, item.KeyOffset)
		if r.err == nil && !known[name] {
			r.failKey(item, "%s is not among the outputs, which are %s%s", spelling.Quote(name), spelling.List(names), spelling.Hint(name, names))
		}
		readers[name] = r.reader(item, "program.read."+name)
		if file := readers[name].File; program.Templates[file] != "" {
			r.failKey(item, "%s is written from a template, so it would be read as a result even if the program did nothing", spelling.Quote(file))
		}
	}
	return readers
}

func (r *fileReader) reader(v *document.Value, field string) (reader Reader) {
	if v.Kind != document.Table || len(v.Items) == 0 {
		r.fail(v, field, `say where the output is found, as in %s = { file = "result.out", pattern = 'total\s*=\s*(\S+)' }`, v.Key)
		return reader
	}
	keys := r.table(v, []string{"file", "pattern", "json", "column"})
	reader = Reader{Pattern: r.string(keys["pattern"], field), JSON: r.string(keys["json"], field), Column: r.string(keys["column"], field)}
	if file := keys["file"]; file != nil {
		reader.File = r.inside(file, field, r.path(file, field))
		delete(keys, "file")
	}
	if len(keys) > 1 {
		r.fail(v, field, "give only one of pattern, json and column")
	}
	for key, item := range keys {
		if r.string(item, field) == "" {
			r.fail(item, field, "%s is empty", key)
		}
	}
	_, err := regexp.Compile(reader.Pattern)
	if bad, ok := errors.AsType[*syntax.Error](err); ok {
		r.fail(keys["pattern"], field, "the pattern is not a regular expression in RE2's syntax: %s, at %s", bad.Code, spelling.Quote(bad.Expr))
	}
	return reader
}

func (w *fileWriter) programFiles(program *Program) {
	if len(program.Templates) > 0 {
		var pairs []string
		for _, name := range slices.Sorted(maps.Keys(program.Templates)) {
			pairs = append(pairs, quoted(name)+" = "+quoted(program.Templates[name]))
		}
		w.pair("templates", "{ "+strings.Join(pairs, ", ")+" }")
	}
	if len(program.Copy) > 0 {
		w.pair("copy", bracketed(program.Copy, quoted))
	}
	w.text("keep", program.Keep)
	if len(program.Read) > 0 {
		w.table("program.read")
	}
	for _, output := range outputs.Group(program.Outputs) {
		if reader, stated := program.Read[output.Name]; stated {
			w.pair(output.Name, reader.table())
		}
	}
}

// table returns the reader as a problem file states it.
func (r Reader) table() string {
	var pairs []string
	for _, pair := range [][2]string{{"file", r.File}, {"pattern", r.Pattern}, {"json", r.JSON}, {"column", r.Column}} {
		if pair[1] != "" {
			pairs = append(pairs, fmt.Sprintf("%s = %s", pair[0], quoted(pair[1])))
		}
	}
	return "{ " + strings.Join(pairs, ", ") + " }"
}
