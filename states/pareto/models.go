package pareto

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/surrogate"
	"github.com/fsmrun/fsmrun/states/internal/trust"
)

const (
	// A fit takes this many points for each variable, and at least that many. More do better on smooth functions,
	// but worse on rough ones.
	pointsPerVariable = 4
	minPoints         = 20
	// A goal's score is far from quadratic, so it is expanded up to this many times, each around the last step.
	expansions = 3
)

// models are quadratics of every output around one centre at a time. They keep their curvature when the centre moves.
type models struct {
	set        *surrogate.Set
	objectives []*surrogate.Quadratic
	scored     surrogate.Local // the same constraints, with a goal's score as the objective
	box        *states.Task    // the bounds of a step, which hold each choice at the centre's label
	subproblem *trust.Subproblem
	covariance *surrogate.GradientCovariance
	capacity   int
	curvatures curvatures

	multipliers, step, values, scratch []float64
}

func newModels(task *states.Task, centre *sample, scales []float64) *models {
	n := len(scales)
	m := &models{
		capacity:   min(max(minPoints, pointsPerVariable*n), surrogate.Capacity(n)),
		covariance: surrogate.NewGradientCovariance(n), curvatures: curvatures{logs: make([]float64, n)},
		multipliers: make([]float64, len(centre.Constraints)), values: make([]float64, task.Objectives),
		step: make([]float64, n), scratch: make([]float64, n),
	}
	// No inequality is declared to the set, which would skip the fit of one that was far from binding at another centre.
	m.set = surrogate.New(&centre.Point, merit.NewFrame(scales), surrogate.Options{Residuals: task.Objectives - 1, Capacity: m.capacity})
	m.objectives = []*surrogate.Quadratic{&m.set.Outputs[0]}
	for o := len(m.set.Models); o < len(m.set.Outputs); o++ {
		m.objectives = append(m.objectives, &m.set.Outputs[o])
	}
	m.scored = surrogate.Local{Frame: m.set.Frame, Models: slices.Clone(m.set.Models), Inequalities: task.Inequalities}
	m.scored.Models[0] = surrogate.Quadratic{Gradient: make([]float64, n), Hessian: linear.Zeros(n, n)}
	m.box = task.From(task.Start)
	m.box.Lower = slices.Clone(task.Lower)
	m.box.Upper = slices.Clone(task.Upper)
	m.subproblem = trust.NewSubproblem(m.box, &m.scored)
	return m
}

func (m *models) fit(centre *sample, near []*sample, radius float64) {
	everyOne := func(*surrogate.Sample) bool { return true }
	m.set.Remove(everyOne)
	m.set.MoveTo(m.set.Add(&centre.Point))
	m.set.Remove(everyOne)
	for _, p := range near {
		m.set.Add(&p.Point)
	}
	m.set.Fit(radius)
	for i, v := range centre.X {
		if m.box.Domain(i).Choices != nil {
			m.box.Lower[i] = v
			m.box.Upper[i] = v
		}
	}
	m.scored.Centre = m.set.Centre
	copy(m.scored.Models[1:], m.set.Models[1:])
}

// predict returns the objectives that the models expect after the step d. The list is valid until the next call.
func (m *models) predict(d []float64) []float64 {
	for j, q := range m.objectives {
		m.values[j] = m.set.Centre.Objectives[j] + q.Change(d)
	}
	return m.values
}

// solve returns the step within the radius that is best for the goal, and the score that is expected after it.
func (m *models) solve(g *goal, radius float64) (step []float64, score float64) {
	clear(m.multipliers)
	clear(m.step)
	around := linear.Sum(make([]float64, len(g.corner)), g.corner, -1, g.sides) // the middle of the gap
	score = math.Inf(1)
	for range expansions {
		g.expand(&m.scored.Models[0], m.objectives, m.set.Centre.Objectives, around, m.step, m.scratch)
		m.subproblem.Solve(radius, m.multipliers)
		copy(m.multipliers, m.subproblem.Multipliers)
		found := m.subproblem.Corrected
		if linear.Distance(found, m.subproblem.Step) > linear.Norm(m.subproblem.Step) {
			found = m.subproblem.Step
		}
		next := g.score(m.predict(found))
		if !(next < score) {
			break
		}
		score = next
		copy(m.step, found)
		copy(around, m.values)
	}
	return m.step, score
}
