package states

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/autodiff"
)

// A batch of values is evaluated in pieces of about this many numbers, so that no copy of it takes n² memory.
const largestPiece = 1 << 18

// Task is all that a search is told: its variables, the shape of its outputs, and a way to evaluate. It always
// minimises. Fixed variables are left out, so each lower bound is below its upper one. A variable on a log scale
// is replaced by its logarithm, and one with a list of values by its place in the list.
//
// A failed evaluation has the value +Inf. So has one that the gate refuses, after which the run ends when the action
// returns: an action need not ask about the budget, but must never loop until an evaluation succeeds.
type Task struct {
	problem.Space
	Inequalities, Equalities, Residuals int
	// Objectives is 1, unless the machine handles several. A point's F is then the first of its Objectives.
	Objectives int
	// Derivatives are the problem's own, in the task's variables and sign. Nil if it has none, as a merit never has.
	Derivatives *problem.Derivatives
	// Cheap are the constraints on the variables alone, in the task's variables. Nil if none is known to be.
	Cheap *problem.CheapConstraints
	// Formula writes out the problem's expressions at a point, given its Raw. Nil if there are none, as for a merit.
	Formula autodiff.Recorder

	Jobs       int        // evaluations of a batch that run at once
	Async      bool       // a job gets new work as soon as it is free; see [Task.Offer]
	Tolerance  float64    // the largest violation that counts as feasible
	HasTarget  bool       // the caller ends the search at a value of its own, in place of any default
	Stochastic bool       // the same point may give another value each time, and each request is measured anew
	Random     *rand.Rand // the run's only source of chance
	Inner      Inner      // for a machine that has a slot

	gate    *problem.Gate
	source  source
	whole   func(x []float64) []float64
	part    func(x []float64) []float64 // the reverse of whole
	isMerit bool
	isCoded bool
	scratch pool
	spares  []*problem.Point
}

// source is the gate, or a view of it.
type source interface {
	Evaluate(*problem.Point)
	EvaluateAll([]*problem.Point)
	Offer([]*problem.Point)
	Collect() []*problem.Point
	Known(mark int) iter.Seq[*problem.Point]
	Score(p *problem.Point, raw []float64) error
}

// NewTask returns the task of solving a gate's problem.
func NewTask(gate *problem.Gate, seed int64) *Task {
	rules := gate.Rules()
	t := &Task{
		Space: gate.Space(), Jobs: rules.Jobs, Async: rules.Async && rules.Jobs > 1, Tolerance: rules.Tolerance, HasTarget: rules.Target != nil, Stochastic: gate.Stochastic(),
		Random: rand.New(rand.NewPCG(uint64(seed), 1)),
		gate:   gate, source: gate, Derivatives: gate.Derivatives(), Formula: gate.Formula(), Cheap: gate.Cheap(),
		whole: func(x []float64) []float64 { return x }, part: slices.Clone[[]float64],
	}
	t.Inequalities, t.Equalities, t.Residuals = gate.Shape()
	t.Objectives = gate.Objectives()
	return t.Over(t.Start, func(i int) bool { return t.Lower[i] < t.Upper[i] }).coded()
}

// Locate returns a point of the problem in the task's variables.
func (t *Task) Locate(x []float64) []float64 { return t.part(x) }

// Dimension returns the number of variables.
func (t *Task) Dimension() int { return len(t.Start) }

// Requests counts the points that the whole run has asked for. Unlike its evaluations, this does not depend on
// whether there is a cache, so a search that steers by it takes one path for a formula and for a program.
func (t *Task) Requests() int {
	counts := t.gate.Counts()
	return counts.Requests - counts.Spares
}

// Refused reports whether the gate has turned a request down, so that the run ends with this action. An action
// whose evaluations grow with the number of variables asks, and leaves the rest.
func (t *Task) Refused() bool { return t.gate.Refusal() != nil }

// Evaluate moves p.X inside the bounds and onto the grid, and fills in the rest of p.
func (t *Task) Evaluate(p *problem.Point) {
	t.source.Evaluate(p)
	t.collect()
}

// EvaluateAll is [Task.Evaluate] for points that do not depend on one another, and may run in parallel.
func (t *Task) EvaluateAll(points []*problem.Point) {
	t.source.EvaluateAll(points)
	t.collect()
}

// Value clips x to the box and returns the objective there. Stepped variables are rounded in a copy only.
func (t *Task) Value(x []float64) float64 {
	p := t.scratch.take(1)[0]
	t.Clip(x)
	p.X = append(p.X[:0], x...)
	t.Evaluate(p)
	return p.F
}

// Values is [Task.Value] for a batch. It puts the value of xs[i] in values[i].
func (t *Task) Values(xs [][]float64, values []float64) {
	inequalities, equalities, residuals := t.gate.Shape()
	pointSize := 1 + len(t.Start) + inequalities + equalities + residuals
	piece := max(1, largestPiece/pointSize/t.Jobs) * t.Jobs
	for from := 0; from < len(xs); from += piece {
		t.valuesAtOnce(xs[from:min(from+piece, len(xs))], values[from:])
	}
}

func (t *Task) valuesAtOnce(xs [][]float64, values []float64) {
	points := t.scratch.take(len(xs))
	for i, x := range xs {
		t.Clip(x)
		points[i].X = append(points[i].X[:0], x...)
	}
	t.EvaluateAll(points)
	for i, p := range points {
		values[i] = p.F
	}
}

// Excess returns by how much constraint k is violated when its value is c.
func (t *Task) Excess(k int, c float64) float64 {
	if k < t.Inequalities {
		return max(c, 0)
	}
	return math.Abs(c)
}

// pool lends points, so that evaluating allocates nothing.
type pool []*problem.Point

func (p *pool) take(count int) []*problem.Point {
	for len(*p) < count {
		*p = append(*p, new(problem.Point))
	}
	return (*p)[:count]
}
