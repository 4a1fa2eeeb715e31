// Package stochastic holds the actions of the four random searches of Viana (2017): Alcateia, Luus-Jaakola, particle
// swarm and simulated annealing. All need a finite box, and measure their steps as fractions of its width.
package stochastic

import (
	"fmt"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/ending"
)

// The events of the four searches.
const (
	Better   engine.Event = "better"
	NoBetter engine.Event = "no_better"
	Rejected engine.Event = "rejected" // the trial failed, or violates the constraints more
	Root     engine.Event = "root"     // a system's sum of squares is below rootValue
)

// rootValue is the target of a system, unless the run has one of its own.
const rootValue = 1e-10

// member is a point as a method keeps it: inside the box, but not rounded to the grid as it was when evaluated.
type member struct {
	x            []float64
	f, violation float64
}

func newMember(x []float64) member { return member{slices.Clone(x), math.Inf(1), math.Inf(1)} }

// beats puts feasibility first, so there is no penalty to tune. A tie is not better.
func (m *member) beats(other *member) bool {
	return m.violation < other.violation || m.violation == other.violation && m.f < other.f
}

func (m *member) set(other *member) {
	copy(m.x, other.x)
	m.f = other.f
	m.violation = other.violation
}

// search is what the four methods share.
type search struct {
	task   *states.Task
	best   member
	target float64
	batch  []*problem.Point

	iterations, limit int
}

func newSearch(task *states.Task, settings engine.Settings) search {
	s := search{
		task: task, best: newMember(task.Start), target: math.Inf(-1), batch: []*problem.Point{{}},
		limit: settings.Whole("max_iterations"),
	}
	if task.Residuals > 0 && !task.HasTarget {
		s.target = rootValue
	}
	return s
}

func (s *search) newMembers(count int) []member {
	members := make([]member, count)
	for k := range members {
		members[k] = newMember(s.task.Start)
	}
	return members
}

// width is that of the box along variable i.
func (s *search) width(i int) float64 { return min(s.task.Upper[i]-s.task.Lower[i], math.MaxFloat64) }

// scatter evaluates a population: the start, so that the answer is never worse than it, and random points.
func (s *search) scatter(members []member) {
	for _, m := range members[1:] {
		for i := range m.x {
			fraction := s.task.Random.Float64()
			m.x[i] = (1-fraction)*s.task.Lower[i] + fraction*s.task.Upper[i]
		}
	}
	s.evaluateAll(members)
}

// tryNear evaluates a random point of the window around centre that spans a fraction of the box.
func (s *search) tryNear(trial, centre *member, fraction float64) {
	for i, v := range centre.x {
		trial.x[i] = v + (s.task.Random.Float64()-0.5)*fraction*s.width(i)
	}
	s.evaluate(trial)
}

func (s *search) evaluate(m *member) {
	s.send(m, s.batch[0])
	s.task.Evaluate(s.batch[0])
	s.receive(m, s.batch[0])
}

func (s *search) evaluateAll(members []member) {
	for len(s.batch) < len(members) {
		s.batch = append(s.batch, new(problem.Point))
	}
	for k := range members {
		s.send(&members[k], s.batch[k])
	}
	s.task.EvaluateAll(s.batch[:len(members)])
	for k := range members {
		s.receive(&members[k], s.batch[k])
	}
}

func (s *search) send(m *member, p *problem.Point) {
	s.task.Clip(m.x)
	p.X = append(p.X[:0], m.x...)
}

func (s *search) receive(m *member, p *problem.Point) {
	m.f = p.F
	m.violation = 0
	if p.Failed() {
		m.violation = math.Inf(1)
	}
	for k, c := range p.Constraints {
		if k >= s.task.Inequalities {
			c = math.Abs(c) - s.task.Tolerance // no random point meets an equality exactly
		}
		m.violation += max(c, 0)
	}
	if m.beats(&s.best) {
		s.best.set(m)
	}
}

func (s *search) atRoot() bool { return s.best.violation == 0 && s.best.f < s.target }

// unlessRoot is the event of an action that has evaluated.
func (s *search) unlessRoot(event engine.Event) engine.Event {
	if s.atRoot() {
		return Root
	}
	return event
}

// Limit asks whether the iteration limit is reached.
func (s *search) Limit() engine.Event { return engine.Answer(s.iterations >= s.limit) }

func (s *search) show(current *member, more ...engine.Var) engine.Vars {
	vars := make(engine.Vars, 0, 3+len(more))
	vars = append(vars, engine.Count("iteration", s.iterations), s.task.ShowPoint("x", current.x), s.task.ShowValue("fx", current.f))
	return append(vars, more...)
}

func (s *search) showPopulation(members []member) engine.Var {
	xs := make([][]float64, len(members))
	for k, m := range members {
		xs[k] = m.x
	}
	return s.task.ShowPoints("population", xs)
}

// outcome reports the best point recorded. convergence says how the method's own test was met, if it was.
func (s *search) outcome(convergence string, details ...engine.Var) states.Outcome {
	outcome := states.Outcome{
		Status: states.Converged, Message: convergence,
		Iterations: s.iterations, X: s.best.x, F: s.best.f, Details: details,
	}
	if convergence == "" {
		outcome.Status, outcome.Message = ending.AtLimit(s.limit)
	}
	if s.atRoot() {
		outcome.Message = fmt.Sprintf("the sum of squared residuals fell below %v", s.target)
		outcome.Status = states.Target
	} else if s.target > 0 {
		outcome.Message += "; no root was reached"
	}
	return outcome
}

// shrunk is the convergence of a method whose steps have become short, or nothing.
func shrunk(what string, fraction, tolerance float64) string {
	if fraction < tolerance {
		return fmt.Sprintf("%s shrank below %v of the box", what, tolerance)
	}
	return ""
}
