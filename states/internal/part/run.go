// Package part holds what bundle, cmaes, mads and lbfgs do alike: how they begin, alone or inside the default
// machine, and how they say why they ended.
package part

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/derivative"
	"github.com/fsmrun/fsmrun/states/internal/ending"
	"github.com/fsmrun/fsmrun/states/internal/merit"
	"github.com/fsmrun/fsmrun/states/internal/scale"
)

// Events that all the parts have.
const (
	Failed    engine.Event = "failed"
	Converged engine.Event = "converged"
	Stalled   engine.Event = "stalled"
)

// The search for a point that does not fail cycles through spreads from 1/8 to 64 scales.
const (
	narrowestSpread = 0.125
	spreads         = 10
)

// Run is the state that every part has: its point, its iterations and why it stopped.
type Run struct {
	merit.Handover
	Point      *problem.Point // the current one; it has failed until one has a value
	Iterations int
	Nested     bool

	limit   int
	verdict merit.Verdict
	status  states.Status
	message string

	batch     []*problem.Point
	oneSided  *derivative.OneSided
	scattered int
	strides   []float64 // of the walk on the grid, in steps
	walked    bool
}

// Alone returns the run of a part that the user chose. The settings must have radius and max_iterations.
func Alone(task *states.Task, settings engine.Settings) *Run {
	r := &Run{
		Handover: merit.Handover{Task: task, Merit: merit.New(task), Scales: scale.Initial(task), Radius: settings.Real("radius")},
		Point:    &problem.Point{X: slices.Clone(task.Start)},
		limit:    settings.Whole("max_iterations"),
	}
	r.Point.Fail()
	return r
}

// Continue returns the run of a part that takes over from another.
func Continue(h merit.Handover, limit int) *Run {
	return &Run{Handover: h, Point: h.Start.Clone(), Nested: true, limit: limit}
}

// Open evaluates the start, unless it was handed over.
func (r *Run) Open() engine.Event {
	if !r.Nested {
		r.Task.Evaluate(r.Point)
	}
	return r.opened()
}

func (r *Run) opened() engine.Event {
	if r.Point.Failed() {
		return Failed
	}
	r.Merit.Begin(r.Point)
	return engine.Done
}

// Scatter looks for any point that has a value. If there is none, the gate ends the run.
func (r *Run) Scatter() engine.Event {
	points := r.Batch(r.Task.Jobs)
	for _, p := range points {
		r.Around(p.X, r.Point.X, math.Ldexp(narrowestSpread, r.scattered%spreads))
		r.scattered++
	}
	r.Task.EvaluateAll(points)
	r.TakeBest(points)
	return r.opened()
}

// Around writes into x a random point about that many scales from centre, mirrored into the box.
func (r *Run) Around(x, centre []float64, spread float64) {
	for i, v := range centre {
		x[i] = v + spread*r.Scales[i]*r.Task.Random.NormFloat64()
	}
	r.Mirror(x, centre)
}

// Mirror turns each coordinate of x that is out of bounds to the other side of centre, or else puts it on the bound.
func (r *Run) Mirror(x, centre []float64) {
	for i, v := range x {
		if v < r.Task.Lower[i] || v > r.Task.Upper[i] {
			x[i] = centre[i] - (v - centre[i])
		}
	}
	r.Task.Clip(x)
}

// Batch lends points with room for the variables, until it is called again.
func (r *Run) Batch(count int) []*problem.Point {
	for len(r.batch) < count {
		r.batch = append(r.batch, &problem.Point{X: make([]float64, r.Task.Dimension())})
	}
	return r.batch[:count]
}

// TakeBest moves to the best of the points, feasible ones first, if it is better than the current one.
func (r *Run) TakeBest(points []*problem.Point) (moved bool) {
	for _, p := range points {
		if p.Beats(r.Point, r.Task.Tolerance) {
			r.Point.Set(p)
			moved = true
		}
	}
	return moved
}

// Size returns the length against which a change of variable i is judged: its scale, or its size if that is larger.
func (r *Run) Size(i int) float64 { return scale.Size(r.Point.X[i], r.Scales[i]) }

// Differences is [derivative.OneSided.Sample] with steps of that fraction of each variable's size, which turn back at a bound.
func (r *Run) Differences(at *problem.Point, variables []int, fraction float64, see func(i int, beside *problem.Point)) (failed []int) {
	if r.oneSided == nil {
		r.oneSided = derivative.NewOneSided(r.Task)
	}
	step := func(i int) float64 {
		return derivative.Inward(r.Task, i, at.X[i], fraction*scale.Size(at.X[i], r.Scales[i]))
	}
	return r.oneSided.Sample(at, variables, step, see)
}

// Continuous lists the variables that have no step, and so may have a slope.
func (r *Run) Continuous() (variables []int) {
	for i, step := range r.Task.Step {
		if step == 0 {
			variables = append(variables, i)
		}
	}
	return variables
}

// Constrained reports whether the task has constraints other than bounds.
func (r *Run) Constrained() bool { return r.Task.Inequalities+r.Task.Equalities > 0 }

// Stop notes why the part ends, and returns [Converged] or [Stalled].
func (r *Run) Stop(verdict merit.Verdict, message string) engine.Event {
	r.verdict = verdict
	r.status = states.Stalled
	r.message = message
	if verdict != merit.Converged {
		return Stalled
	}
	r.status = states.Converged
	return Converged
}

// Limit counts an iteration, and answers whether it was the last one allowed or the objective seems unbounded.
// As it counts, charts must declare it as a state, not as a decision.
func (r *Run) Limit() engine.Event {
	r.Iterations++
	switch {
	case r.Merit.Unbounded(r.Point):
		r.stopUnbounded()
	case r.Iterations >= r.limit:
		r.verdict = merit.Stalled
		r.status, r.message = ending.AtLimit(r.limit)
	default:
		return engine.No
	}
	return engine.Yes
}

func (r *Run) stopUnbounded() {
	r.verdict = merit.Unbounded
	r.status = states.Unbounded
	r.message = merit.UnboundedMessage
}

// Report returns the current point and the verdict.
func (r *Run) Report() merit.Report { return merit.Report{Point: r.Point, Verdict: r.verdict} }

// Outcome returns how the part stands.
func (r *Run) Outcome(details ...engine.Var) states.Outcome {
	outcome := states.Outcome{Status: r.status, Message: r.message, Iterations: r.Iterations, Details: details}
	if !r.Point.Failed() {
		outcome.X = r.Point.X
		outcome.F = r.Point.F
	}
	return outcome
}

// Vars returns the current point, then the part's own variables, then the verdict once there is one.
func (r *Run) Vars(own ...engine.Var) engine.Vars {
	vars := engine.Vars{r.Task.ShowPoint("x", r.Point.X), r.Task.ShowValue("fx", r.Point.F)}
	if r.Constrained() {
		vars = append(vars, engine.Number("x_violation", r.Point.Violation))
	}
	vars = append(vars, own...)
	if r.verdict != merit.Unfinished {
		vars = append(vars, engine.Text("verdict", string(r.verdict)))
	}
	return vars
}
