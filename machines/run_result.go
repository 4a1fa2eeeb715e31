package machines

import (
	"cmp"
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// Result is a run's answer, and why it stopped. The answer is the best point that was ever evaluated: the lowest
// feasible one, else the least violating. With several objectives it is the compromise of the front.
type Result struct {
	Machine, Problem string
	Status           states.Status // empty while the run goes on
	Message          string

	X         []float64 // nil if no evaluation succeeded, unless the constraints on the variables alone allowed none
	Names     []string
	Domains   []problem.Domain // of each variable, or nil; they give the label of a choice
	F         float64          // with the user's sign; NaN if no evaluation succeeded
	Violation float64          // the largest of any one constraint
	Feasible  bool

	// For a stochastic problem, F is the mean of that many Samples of X. Its StandardError is NaN with fewer than two.
	// Both are 0 for any other problem.
	Samples       int
	StandardError float64

	Evaluations int // calls of the function
	Requests    int // points that the machine asked for, repeats included
	Reused      int // evaluations of earlier runs that this one could draw on
	Failures    int
	Rounds      int // turns that the evaluations take when all jobs are used and each takes equally long
	Iterations  int
	Transitions int
	Seed        int64

	// Tradeoffs has the front, if there are several objectives.
	Tradeoffs

	// Explanation has the outputs, the constraints, the sensitivity and the reasons for failures, once the run has ended.
	problem.Explanation

	// Details holds what the method's publication reports, such as "last", the final iterate.
	Details engine.Vars
}

// Result returns the answer so far. It may be called at any time.
func (r *Run) Result() Result {
	result, _ := r.result(r.Done()) // its status and message hold the error
	return result
}

// result keeps the gate's answer even if the search cannot say how it stands.
func (r *Run) result(explain bool) (Result, error) {
	counts := r.gate.Counts()
	best, tradeoffs := r.answer()
	result := Result{
		Machine: r.plan.machine.Name(), Problem: r.problem,
		Names: slices.Clone(r.gate.Space().Names), Domains: r.gate.Space().Domains, F: math.NaN(), Violation: r.largestViolation(best),
		Feasible:    best.Violation <= r.task.Tolerance,
		Evaluations: counts.Evaluations, Requests: counts.Requests, Failures: counts.Failures, Rounds: counts.Rounds,
		Reused: counts.Reused, Transitions: r.engine.Transitions(), Seed: r.config.seed, Tradeoffs: tradeoffs,
	}
	if !best.Failed() {
		result.F = r.gate.UserValue(best.F)
		result.X = slices.Clone(best.X)
	}
	if r.task.Stochastic {
		result.Samples, result.StandardError = r.gate.Estimate()
	}
	if explain {
		result.Explanation = r.explain(best)
		r.addStandardErrors(&result.Explanation, best)
	}
	err := r.addOutcome(&result)
	if err != nil {
		result.Message = cmp.Or(r.trouble, err).Error()
		result.Status = states.Failed
	}
	return result, err
}

func (r *Run) addOutcome(result *Result) (err error) {
	defer contain(&err, "asking the machine for its outcome")
	outcome := r.search.Outcome()
	result.Details = outcome.Details.Clone()
	result.Iterations = outcome.Iterations
	if outcome.X != nil && result.Details.Get("last").Kind == engine.KindNull {
		result.Details = slices.Insert(result.Details, 0, r.task.ShowIterate("last", outcome.X, outcome.F))
	}
	result.Status, result.Message = r.verdict(outcome)
	if result.Status == states.Infeasible && result.X == nil {
		r.explainUnevaluated(result, outcome.X)
	}
	if r.past != nil {
		result.Reused += r.past.offered
		result.Message += r.past.remark
	}
	return nil
}

// MarshalJSON writes the result as the command's --json does.
func (r Result) MarshalJSON() ([]byte, error) { return r.vars().MarshalJSON() }

func (r Result) vars() engine.Vars {
	x := engine.Null("x")
	f := engine.Null("f")
	if r.X != nil {
		x = engine.List("x", r.X)
		f = numberOrNull("f", r.F)
	}
	vars := engine.Vars{
		engine.Text("machine", r.Machine), engine.Text("problem", r.Problem),
		engine.Text("status", string(r.Status)), engine.Text("message", r.Message),
		x, engine.Texts("names", r.Names), f, engine.Number("violation", r.Violation), engine.Flag("feasible", r.Feasible),
		engine.Count("evaluations", r.Evaluations), engine.Count("requests", r.Requests),
		engine.Count("failures", r.Failures), engine.Count("rounds", r.Rounds), engine.Count("iterations", r.Iterations),
		engine.Count("transitions", r.Transitions), engine.Count("reused", r.Reused), engine.Count("seed", r.Seed),
		engine.Group("details", r.Details...),
	}
	if r.Samples > 0 {
		vars = append(vars, engine.Count("samples", r.Samples), numberOrNull("standard_error", r.StandardError))
	}
	return slices.Concat(vars, r.explanationVars(), r.frontVars())
}
