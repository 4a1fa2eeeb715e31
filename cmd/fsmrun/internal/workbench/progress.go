package workbench

import (
	"cmp"
	"context"
	"math"
	"net/http"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/front"
	"github.com/fsmrun/fsmrun/trace"
)

// The columns of a point that come before its coordinates.
const (
	columnRecord = 3
	pointColumns = 4
)

// progress is what a run has done since some transition, seen in a few of its variables.
type progress struct {
	Transitions int        `json:"transitions"`
	Running     bool       `json:"running"`
	Notice      string     `json:"notice"`
	Result      engine.Var `json:"result"`
	Points      []reals    `json:"points"` // number, f, violation, 1 if it was the best so far, coordinates
	Path        []reals    `json:"path"`   // transition, coordinates of x
	Trials      []reals    `json:"trials"` // transition, f and h of a filter's trial point
	Front       []reals    `json:"front"`  // of several objectives: number, objectives, variables of each point that joined it
	Clock       clock      `json:"clock"`
	Spans       []span     `json:"spans"`
	Ranges      []reals    `json:"ranges"` // worth showing, for each variable; nil if they stay as they were

	thinned bool
}

// span begins where a run passes to another machine.
type span struct {
	Seq     int    `json:"seq"`
	Machine string `json:"machine"`
}

// While a run goes on, its ranges are worked out again only if its trace is smaller than this.
const cheapToReread = 1 << 20

func progressOfRun(request *http.Request, r *run) (p progress, err error) {
	asked, err := decode[struct {
		Variables []int `json:"variables"`
		Since     int   `json:"since"`
	}](request.Body)
	if err == nil {
		err = checkVariables(asked.Variables, problemOf(r.log))
	}
	if err != nil {
		return p, err
	}
	if asked.Since < 0 || asked.Since > r.log.Len() {
		return p, badField("since", "the run has transitions 0 to %d", r.log.Len())
	}
	if p, err = r.progress(request.Context(), asked.Variables, asked.Since, maxPoints); err != nil {
		return p, err
	}
	if asked.Since > 0 && (!p.Running || r.history.Size() < cheapToReread) {
		var whole progress
		whole, err = r.progress(request.Context(), asked.Variables, 0, maxPoints)
		p.Ranges = whole.Ranges
	}
	return p, err
}

func checkVariables(variables []int, stated problemView) error {
	if len(variables) > 2 || slices.ContainsFunc(variables, func(i int) bool { return i < 0 || i >= len(stated.Names) }) {
		return badField("variables", "give at most two variables, each by its index from 0; the problem has %d", len(stated.Names))
	}
	return nil
}

// progress keeps about as many points, and as many corners of the path, as most says.
func (r *run) progress(ctx context.Context, variables []int, since, most int) (p progress, err error) {
	p = progress{Running: r.running(), Points: []reals{}, Path: []reals{}, Trials: []reals{}, Front: []reals{}, Spans: []span{}}
	if p.Running && r.clock != nil {
		p.Clock = r.clock()
	}
	p.Transitions = r.log.Len() // read second, so that a run that is said to have ended is whole
	if result, ended := r.log.Result(); ended && !p.Running {
		p.Result = engine.Group("", result...)
	}
	if !p.Running && r.trouble != nil {
		p.Notice = r.trouble.Error()
	}
	first, err := r.log.At(since)
	if err != nil {
		return p, err
	}
	last, err := r.log.At(p.Transitions)
	if err != nil {
		return p, err
	}
	if err := p.addSteps(ctx, r.log, since, variables, most); err != nil {
		return p, err
	}
	if err := p.addPoints(ctx, r.log, first, variables, strideFor(last.Evaluations-first.Evaluations, most)); err != nil {
		return p, err
	}
	if since == 0 {
		p.Ranges = rangesOf(p, problemOf(r.log), variables, len(variables) > 1 && r.formula() != nil)
	}
	return p, nil
}

func strideFor(count, most int) int { return max(count-1, 0)/most + 1 }

// addPoints keeps every stride-th evaluation, and the best of those between.
func (p *progress) addPoints(ctx context.Context, log *trace.Log, after trace.Step, variables []int, stride int) error {
	rank := rankerOf(log, after)
	between := false // the last row is a record between two regular ones
	p.thinned = stride > 1
	joinsFront := frontTest(log)
	for e, err := range log.Evaluations(after) {
		if err != nil || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		}
		if joinsFront(e) {
			p.Front = append(p.Front, slices.Concat(reals{float64(e.Number)}, e.Objectives, e.X[:min(len(e.X), maxDrawable)]))
		}
		isRecord := rank(e)
		isRegular := (e.Number-1)%stride == 0
		if !isRecord && !isRegular {
			continue
		}
		row := append(reals{float64(e.Number), e.F, e.Violation, 0}, pick(e.X, variables)...)
		if isRecord {
			row[columnRecord] = 1
		}
		if between && !isRegular {
			p.Points = p.Points[:len(p.Points)-1]
		}
		p.Points = append(p.Points, row)
		between = !isRegular
	}
	return nil
}

// rankerOf returns a function that says whether each next evaluation is the best so far.
func rankerOf(log *trace.Log, after trace.Step) func(trace.Evaluation) bool {
	sign := signOf(problemOf(log).Maximize)
	tolerance := log.Header().Get("limits.feasibility_tol").Number
	best := problem.Point{F: sign * after.F, Violation: after.Violation}
	return func(e trace.Evaluation) bool {
		point := problem.Point{F: sign * e.F, Violation: e.Violation}
		if math.IsNaN(e.F) || !math.IsNaN(best.F) && !point.Beats(&best, tolerance) {
			return false
		}
		best = point
		return true
	}
}

// frontTest returns a function that says whether each next evaluation is feasible, and dominated by none before it.
func frontTest(log *trace.Log) func(trace.Evaluation) bool {
	objectives := problemOf(log).Objectives
	tolerance := log.Header().Get("limits.feasibility_tol").Number
	var seen front.Set[struct{}]
	return func(e trace.Evaluation) bool {
		if len(objectives) == 0 || len(e.Objectives) != len(objectives) || !(e.Violation <= tolerance) {
			return false
		}
		values := make([]float64, len(objectives))
		for i, value := range e.Objectives {
			if !finite(value) {
				return false
			}
			values[i] = signOf(objectives[i].Maximize) * value
		}
		return seen.Add(values, func() struct{} { return struct{}{} })
	}
}

func signOf(maximize bool) float64 {
	if maximize {
		return -1
	}
	return 1
}

func pick(x []float64, variables []int) reals {
	picked := make(reals, len(variables))
	for i, variable := range variables {
		picked[i] = math.NaN()
		if variable < len(x) {
			picked[i] = x[variable]
		}
	}
	return picked
}

func (p *progress) addSteps(ctx context.Context, log *trace.Log, since int, variables []int, most int) error {
	stride := strideFor(p.Transitions-since, most)
	machine := ""
	for step, err := range log.Steps(since + 1) {
		if err != nil || ctx.Err() != nil || step.Seq > p.Transitions {
			return cmp.Or(err, ctx.Err())
		}
		if step.Machine != machine && len(p.Spans) < maxPoints {
			machine = step.Machine
			p.Spans = append(p.Spans, span{step.Seq, machine})
		}
		if step.Seq%stride != 0 && step.Seq != p.Transitions {
			continue
		}
		vars, err := step.Vars("x", "trial_f", "trial_h")
		if err != nil {
			return err
		}
		if x := vars.Get("x").List; len(x) > 0 {
			p.Path = appendIfNew(p.Path, step.Seq, pick(x, variables))
		}
		if h := vars.Get("trial_h"); h.Kind == engine.KindNumber {
			p.Trials = appendIfNew(p.Trials, step.Seq, reals{vars.Get("trial_f").Number, h.Number})
		}
	}
	return nil
}

func appendIfNew(rows []reals, seq int, values reals) []reals {
	if len(rows) > 0 && slices.Equal(rows[len(rows)-1][1:], values) {
		return rows
	}
	return append(rows, append(reals{float64(seq)}, values...))
}
