package problem

import (
	"context"
	"errors"
	"path/filepath"
	"time"
)

// Program is an outside program whose outputs a problem's expressions use. This package never runs it.
type Program struct {
	Command []string      // the program and its arguments, for no shell
	Outputs []string      // the names of the numbers that it prints, in order; a file's "sag[2]" is sag[1] and sag[2] here
	Input   string        // how the point reaches it: "stdin", "file", "args" or "stream"
	Timeout time.Duration // of one evaluation; 0 for none
	Dir     string        // where it runs, and where its paths begin; "" for the current folder

	// With any of Templates, Copy and a [Reader] that has a File, each evaluation runs in a new folder of its own.
	Templates map[string]string // for each file to write there, the path of its template, which has marks such as {web}
	Copy      []string          // files and folders to copy there
	Keep      string            // whose folders to keep: "failed" (or ""), "none", "best" or "all"
	Read      map[string]Reader // where outputs are found, by name; others are sought on standard output

	rounding []rounding // of each variable, once the templates have been read
}

// Reader says where one output of a [Program] is found. Set at most one of Pattern, JSON and Column. With none, the
// output is sought in the file as it would be on standard output.
type Reader struct {
	File    string // in the evaluation's folder; "" for standard output
	Pattern string // a regular expression whose last match holds the value, in its first group
	JSON    string // a path such as "fatigue.cycles" or "modes[0].hz"
	Column  string // the header of a column of a table
}

// UsesFolders reports whether each evaluation runs in a new folder of its own.
func (p *Program) UsesFolders() bool {
	for _, reader := range p.Read {
		if reader.File != "" {
			return true
		}
	}
	return len(p.Templates)+len(p.Copy) > 0
}

// Path returns where a file is that the program's statement names, such as a template.
func (p *Program) Path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(p.Dir, name)
}

// Connect gives a problem that has a [Program] the function that runs it at x and fills in its outputs. Errors and
// concurrency are as for an [Evaluator]. Until then, an evaluation ends the run. Other problems are left as they are.
func (p *Problem) Connect(run func(ctx context.Context, x, outputs []float64) error) {
	if p.Program == nil || p.stated == nil {
		return
	}
	box := p.BlackBox.WithSplit(p.stated.split(p.Program, run))
	p.BlackBox = &box
}

// split puts the statement's expressions above a program's outputs.
func (s *statement) split(program *Program, run Evaluator) Split {
	return Split{Outputs: program.Outputs, Measure: run, Formula: func(x, raw, y []float64) {
		_ = s.model.EvaluateWith(x, y, func(outputs []float64) error { // which fails only if this function does
			copy(outputs, raw)
			return nil
		})
	}}
}

func unconnected(context.Context, []float64, []float64) error {
	return Abort(errors.New("the problem needs an outside program, and nothing is connected that runs it"))
}
