package machines

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
)

// Recorder is told everything about a run, in order. The writers of package trace are recorders.
// It must copy the slices that it keeps. An error or a panic in it ends the run.
type Recorder interface {
	// Begin gets the declaration of every machine involved, the outermost first, and the run's problem and settings.
	Begin(family []*engine.Declaration, run engine.Vars) error
	// Transition gets each transition, with the number of evaluations made by then.
	Transition(record engine.Record, evaluations int) error
	// Evaluation gets each evaluation, with the user's sign. Where it failed, f is NaN and the violation +Inf.
	Evaluation(x []float64, f, violation float64, failure error) error
	// End gets the result.
	End(result engine.Vars) error
}

// outputRecorder is a [Recorder] that takes a program's outputs, just before the evaluation that they belong to.
type outputRecorder interface{ Outputs(values []float64) }

// Evaluation is one call of the problem's function.
type Evaluation struct {
	X         []float64 // valid until the observer returns
	F         float64   // with the user's sign; NaN if it failed
	Violation float64   // +Inf if it failed; within the feasibility tolerance just if it is Feasible
	Feasible  bool
	Best      bool // it is the run's answer so far, or has joined the front
	Failure   error

	Objectives []float64 // all of several, with the user's signs; nil with one objective, or if it failed
	FrontSize  int       // the number of points on the front now
}

// header describes the run fully enough to repeat it.
func (r *Run) header(p *problem.Problem) engine.Vars {
	space := r.gate.Space()
	rules := r.gate.Rules()
	limits := engine.Vars{engine.Number("feasibility_tol", rules.Tolerance), engine.Count("jobs", rules.Jobs)}
	if !rules.ScaleTolerance {
		limits = append(limits, engine.Flag("feasibility_tol_given", true))
	}
	if rules.MaxEvaluations > 0 {
		limits = append(limits, engine.Count("max_evaluations", rules.MaxEvaluations))
	}
	if rules.Target != nil {
		limits = append(limits, engine.Number("target", *rules.Target))
	}
	if rules.Async {
		limits = append(limits, engine.Flag("async", true))
	}
	if rules.Stall > 0 {
		limits = append(limits, engine.Count("stall", rules.Stall))
	}
	if r.config.maxTime > 0 {
		limits = append(limits, engine.Text("max_time", r.config.maxTime.String()))
	}
	return engine.Vars{
		engine.Text("machine", r.plan.machine.Name()),
		engine.Group("problem", append(engine.Vars{
			engine.Text("name", p.Name), engine.Texts("names", space.Names), engine.Flag("maximize", p.Maximize),
			engine.List("start", space.Start), engine.List("lower", space.Lower), engine.List("upper", space.Upper),
			engine.List("step", space.Step),
			engine.Count("inequalities", r.task.Inequalities), engine.Count("equalities", r.task.Equalities),
			engine.Texts("outputs", r.gate.Outputs()), engine.Text("file", p.File()),
		}, slices.Concat(goalVars(p.Goals()), choiceVars(space))...)...),
		engine.Group("parameters", r.plan.parameters()...),
		engine.Count("seed", r.config.seed),
		engine.Group("limits", limits...),
	}
}

// choiceVars lists the labels of each variable in a trace's header, if any has some.
func choiceVars(space problem.Space) engine.Vars {
	if !space.HasChoices() {
		return nil
	}
	var lists engine.Vars
	for _, d := range space.Domains {
		lists = append(lists, engine.Texts("", d.Choices))
	}
	return engine.Vars{engine.Series("choices", lists...)}
}

func (r *Run) watchTransitions() {
	for _, recorder := range r.config.recorders {
		r.engine.Watch(func(record engine.Record) error { return recorder.Transition(record, r.gate.Counts().Evaluations) })
	}
	for _, observer := range r.config.observers {
		r.engine.Watch(observer)
	}
}

func (r *Run) logEvaluation(p *problem.Point, isBest bool, failure error) (err error) {
	defer contain(&err, "watching an evaluation")
	e := Evaluation{
		X: p.X, F: r.gate.UserValue(p.F), Violation: p.Violation, Failure: failure,
		Feasible: p.Violation <= r.task.Tolerance, Best: isBest, FrontSize: len(r.gate.Front()),
	}
	if failure != nil {
		e.F = math.NaN()
	} else {
		e.Objectives = r.gate.UserValues(p.Objectives)
	}
	for _, recorder := range r.config.recorders {
		if recorder, takesOutputs := recorder.(outputRecorder); takesOutputs && failure == nil {
			recorder.Outputs(p.Raw)
		}
		if err := recordEvaluation(recorder, e); err != nil {
			return err
		}
	}
	for _, see := range r.config.onEvaluate {
		if err := see(e); err != nil {
			return err
		}
	}
	return nil
}

func endRecording(recorder Recorder, result Result) (err error) {
	defer contain(&err, "recording the result")
	return recorder.End(result.vars())
}
