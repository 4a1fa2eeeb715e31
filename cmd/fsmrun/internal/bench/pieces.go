package bench

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/autodiff"
)

// piecesOf restates a formula as the problem file that the owner of a simulator would write. Its program prints each
// residual of a sum of squares, or else each smooth argument of abs, max and min, and its expressions combine those.
// An output that has neither is printed whole.
func piecesOf(p *problem.Problem) (problem.BlackBox, error) {
	gate, err := problem.NewGate(p, problem.Rules{})
	if err != nil {
		return problem.BlackBox{}, err
	}
	record := gate.Formula()
	if p.Goals() != nil {
		return Hidden.blackBox(p, Entrant{})
	}
	if record == nil {
		return p.AsBlackBox()
	}
	s := splitter{index: map[autodiff.Place]int{}}
	record(gate.Space().Start, nil, &s.tape)
	if !s.survey() {
		return Hidden.blackBox(p, Entrant{})
	}
	inequalities, _, _ := gate.Shape()
	restated, err := problem.Parse(p.Name, s.file(p.Maximize, inequalities))
	if err != nil {
		return problem.BlackBox{}, err
	}
	restated.Connect(func(_ context.Context, x, pieces []float64) error {
		var tape autodiff.Tape
		record(x, nil, &tape)
		if len(tape.Operations) != len(s.tape.Operations) {
			return errors.New("the formula has another form here")
		}
		for place, k := range s.index {
			pieces[k] = tape.Operations[place].Value
		}
		return nil
	})
	return restated.AsBlackBox()
}

// splitter cuts a tape into pieces and the expressions above them.
type splitter struct {
	tape            autodiff.Tape
	kinked, squares []bool // whether each operation is a weighted sum that holds a kink, and one of squares alone
	index           map[autodiff.Place]int
}

// survey reports whether the tape has the same form at every point, and finite values at this one.
func (s *splitter) survey() bool {
	s.kinked = make([]bool, len(s.tape.Operations))
	s.squares = make([]bool, len(s.tape.Operations))
	s.squares[0] = true
	for p, op := range s.tape.Operations {
		switch op.Kind {
		case autodiff.Abs, autodiff.Max, autodiff.Min:
			s.kinked[p] = true
		case autodiff.Square:
			s.squares[p] = true
		case autodiff.Affine:
			s.kinked[p] = s.kinked[op.A] || s.kinked[op.B]
			s.squares[p] = s.squares[op.A] && s.squares[op.B]
		}
		if op.Kind == autodiff.Branch || op.Value-op.Value != 0 {
			return false
		}
	}
	return true
}

func (s *splitter) file(maximize bool, inequalities int) []byte {
	var text strings.Builder
	goal := `minimize = "%s"`
	if maximize {
		goal = `maximize = "-(%s)"` // as the tape is always to be minimised
	}
	objective := s.tape.Outputs[0]
	fmt.Fprintf(&text, goal+"\nsubject_to = [\n", s.expression(objective, s.squares[objective]))
	for k, place := range s.tape.Outputs[1:] {
		relation := "<="
		if k >= inequalities {
			relation = "=="
		}
		fmt.Fprintf(&text, "\"%s %s 0\",\n", s.expression(place, false), relation)
	}
	fmt.Fprintf(&text, "]\nn = %d\n[program]\ncommand = [\"pieces\"]\noutputs = [\"r[%d]\"]\n", len(s.tape.Variables), len(s.index))
	return []byte(text.String())
}

// expression writes an operation in terms of pieces.
func (s *splitter) expression(p autodiff.Place, ofSquares bool) string {
	switch op := s.tape.Operations[p]; {
	case op.Kind == autodiff.Affine && (ofSquares || s.kinked[p]):
		return strings.Join(s.terms(nil, p, 1, ofSquares), " + ")
	case op.Kind == autodiff.Square && ofSquares:
		return s.piece(op.A) + "^2"
	case op.Kind == autodiff.Abs:
		return "abs(" + s.expression(op.A, false) + ")"
	case op.Kind == autodiff.Max:
		return "max(" + strings.Join(s.arguments(nil, p, op.Kind), ", ") + ")"
	case op.Kind == autodiff.Min:
		return "min(" + strings.Join(s.arguments(nil, p, op.Kind), ", ") + ")"
	}
	return s.piece(p)
}

// terms flattens a weighted sum, which may be far deeper than an expression's brackets may be.
func (s *splitter) terms(terms []string, p autodiff.Place, weight float64, ofSquares bool) []string {
	ops := s.tape.Operations
	op := ops[p]
	switch {
	case p == 0:
		return terms
	case op.Kind != autodiff.Affine || !ofSquares && !s.kinked[p]:
		return append(terms, fmt.Sprintf("(%v)*%s", weight, s.expression(p, ofSquares)))
	}
	if constant := op.Value - float64(op.DA*ops[op.A].Value) - float64(op.DB*ops[op.B].Value); op.B == 0 || op.A == 0 {
		terms = append(terms, fmt.Sprintf("(%v)", weight*constant))
	}
	return s.terms(s.terms(terms, op.A, weight*op.DA, ofSquares), op.B, weight*op.DB, ofSquares)
}

func (s *splitter) arguments(arguments []string, p autodiff.Place, kind autodiff.Kind) []string {
	op := s.tape.Operations[p]
	if op.Kind != kind {
		return append(arguments, s.expression(p, false))
	}
	return s.arguments(s.arguments(arguments, op.A, kind), op.B, kind)
}

func (s *splitter) piece(p autodiff.Place) string {
	if _, known := s.index[p]; !known {
		s.index[p] = len(s.index)
	}
	return fmt.Sprintf("r[%d]", 1+s.index[p])
}
