package plots

import (
	"slices"

	"github.com/fsmrun/fsmrun/machines"
)

// maxMarks is as many marks of one kind as a chart can usefully show.
const maxMarks = 2000

// mark is one evaluation: its number, from 1, and its value.
type mark struct {
	at int
	f  float64
}

// sample keeps evenly spread marks of a stream of any length, and always the latest.
type sample struct {
	kept         []mark
	latest       mark
	seen, stride int
}

func (s *sample) add(m mark) {
	s.stride = max(s.stride, 1)
	s.latest = m
	if s.seen%s.stride == 0 {
		s.kept = append(s.kept, m)
	}
	s.seen++
	if len(s.kept) == maxMarks {
		for i := range maxMarks / 2 {
			s.kept[i] = s.kept[2*i]
		}
		s.kept = s.kept[:maxMarks/2]
		s.stride = 2 * s.stride
	}
}

func (s *sample) marks() []mark {
	if s.seen == 0 {
		return nil
	}
	return slices.Compact(append(slices.Clone(s.kept), s.latest))
}

// Convergence collects a run's evaluations, in bounded memory, and draws them.
type Convergence struct {
	title                              string
	maximize                           bool
	count                              int
	feasible, infeasible, failed, best sample
}

// NewConvergence returns an empty history.
func NewConvergence(title string, maximize bool) *Convergence {
	return &Convergence{title: title, maximize: maximize}
}

// Add takes the next evaluation. It fits [machines.OnEvaluation].
func (c *Convergence) Add(e machines.Evaluation) error {
	c.count++
	m := mark{c.count, e.F}
	switch {
	case e.Failure != nil:
		c.failed.add(m)
	case !e.Feasible:
		c.infeasible.add(m)
	default:
		c.feasible.add(m)
		if e.Best {
			c.best.add(m)
		}
	}
	return nil
}
