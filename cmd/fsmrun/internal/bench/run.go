package bench

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// A repeated point is free, as it was for the peers. Above this many variables, remembering them all costs too much.
const maxCachedVariables = 100

// Run is one machine's attempt at one problem.
type Run struct {
	Case  *Case
	Start int // 0 for the problem's own
	Seed  int64

	Refusal             string // why the machine does not take the problem, if it does not
	Status              states.Status
	Evaluations, Rounds int
	OwnTime             time.Duration // spent outside the function
	Ratios              []float64     // of the front's hypervolume to the best known, at each mark; nil for one objective

	entrant  Entrant
	finished bool
	atStart  float64 // the value that progress is measured from; NaN where the start says nothing
	records  []record
}

// record is a feasible value that was lower than all before it. It is negated where the user maximises.
// With several objectives, it is a point that joined the front.
type record struct {
	cost       int // evaluations, or rounds
	f          float64
	objectives []float64
}

// sign turns the user's values into ones to be minimised, and back.
func (c *Case) sign() float64 {
	if c.Problem.Maximize {
		return -1
	}
	return 1
}

// goal returns the value that solves the problem to the tolerance tau, when best is the lowest there is.
func (r *Run) goal(best, tau float64) float64 {
	if math.IsNaN(r.atStart) {
		return best + tau*max(1, math.Abs(best))
	}
	return best + tau*max(r.atStart-best, 0)
}

// cost returns what it took to reach the goal, or +Inf.
func (r *Run) cost(best, tau float64) float64 {
	goal := r.goal(best, tau)
	if i := slices.IndexFunc(r.records, func(at record) bool { return at.f <= goal }); i >= 0 {
		return float64(r.records[i].cost)
	}
	return math.Inf(1)
}

// lowest returns the best feasible value found, or +Inf.
func (r *Run) lowest() float64 {
	if len(r.records) == 0 {
		return math.Inf(1)
	}
	return r.records[len(r.records)-1].f
}

// make carries out the run. A machine that refuses the problem or breaks down is a result, not an error.
func (r *Run) make(ctx context.Context, plan *Plan) error {
	p, err := r.pose(ctx, plan)
	if err != nil {
		return fmt.Errorf("%s: %w", r.Case.Name, err)
	}
	inFunction := timeCalls(p.BlackBox)
	began := time.Now()
	solving := r.begin(p, plan)
	if solving == nil {
		return nil
	}
	if plan.Jobs > 1 {
		r.stepCountingRounds(ctx, solving)
	}
	result, err := solving.Finish(ctx)
	if problem.IsAbort(err) && ctx.Err() == nil {
		return fmt.Errorf("%s: %w", r.Case.Name, err)
	}
	r.Status = result.Status
	r.Evaluations = result.Evaluations
	r.Rounds = result.Rounds
	r.OwnTime = max(0, time.Since(began)-time.Duration(inFunction.Load()))
	r.finished = ctx.Err() == nil
	return nil
}

// begin starts the machine, or notes its refusal and returns nil.
func (r *Run) begin(p *problem.Problem, plan *Plan) *machines.Run {
	solving, err := machines.Start(p, r.options(plan)...)
	if err != nil {
		r.Refusal = err.Error()
		r.finished = true
	}
	return solving
}

// pose returns a copy of the problem with this run's start and the twists.
func (r *Run) pose(ctx context.Context, plan *Plan) (*problem.Problem, error) {
	given := r.Case.Problem
	space := r.Case.space
	box, err := plan.Formula.blackBox(given, r.entrant)
	if err != nil {
		return nil, err
	}
	p := &problem.Problem{
		Name: given.Name, Names: space.Names, Maximize: given.Maximize, Objectives: given.Goals(), Best: given.Best, BlackBox: &box,
		Start: movedStart(space, r.Start), Lower: space.Lower, Upper: space.Upper, Step: space.Step, Domains: space.Domains, Stochastic: given.Stochastic,
	}
	r.atStart = math.NaN()
	if y := make([]float64, box.Outputs()); box.Inequalities+box.Equalities == 0 &&
		box.Evaluate(ctx, slices.Clone(p.Start), y) == nil && !math.IsInf(y[0], 0) {
		r.atStart = r.Case.sign() * y[0]
	}
	for _, twist := range plan.Twists {
		twist.apply(p, twist.level, uint64(r.Seed))
	}
	return p, nil
}

// timeCalls makes the black box add up the nanoseconds that it takes.
func timeCalls(box *problem.BlackBox) *atomic.Int64 {
	spent := new(atomic.Int64)
	measure := box.Split().Measure
	*box = box.WithMeasure(func(ctx context.Context, x, raw []float64) error {
		began := time.Now()
		err := measure(ctx, x, raw)
		spent.Add(int64(time.Since(began)))
		return err
	})
	return spent
}

func (r *Run) options(plan *Plan) []machines.Option {
	n := r.Case.Dimension()
	sign := r.Case.sign()
	options := append(slices.Clone(r.entrant.options),
		machines.Seed(r.Seed), machines.Jobs(plan.Jobs), machines.FeasibilityTolerance(feasibility),
		machines.MaxEvaluations(plan.Budget*(n+1)*plan.Jobs), machines.OnEvaluation(r.see))
	if n <= maxCachedVariables {
		options = append(options, machines.Cache())
	}
	if plan.MaxTime > 0 {
		options = append(options, machines.MaxTime(plan.MaxTime))
	}
	if best := r.Case.Problem.Best; best != nil && !plan.ToEnd && !r.Case.hasFront() {
		options = append(options, machines.Target(sign*r.goal(sign*best.F, plan.Tau)))
	}
	return options
}

func (r *Run) see(e machines.Evaluation) error {
	r.Evaluations++
	switch f := r.Case.sign() * e.F; {
	case !(e.Violation <= feasibility):
	case e.Objectives != nil && e.Best:
		r.records = append(r.records, record{cost: r.Evaluations, objectives: r.Case.minimised(e.Objectives)})
	case e.Objectives == nil && f < r.lowest():
		r.records = append(r.records, record{cost: r.Evaluations, f: f})
	}
	return nil
}

// stepCountingRounds runs the machine, and gives each record the rounds spent by the end of the action that set it.
func (r *Run) stepCountingRounds(ctx context.Context, solving *machines.Run) {
	for stopped := false; !stopped; {
		before := len(r.records)
		stopped = solving.Step(ctx) != nil || solving.Done()
		if fresh := r.records[before:]; len(fresh) > 0 {
			rounds := solving.Result().Rounds
			for i := range fresh {
				fresh[i].cost = rounds
			}
		}
	}
}

func (r *Run) wasCutShort() bool {
	return r.Status == states.MaxEvaluations || r.Status == states.MaxTime
}
