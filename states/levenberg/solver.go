// Package levenberg holds the actions of a local solver of equations: Levenberg-Marquardt steps in a trust region,
// with a Jacobian from differences and Broyden's updates. A violated constraint counts as one more equation.
package levenberg

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/linear"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// The events of the solver.
const (
	Better   engine.Event = "better"
	NoBetter engine.Event = "no_better"
	Useless  engine.Event = "useless" // the step is too short to matter, or promises nothing
)

const (
	firstRadius = 0.5
	maxRadius   = 10
	// The usual thresholds on the ratio of actual to predicted reduction (Moré, 1978).
	poorRatio = 0.25
	goodRatio = 0.75
	// A solve ends after this many steps with a fresh Jacobian that have not halved the residuals between them.
	maxSlowSteps = 8
	maxSteps     = 250
)

// Solver is the data of one local solve after another.
type Solver struct {
	task      *states.Task
	at, trial problem.Point
	avoided   [][]float64 // roots that are deflated

	jacobianEstimate
	model

	radius, ratio    float64
	reduction        float64 // of the residuals since they were last halved
	steps, slowSteps int
}

// New returns a solver for a task. difference is its longest finite difference, as a fraction of a variable's size.
func New(task *states.Task, difference float64) *Solver {
	rows := task.Inequalities + task.Equalities + task.Residuals
	n := task.Dimension()
	return &Solver{task: task, jacobianEstimate: newJacobianEstimate(task, rows, difference), model: newModel(rows, n)}
}

// From begins a solve at an evaluated point, which is to keep away from some roots.
func (s *Solver) From(start *problem.Point, avoided [][]float64) *Solver {
	s.at.Set(start)
	s.trial.Set(start)
	s.avoided = avoided
	s.radius = firstRadius
	s.reduction = 1
	s.steps = 0
	s.slowSteps = 0
	s.lastStep = 1
	s.distance = math.Inf(1)
	clear(s.columnNorms)
	return s
}

// At returns the point reached. It belongs to the solver.
func (s *Solver) At() *problem.Point { return &s.at }

// Distance estimates how far that point is from meeting every equation, in spans of the variables.
func (s *Solver) Distance() float64 { return s.distance }

// residual is an output, but 0 for an inequality that holds.
func (s *Solver) residual(row int, value float64) float64 {
	if row < s.task.Inequalities {
		return max(value, 0)
	}
	return value
}

// weightedNorm returns the length of a point's weighted residuals.
func (s *Solver) weightedNorm(p *problem.Point) (length float64) {
	for row, weight := range s.weights {
		length = math.Hypot(length, weight*s.residual(row, p.Output(1+row)))
	}
	return length
}

// Try evaluates the step.
func (s *Solver) Try() engine.Event {
	s.task.Evaluate(&s.trial)
	if s.trial.Failed() {
		return NoBetter
	}
	s.remaining = s.weightedNorm(&s.trial) / s.distance * math.Exp(s.deflation(s.trial.X, nil)-s.deflation(s.at.X, nil))
	s.ratio = (1 - s.remaining*s.remaining) / s.predicted
	if s.remaining < 1 {
		return Better
	}
	return NoBetter
}

// Move goes to the trial, and fits the trust region to the ratio of actual to predicted reduction.
func (s *Solver) Move() engine.Event {
	s.at, s.trial = s.trial, s.at
	s.lastStep = scale.MaxDistanceInBox(s.task, s.at.X, s.trial.X)
	if s.ratio > goodRatio && s.onBoundary {
		s.radius = min(2*s.radius, maxRadius)
	} else if s.fresh {
		s.slowSteps++
	}
	if s.ratio < poorRatio && s.fresh {
		s.radius = min(s.radius, s.length) / 2
	}
	s.reduction *= s.remaining
	if s.reduction < 0.5 {
		s.reduction = 1
		s.slowSteps = 0
	}
	s.fresh = false
	return engine.Done
}

// Foreseen asks whether the Jacobian predicted the last step well, and it took off a good part of the residuals.
func (s *Solver) Foreseen() engine.Event {
	return engine.Answer(s.ratio > goodRatio && (s.onBoundary || s.remaining < 0.5))
}

// Shrink makes the trust region smaller than the step that failed.
func (s *Solver) Shrink() engine.Event {
	s.radius = min(s.radius, s.length) / 4
	s.lastStep = min(s.lastStep, scale.MaxDistanceInBox(s.task, s.at.X, s.trial.X))
	s.slowSteps++
	if s.negligible {
		s.slowSteps = maxSlowSteps
	}
	return engine.Done
}

// Spent asks whether the solve has stopped making progress, at a root or elsewhere.
func (s *Solver) Spent() engine.Event {
	return engine.Answer(s.slowSteps >= maxSlowSteps || s.steps >= maxSteps)
}

// deflation returns the logarithm of the factor by which the avoided roots inflate the residuals at x (deflation,
// after Brown and Gearhart), and adds its gradient to slope unless that is nil.
func (s *Solver) deflation(x, slope []float64) (logarithm float64) {
	const reach = 0.25 // the squared distance, in spans, at which a root doubles the residuals
	for _, root := range s.avoided {
		square := math.SmallestNonzeroFloat64
		for i, v := range root {
			relative := (x[i] - v) / scale.Span(s.task, i, v)
			square += relative * relative
		}
		logarithm += math.Log1p(reach / square)
		for i := range slope {
			span := scale.Span(s.task, i, root[i])
			if deflationGradient := 2 * reach / (square + reach) * (x[i] - root[i]) / span / span / square; linear.Finite(deflationGradient) {
				slope[i] -= deflationGradient
			}
		}
	}
	return logarithm
}

// Vars returns what watchers see.
func (s *Solver) Vars() engine.Vars {
	return engine.Vars{
		s.task.ShowPoint("x", s.at.X), s.task.ShowValue("fx", s.at.F), engine.List("residuals", s.at.Residuals),
		s.task.ShowPoint("trial", s.trial.X), engine.Number("radius", s.radius), engine.Count("slow_steps", s.slowSteps),
	}
}
