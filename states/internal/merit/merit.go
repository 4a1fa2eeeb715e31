// Package merit holds what the parts of the default machine share: one measure of how good a point is, the units of
// the variables, and the record by which a search is handed from one part to the next.
package merit

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/ending"
)

// Merit ranks points by f + Penalty·|weighted violation|.
type Merit struct {
	Penalty float64
	Weights []float64 // of each constraint
	// Saturation is, for each inequality, the violation from which on it has no slope; +Inf if it has shown none.
	Saturation []float64

	Noise    float64 // the standard deviation of f near the current point; 0 if none has been seen
	NoiseAt  float64 // the value of f at which that was measured
	Terraced bool    // the noise is that of values that change in steps

	// Tolerance is the relative change in f that no longer matters.
	Tolerance float64

	task  *states.Task
	first float64 // f at the first point that had a value; NaN before
	limit float64 // on [Merit.Variation]
}

// New returns a merit with a penalty and weights of 1.
func New(task *states.Task) *Merit {
	weights := slices.Repeat([]float64{1}, task.Inequalities+task.Equalities)
	return &Merit{
		Penalty: 1, Weights: weights, Saturation: slices.Repeat([]float64{math.Inf(1)}, task.Inequalities),
		Tolerance: DefaultTolerance, task: task, first: math.NaN(), limit: math.Inf(1),
	}
}

// Clone returns a merit that can be changed without changing this one.
func (m *Merit) Clone() *Merit {
	clone := *m
	clone.Weights = slices.Clone(m.Weights)
	return &clone
}

// Of returns the merit of a point, which is +Inf if it failed.
func (m *Merit) Of(p *problem.Point) float64 { return m.Value(p.F, p.Constraints) }

// Value is [Merit.Of] for outputs that need not come from an evaluation.
func (m *Merit) Value(f float64, constraints []float64) float64 {
	if violation := m.Violation(constraints); violation > 0 {
		return f + m.Penalty*violation
	}
	return f
}

// Violation returns the length of the vector of weighted violations.
func (m *Merit) Violation(constraints []float64) float64 {
	sum := 0.0
	for k, c := range constraints {
		excess := m.Weights[k] * m.task.Excess(k, c)
		sum += excess * excess
	}
	return math.Sqrt(sum)
}

// Saturates reports whether p violates an inequality where that has no slope.
func (m *Merit) Saturates(p *problem.Point) bool {
	for k, level := range m.Saturation {
		if !p.Failed() && p.Constraints[k] >= level {
			return true
		}
	}
	return false
}

// Feasible reports whether a point has a value, and meets the constraints to within the run's tolerance.
func (m *Merit) Feasible(p *problem.Point) bool { return p.Violation <= m.task.Tolerance }

// Prefers reports whether p is a better answer than other, by however little.
func (m *Merit) Prefers(p, other *problem.Point) bool { return p.Beats(other, m.task.Tolerance) }

// Beats reports whether p is better than rival by enough to matter: by the margin, or by half of its violation.
func (m *Merit) Beats(p, rival *problem.Point) bool {
	switch {
	case p.Failed() || rival.Failed():
		return !p.Failed()
	case !m.Feasible(rival):
		return m.Feasible(p) || p.Violation < rival.Violation/2
	}
	// What p gains by using more of the feasibility tolerance does not count, unless it is too much for that to explain.
	margin := m.Margin(rival.F)
	borrowed := m.Penalty * (m.Violation(p.Constraints) - m.Violation(rival.Constraints))
	if borrowed > 0 {
		margin += min(borrowed, maxBorrowed*max(math.Abs(rival.F), math.Abs(m.first-rival.F)))
	}
	return m.Feasible(p) && p.F < rival.F-margin
}

// Repeats reports whether p is so near a known minimum, and no better, that a search from it would find that again.
func (m *Merit) Repeats(p, minimum *problem.Point, scales []float64) bool {
	if !Near(p.X, minimum.X, scales) {
		return false
	}
	value := m.Of(p)
	return value >= m.Of(minimum)-m.Negligible(value)
}

// Unbounded reports whether p is feasible, and passes the test of [ending.Unbounded].
func (m *Merit) Unbounded(p *problem.Point) bool {
	return m.Feasible(p) && ending.Unbounded(m.task.Space, m.first, p.X, p.F)
}
