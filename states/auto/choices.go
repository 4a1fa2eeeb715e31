package auto

import (
	"fmt"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/feasible"
	"github.com/fsmrun/fsmrun/states/internal/merit"
)

// ChoiceSearch finds the best combination of labels, which have no order. Each combination is a problem of its own in
// the other variables. They race: a rival starts at the leader's point and in its coordinates, and is dropped when it
// closes the gap too slowly. A quick pass comes first, and a patient one before the search ends.
type ChoiceSearch struct {
	task    *states.Task // shows each point to see
	options options
	choices []int // the variables that have labels

	combinations map[string]*combination
	leader       *combination
	rivals       []*combination // yet to be tuned, the most promising first
	pass         pass
	learnt       merit.Handover // the leader's scales and coordinates

	tuning   *combination
	inner    *Search
	race     race
	polished *combination   // the leader when it was last searched in full
	verdict  states.Outcome // of that search
	tuned    int
}

// combination is one label for each choice.
type combination struct {
	best   problem.Point
	places []float64
	tried  pass // the last in which it was tuned
}

// NewChoiceSearch returns a search from the task's start.
func NewChoiceSearch(task *states.Task, settings engine.Settings) *ChoiceSearch {
	c := &ChoiceSearch{options: readOptions(settings), combinations: map[string]*combination{}, pass: quickPass}
	c.task = task.Watching(c.see)
	for i := range task.Start {
		if task.Domain(i).Choices != nil {
			c.choices = append(c.choices, i)
		}
	}
	c.leader = c.combinationAt(task.Start)
	return c
}

func (c *ChoiceSearch) combinationAt(x []float64) *combination {
	places := make([]float64, len(c.choices))
	for k, i := range c.choices {
		places[k] = x[i]
	}
	key := fmt.Sprint(places)
	if c.combinations[key] == nil {
		c.combinations[key] = &combination{places: places, best: problem.Point{X: slices.Clone(x)}}
		c.combinations[key].best.Fail()
	}
	return c.combinations[key]
}

func (c *ChoiceSearch) see(p *problem.Point) {
	own := c.combinationAt(p.X)
	if p.Beats(&own.best, c.task.Tolerance) {
		own.best.Set(p)
	}
	if own.best.Beats(&c.leader.best, c.task.Tolerance) {
		c.leader = own
	}
}

// others returns the task of moving the variables that are no choices, from x.
func (c *ChoiceSearch) others(x []float64) *states.Task {
	return c.task.Over(x, func(i int) bool { return c.task.Domain(i).Choices == nil })
}

func (c *ChoiceSearch) hasOthers() bool { return len(c.choices) < c.task.Dimension() }

// Start takes in the points of earlier runs, and evaluates the start.
func (c *ChoiceSearch) Start() engine.Event {
	for p := range c.task.Known(0) {
		c.see(p)
	}
	c.evaluate([][]float64{slices.Clone(c.task.Start)})
	return engine.Done
}

// evaluate first moves each point to meet the cheap constraints, and leaves it out if it cannot.
func (c *ChoiceSearch) evaluate(xs [][]float64) (points []*problem.Point) {
	for _, x := range xs {
		if c.meet(x) {
			points = append(points, &problem.Point{X: x})
		}
	}
	c.task.EvaluateAll(points)
	return points
}

func (c *ChoiceSearch) meet(x []float64) (met bool) {
	cheap := c.task.Cheap
	if cheap == nil || !cheap.Measured {
		return true
	}
	if c.hasOthers() {
		moved, inside := feasible.NewRegion(c.others(x)).Seek(c.others(x).Start)
		for i := range x {
			if c.task.Domain(i).Choices == nil {
				x[i] = moved[0]
				moved = moved[1:]
			}
		}
		return inside
	}
	return cheap.AllMet(x)
}

// Next says what is left to do: tune a rival, polish the leader, begin the patient pass, or nothing.
func (c *ChoiceSearch) Next() engine.Event {
	switch {
	case c.verdict.Status == states.Unbounded:
		return Enough
	case len(c.rivals) > 0:
		return Again
	case c.polished != c.leader && c.hasOthers() && (c.pass == patientPass || !c.options.global):
		return Unfinished
	case c.pass == quickPass:
		return NoneLeft
	}
	return Enough
}

// Relent begins the patient pass.
func (c *ChoiceSearch) Relent() engine.Event {
	c.pass = patientPass
	return engine.Done
}

// BeginPolish starts a full search of the leader's other variables.
func (c *ChoiceSearch) BeginPolish() *Search {
	c.polished = c.leader
	return c.begin(c.leader, c.options)
}

// EndPolish keeps that search's verdict, which is the verdict of the whole unless a rival wins later.
func (c *ChoiceSearch) EndPolish(inner *Search) engine.Event {
	c.verdict = inner.Outcome()
	c.polished.tried = patientPass
	return engine.Done
}

func (c *ChoiceSearch) begin(own *combination, o options) *Search {
	c.tuning = own
	c.inner = newSearch(c.others(own.best.X), o)
	c.inner.lent = c.learnt
	c.inner.warm = true
	return c.inner
}

// Vars returns what watchers see.
func (c *ChoiceSearch) Vars() engine.Vars {
	return engine.Vars{
		c.task.ShowPoint("x", c.leader.best.X), c.task.ShowValue("fx", c.leader.best.F),
		engine.Count("combinations", len(c.combinations)), engine.Count("rivals", len(c.rivals)), engine.Flag("patient", c.pass == patientPass),
	}
}

// Outcome returns how the search stands.
func (c *ChoiceSearch) Outcome() states.Outcome {
	best := &c.leader.best
	outcome := states.Outcome{Status: c.verdict.Status, Iterations: c.tuned, X: best.X, F: best.F}
	tried := fmt.Sprintf("%d of the %.6g combinations of choices were tried", len(c.combinations), c.count())
	switch {
	case best.Failed():
		outcome.Status = states.Infeasible
		outcome.Message = "no point was found that meets the constraints on the variables alone; " + tried
	case !c.hasOthers():
		outcome.Status = states.Converged
		outcome.Message = "no change of one choice is better; " + tried
	default:
		outcome.Message = c.verdict.Message + "; " + tried
	}
	return outcome
}
