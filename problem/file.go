package problem

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/problem/internal/document"
	"github.com/fsmrun/fsmrun/problem/internal/expr"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

var topKeys = []string{
	"name", "about", "source", "minimize", "maximize", "equations", "subject_to", "let",
	"n", "start", "lower", "upper", "step", "variables", "data", "program", "best", "stochastic",
}

// Load reads a problem file. See [Parse].
func Load(path string) (*Problem, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse reads the contents of a problem file, in any encoding that [DecodeText] knows. The file's name goes into
// errors, which are of type [*Error], and gives the problem its default name, and its program and its data files a folder.
func Parse(fileName string, data []byte) (*Problem, error) { return parse(fileName, data, false) }

// ParseSelfContained is [Parse] for text from somebody else. It opens no file, and refuses data that would need one.
func ParseSelfContained(fileName string, data []byte) (*Problem, error) {
	return parse(fileName, data, true)
}

func parse(fileName string, data []byte, selfContained bool) (*Problem, error) {
	if len(data) > maxFileBytes {
		return nil, &Error{File: fileName, Message: fmt.Sprintf("the file is too large: the limit is %d MiB", maxFileBytes>>20)}
	}
	r := &fileReader{source: &source{fileName, DecodeText(data)}, problem: new(Problem), stated: new(statement), selfContained: selfContained}
	root, err := document.Parse(r.text)
	if placed, ok := errors.AsType[*expr.Error](err); ok {
		return nil, r.fault(placed.Offset, "", placed.Message)
	} else if err != nil {
		return nil, &Error{File: fileName, Message: err.Error()}
	}
	r.top = r.table(root, topKeys)
	for _, step := range []func(){r.readTitles, r.readProgram, r.readFormulas, r.readData, r.readVariables, r.readBest, r.compile} {
		if r.err == nil {
			step()
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	return r.problem, nil
}

// fileReader turns a document into a problem. It keeps its first error, and what it reads after that does not matter.
type fileReader struct {
	*source
	top     map[string]*document.Value
	problem *Problem
	stated  *statement
	err     error

	selfContained    bool
	numbersFromFiles int
}

func (r *fileReader) readTitles() {
	title := func(key string) string { return strings.TrimSpace(spelling.Printable(r.string(r.top[key], key))) }
	p := r.problem
	p.Name = title("name")
	p.About = title("about")
	p.Source = title("source")
	p.Stochastic = r.flag(r.top["stochastic"], "stochastic")
	if p.Name == "" && r.file != "" {
		p.Name = spelling.Printable(stem(filepath.Base(r.file)))
	}
}

func stem(fileName string) string { return strings.TrimSuffix(fileName, filepath.Ext(fileName)) }

func (r *fileReader) readFormulas() {
	s := r.stated
	r.refuseStrayKeys(func(v *document.Value) bool { return v.Kind == document.Text && !isNumber(v) })
	r.readGoal()
	s.definitions = r.formulas("let")
	s.constraints = r.formulas("subject_to")
	r.keep(s.parse())
	r.refuseStrayKeys(func(v *document.Value) bool { return !s.used[v.Key] && v.Kind != document.Table })
}

// formulas reads a string, or a list of them.
func (r *fileReader) formulas(key string) (formulas []*formula) {
	for i, item := range itemsOf(r.top[key]) {
		field := key
		if r.top[key].Kind == document.List {
			field = fmt.Sprintf("%s[%d]", key, i+1)
		}
		if item.Kind != document.Text {
			r.fail(item, field, "%s must be an expression in quotes, not %v", field, item.Kind)
			return nil
		}
		formulas = append(formulas, &formula{passage: r.passage(item, field)})
	}
	return formulas
}

// refuseStrayKeys catches a line such as start = [1, 2] under [data], which would otherwise be ignored.
func (r *fileReader) refuseStrayKeys(isStray func(*document.Value) bool) {
	for _, table := range []string{"data", "variables"} {
		for _, item := range r.entries(table) {
			if slices.Contains(topKeys, plainKey(item.Key)) && isStray(item) {
				r.failMisplaced(item)
			}
		}
	}
}

func (r *fileReader) readBest() {
	if r.top["best"] == nil {
		return
	}
	if len(r.problem.Objectives) > 1 {
		r.readBestFront(r.top["best"])
		return
	}
	keys := r.table(r.top["best"], []string{"f", "x", "roots"})
	if keys["f"] == nil && r.stated.objective != nil {
		r.failKey(r.top["best"], "[best] needs f, the best known value")
	}
	point := func(v *document.Value, field string) []float64 {
		return r.perVariable(v, field, len(r.problem.Names))
	}
	best := &Best{F: r.number(keys["f"], "best.f"), X: point(keys["x"], "best.x")}
	for _, root := range itemsOf(keys["roots"]) {
		best.Roots = append(best.Roots, point(root, "best.roots"))
	}
	r.problem.Best = best
}

func (r *fileReader) compile() {
	model := expr.NewModel(r.problem.Names)
	r.addOutputs(model)
	for i, d := range r.stated.data {
		if err := model.AddData(d.name, d.value); err != nil {
			r.failKey(r.top["data"].Items[i], "%v", err)
		}
	}
	if r.err == nil {
		r.keep(r.stated.compile(r.problem, model))
	}
}
