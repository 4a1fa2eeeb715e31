package machines

import (
	"math"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
)

// largestViolation is in the constraints' own units, which a point's Violation is not where their tolerances differ.
func (r *Run) largestViolation(p *problem.Point) (largest float64) {
	if p.Failed() {
		return p.Violation
	}
	for k, c := range p.Constraints {
		largest = max(largest, r.task.Excess(k, c))
	}
	return largest
}

// explainUnevaluated makes x the answer of a run that evaluated nothing, because no point met the cheap constraints.
func (r *Run) explainUnevaluated(result *Result, x []float64) {
	result.X = slices.Clone(r.task.ShowPoint("x", x).List)
	result.Constraints = r.gate.ExplainCheap(result.X)
	result.Violation = 0
	for _, c := range result.Constraints {
		result.Violation = max(result.Violation, c.Violation)
	}
}

// explanationVars returns the JSON fields of the variables and of the result's [problem.Explanation].
func (r Result) explanationVars() engine.Vars {
	var outputs, constraints, sensitivity, reasons engine.Vars
	for _, output := range r.Outputs {
		outputs = appendOutput(outputs, output.Name, output.Value)
	}
	for _, c := range r.Constraints {
		fields := engine.Vars{
			engine.Text("text", c.Text), engine.Number("left", c.Left), engine.Number("right", c.Right),
			engine.Number("violation", c.Violation), engine.Number("tolerance", c.Tolerance), engine.Text("state", string(c.State)),
		}
		if !math.IsNaN(c.Multiplier) {
			fields = append(fields, engine.Number("multiplier", c.Multiplier))
		}
		constraints = append(constraints, engine.Group("", fields...))
	}
	for _, s := range r.Sensitivity {
		at := engine.Null("at")
		if s.At != "" {
			at = engine.Text("at", s.At)
		}
		fields := engine.Vars{engine.Text("name", s.Name), at, engine.Number("move", s.Move), numberOrNull("effect", s.Effect)}
		if r.IsFit {
			fields = append(fields, standardErrorVars(s.StandardError)...)
		}
		sensitivity = append(sensitivity, engine.Group("", fields...))
	}
	for _, reason := range r.FailureReasons {
		reasons = append(reasons, engine.Group("", engine.Text("reason", reason.Reason), engine.Count("count", reason.Count)))
	}
	return engine.Vars{
		r.variablesAt(r.X), engine.Group("outputs", outputs...), engine.Series("constraints", constraints...),
		engine.Series("sensitivity", sensitivity...), engine.Series("failure_reasons", reasons...),
	}
}

// Label returns the label that a value of variable i stands for, and false if the variable is no choice.
func (r Result) Label(i int, value float64) (label string, found bool) {
	space := problem.Space{Domains: r.Domains}
	return space.Domain(i).Label(value)
}

// variablesAt returns the JSON field that names each value of a point.
func (r Result) variablesAt(x []float64) engine.Var {
	var variables engine.Vars
	for i, value := range x[:min(len(x), len(r.Names))] {
		if label, found := r.Label(i, value); found {
			variables = append(variables, engine.Text(r.Names[i], label))
		} else {
			variables = append(variables, engine.Number(r.Names[i], value))
		}
	}
	return engine.Group("variables", variables...)
}

// appendOutput gathers sag[1], sag[2], … into the list sag.
func appendOutput(outputs engine.Vars, name string, value float64) engine.Vars {
	list, _, isEntry := strings.Cut(name, "[")
	last := len(outputs) - 1
	switch {
	case !isEntry:
		return append(outputs, engine.Number(name, value))
	case last < 0 || outputs[last].Name != list:
		return append(outputs, engine.List(list, []float64{value}))
	}
	outputs[last].List = append(outputs[last].List, value)
	return outputs
}

func numberOrNull(name string, value float64) engine.Var {
	if math.IsNaN(value) {
		return engine.Null(name)
	}
	return engine.Number(name, value)
}
