package problem

import (
	"context"
	"errors"
	"time"
)

// Program is an outside program whose outputs a problem's expressions use. This package never runs it.
type Program struct {
	Command []string      // the program and its arguments, for no shell
	Outputs []string      // the names of the numbers that it prints, in order; a file's "sag[2]" is sag[1] and sag[2] here
	Input   string        // how the point reaches it: "stdin", "file", "args" or "stream"
	Timeout time.Duration // of one evaluation; 0 for none
	Dir     string        // where it runs; "" for the current folder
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
