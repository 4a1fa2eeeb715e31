package direct

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// InnerRun is one run of the machine that the user chose for a slot.
type InnerRun struct {
	task   *states.Task
	search states.Search
	before int // the requests of the whole run when this one began
}

// Start begins a fresh run on a task.
func (r *InnerRun) Start(inner states.Inner, task *states.Task) (instance engine.Instance) {
	r.before = task.Requests()
	r.task = task
	instance, r.search = inner.Start(task)
	return instance
}

// Result returns the point at which the run ended, on the grid, or its start if it has no finite one.
func (r *InnerRun) Result() []float64 {
	x := append([]float64(nil), r.search.Outcome().X...)
	if len(x) == 0 || !r.task.Snap(x) {
		return r.task.Start
	}
	return x
}

// Value returns the task's value where the run ended.
func (r *InnerRun) Value() float64 { return r.search.Outcome().F }

// WasCutShort reports whether the run met its iteration limit before it can have looked both ways along each axis.
// That it did not move then says nothing about the point.
func (r *InnerRun) WasCutShort() bool {
	const fewPerVariable = 3
	return r.search.Outcome().Status == states.MaxIterations && r.Requests() < fewPerVariable*r.task.Dimension()
}

// CutShort is the status and message of a search that stopped moving only because its inner run was cut short.
func CutShort() (states.Status, string) {
	return states.Stalled, "the inner machine met its limit before it could move; raise inner.max_iterations"
}

// Requests returns the number of points that the run has asked for.
func (r *InnerRun) Requests() int { return r.task.Requests() - r.before }

// SumOfViolations returns the sum of a point's violations, each raised to a power. For a failure it is +Inf.
func SumOfViolations(task *states.Task, p *problem.Point, power float64) (sum float64) {
	if p.Failed() {
		return math.Inf(1)
	}
	for k, c := range p.Constraints {
		sum += math.Pow(task.Excess(k, c), power)
	}
	return sum
}

// Record is an iterate that a method reports, such as its best feasible one.
type Record struct {
	problem.Point
	Iteration int
	Measure   float64 // the method's own measure of its violation
}

// Keep makes the record hold a copy of p.
func (r *Record) Keep(p *problem.Point, iteration int, measure float64) {
	r.Set(p)
	r.Iteration = iteration
	r.Measure = measure
}

// IsEmpty reports whether nothing has been kept yet.
func (r *Record) IsEmpty() bool { return r.X == nil }

// Show makes a variable of the record, in which the measure has the given name.
func (r *Record) Show(task *states.Task, name, measure string) engine.Var {
	if r.IsEmpty() {
		return engine.Null(name)
	}
	return task.ShowIterate(name, r.X, r.F,
		engine.Number("violation", r.Violation), engine.Number(measure, r.Measure), engine.Count("iteration", r.Iteration))
}
