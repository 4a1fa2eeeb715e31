package roots

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states/internal/linear"
)

// usualDistance is that within which two points of a batch are one root, in the problem's own units.
const usualDistance = 0.05

func (s *Search) isBatch() bool { return s.task.Inner.New != nil && s.task.Dimension() > 0 }

// Batch asks whether the user has chosen a method, which is then run as in Viana's batches.
func (s *Search) Batch() engine.Event { return engine.Answer(s.isBatch()) }

// Run starts that method from a random point. It sees violated constraints as more residuals.
func (s *Search) Run() engine.Instance {
	s.start.X = s.starts.random(s.start.X, s.iterations)
	s.iterations++
	s.reached.Fail()
	task := s.task.Watching(func(p *problem.Point) {
		if !s.AtTarget() && p.Beats(&s.reached, s.task.Tolerance) {
			s.reached.Set(p)
		}
	})
	if task.Inequalities+task.Equalities > 0 {
		task = task.Minimizing(s.squaredResiduals)
	}
	task = task.From(s.start.X)
	task.HasTarget = true
	instance, _ := s.task.Inner.Start(task)
	return instance
}

func (s *Search) squaredResiduals(p *problem.Point) float64 {
	sum := p.F
	for k, c := range p.Constraints {
		excess := s.task.Excess(k, c)
		sum += excess * excess
	}
	return sum
}

// AtTarget reports whether the run has found a feasible point below the tolerance.
func (s *Search) AtTarget() bool {
	return s.reached.F < s.tolerance && s.reached.Violation <= s.task.Tolerance
}

// Ran says how the run has ended.
func (s *Search) Ran() engine.Event {
	if s.AtTarget() {
		return Reached
	}
	return Missed
}

func (s *Search) separation(r *root) float64 { return linear.Distance(r.X, s.reached.X) }
