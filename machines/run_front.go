package machines

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/front"
)

// Tradeoffs is the answer to a problem with several objectives. It is empty for a problem with one.
type Tradeoffs struct {
	Objectives []Objective
	// Front is the feasible points of the whole run that no other dominates, from the best first objective to the worst.
	Front []FrontPoint
	// Compromise is the place in Front of the point that is suggested, which is the result's X and F.
	Compromise int
}

// Objective is one of several.
type Objective struct {
	Name     string
	Maximize bool
	Best     int // the place in the front of the point that is best in this objective
}

// FrontPoint is one point of a Pareto front.
type FrontPoint struct {
	X []float64
	F []float64 // each objective, with the user's sign
	// Outputs is what the program gave there, in the order of the result's own. It is nil without a program.
	Outputs []float64
}

// FrontRecorder is a [Recorder] that can take all of several objectives, as the writers of package trace do.
type FrontRecorder interface {
	// EvaluationOfSeveral is called in place of Evaluation for a point that has a value of each objective.
	EvaluationOfSeveral(x, objectives []float64, violation float64) error
}

// agreeing is a search that can tell when the objectives do not conflict, so that the front is one point but for rounding.
type agreeing interface {
	Ideal() func(objectives []float64) bool
}

// answer returns the point that the result reports, and the front if there are several objectives.
func (r *Run) answer() (*problem.Point, Tradeoffs) {
	var t Tradeoffs
	for _, goal := range r.stated.Goals() {
		t.Objectives = append(t.Objectives, Objective{Name: goal.Name, Maximize: goal.Maximize})
	}
	points := slices.SortedFunc(slices.Values(r.gate.Front()), func(a, b *problem.Point) int {
		return slices.Compare(a.Objectives, b.Objectives)
	})
	if len(points) == 0 {
		return r.gate.Best(), t
	}
	var values [][]float64
	for _, p := range points {
		values = append(values, p.Objectives)
	}
	t.Compromise = front.Compromise(values)
	if only := r.idealAmong(values, t.Compromise); only >= 0 {
		points = points[only : only+1]
		t.Compromise = 0
	}
	for i, p := range points {
		t.Front = append(t.Front, FrontPoint{slices.Clone(p.X), r.gate.UserValues(p.Objectives), slices.Clone(p.Raw)})
		for j, v := range p.Objectives {
			if v < points[t.Objectives[j].Best].Objectives[j] {
				t.Objectives[j].Best = i
			}
		}
	}
	return points[t.Compromise], t
}

// idealAmong returns the place of a point that is best in every objective but for rounding, or -1.
func (r *Run) idealAmong(values [][]float64, preferred int) int {
	search, ok := r.search.(agreeing)
	if !ok || !r.engine.Done() {
		return -1
	}
	isIdeal := search.Ideal()
	if isIdeal(values[preferred]) {
		return preferred
	}
	return slices.IndexFunc(values, isIdeal)
}

// explain leaves out the multipliers of a point of a front, as they would hold only at the optimum of one objective.
func (r *Run) explain(answer *problem.Point) problem.Explanation {
	explanation := r.gate.Explain(answer)
	if r.task.Objectives > 1 {
		for k := range explanation.Constraints {
			explanation.Constraints[k].Multiplier = math.NaN()
		}
	}
	return explanation
}

// frontVars returns the JSON fields of the result's [Tradeoffs], or none for a problem with one objective.
func (r Result) frontVars() engine.Vars {
	if r.Objectives == nil {
		return nil
	}
	place := func(name string, i int) engine.Var {
		if len(r.Front) == 0 {
			return engine.Null(name)
		}
		return engine.Count(name, i)
	}
	var objectives, points engine.Vars
	for _, o := range r.Objectives {
		objectives = append(objectives, engine.Group("", engine.Text("name", o.Name), engine.Flag("maximize", o.Maximize), place("best", o.Best)))
	}
	for _, p := range r.Front {
		points = append(points, engine.Group("", engine.List("x", p.X), r.variablesAt(p.X), engine.List("f", p.F)))
	}
	return engine.Vars{engine.Series("objectives", objectives...), place("compromise", r.Compromise), engine.Series("front", points...)}
}

// goalVars names the objectives in a trace's header, if there are several.
func goalVars(goals []problem.Goal) engine.Vars {
	if goals == nil {
		return nil
	}
	var objectives engine.Vars
	for _, goal := range goals {
		objectives = append(objectives, engine.Group("", engine.Text("name", goal.Name), engine.Flag("maximize", goal.Maximize)))
	}
	return engine.Vars{engine.Series("objectives", objectives...)}
}

func recordEvaluation(recorder Recorder, e Evaluation) error {
	if several, ok := recorder.(FrontRecorder); ok && e.Objectives != nil {
		return several.EvaluationOfSeveral(e.X, e.Objectives, e.Violation)
	}
	return recorder.Evaluation(e.X, e.F, e.Violation, e.Failure)
}
