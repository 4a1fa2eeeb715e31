package problem

import (
	"context"
	"errors"
	"math"

	"github.com/fsmrun/fsmrun/problem/front"
)

const (
	// A run gives up when this many evaluations, times n+5, have all failed.
	hopelessPerVariable = 50
	// Requests that cost no evaluation never reach the budget, so a run ends after this many in a row.
	longestIdle = 100_000
)

// Rules are what a [Gate] enforces.
type Rules struct {
	MaxEvaluations int      // 0 for no limit
	Target         *float64 // with the user's sign; nil for none
	Stall          int      // the most evaluations in a row without a gain; 0 for no limit
	Tolerance      float64  // the largest violation that counts as feasible
	Jobs           int      // evaluations of a batch that may run at once
	Seed           int64    // from which each call of a stochastic problem gets its own
	Cache          bool     // as if the black box were Costly
	// Async gives a job new work as soon as it is free. The path then depends on timing. Call [Gate.Drain] at the end.
	Async bool
	// ScaleTolerance suits the Tolerance to each constraint: a small one is judged on its own scale, and a huge one is
	// allowed its rounding. A [Point] is still feasible just if its Violation is within the Tolerance.
	ScaleTolerance bool
	// SmallSample makes the archive of a function that is not costly keep only a few points, for a machine that never
	// reads it.
	SmallSample bool
	// Together, if set, evaluates a batch of up to Jobs points in one call, in place of one goroutine each.
	// It returns each point's raw outputs; an error stands for all the points that it leaves out.
	Together func(xs [][]float64) (ys [][]float64, err error)
	// Log is told of each evaluation, in batch order. An error from it closes the gate, as one made by [Abort] does.
	Log func(point *Point, isBest bool, failure error) error
}

// Counts is what has passed a gate.
type Counts struct {
	Requests    int // points that were asked for and answered
	Evaluations int // those that reached the function
	Failures    int // evaluations that gave no value
	Rounds      int // turns that the evaluations take when all jobs are used and each takes equally long
	Spares      int // evaluations that no machine waited for, which only an asynchronous gate makes
	Reused      int // measurements of earlier runs that the gate was given
}

// Gate is the one place that evaluates a problem. It keeps every point inside the bounds and on the grid, enforces
// the budget, and remembers the best point.
//
// Once it has closed, it answers each request with a failure and [Gate.Refusal] says why. The action that asked
// may finish as it likes: the run ends before its event is fired.
type Gate struct {
	space Space
	box   BlackBox
	split Split
	form  form
	sign  float64 // of the first objective
	signs []float64
	rules Rules
	ctx   context.Context

	counts       Counts
	idle         int
	sinceGain    int // evaluations since the answer last improved
	best         Point
	front        front.Set[*Point]
	tolerances   tolerances
	failures     failureTally
	outage       *outageWatch // nil unless the problem has a program
	sampling     *sampling    // nil unless the problem is stochastic
	flights      *flights     // nil unless it is asynchronous
	firstFailure error
	closed       error
	refused      bool

	archive    *Archive
	caching    bool // the archive is complete, and answers for the points that it has
	sampleSize int  // of the archive otherwise

	single call
	scored []float64 // the y of [Gate.Score]
}

// NewGate checks the problem and returns its gate.
func NewGate(p *Problem, rules Rules) (*Gate, error) {
	space, _, err := p.Space()
	if err != nil {
		return nil, err
	}
	box, err := p.AsBlackBox()
	if err != nil {
		return nil, err
	}
	rules.Jobs = max(rules.Jobs, 1)
	g := &Gate{space: space, box: box, split: box.Split(), signs: p.signs(), rules: rules, ctx: context.Background()}
	g.sign = g.signs[0]
	if rules.Target != nil && box.MoreObjectives > 0 {
		return nil, errors.New("a target needs a single objective; with several, state the value that you need as a constraint")
	}
	if p.Stochastic && box.MoreObjectives > 0 {
		return nil, errors.New("a stochastic problem needs a single objective; state the others as constraints, or average inside the program")
	}
	if rules.Async && rules.Jobs > 1 {
		g.flights = newFlights(rules)
	}
	if p.Stochastic {
		g.sampling = newSampling(rules.MaxEvaluations)
	}
	if g.split.Formula != nil {
		g.scored = make([]float64, box.Outputs())
	}
	g.form = box.formGetter()()
	g.tolerances = g.newTolerances()
	if p.Program != nil && (g.split.Formula != nil || g.split.History != nil) {
		g.outage = &outageWatch{limit: firstStreak}
	}
	g.openArchive()
	g.best.Fail()
	g.single = g.newCall(Call{})
	return g, nil
}

// Bind sets the context of the evaluations to come. One that it cuts off closes the gate, and is not a failure.
func (g *Gate) Bind(ctx context.Context) { g.ctx = ctx }

// Space returns the problem's variables.
func (g *Gate) Space() Space { return g.space }

// Shape returns the numbers of inequalities, equalities and residuals.
func (g *Gate) Shape() (inequalities, equalities, residuals int) {
	return g.box.Inequalities, g.box.Equalities, g.box.Residuals
}

// Rules returns what the gate enforces.
func (g *Gate) Rules() Rules { return g.rules }

// UserValue gives a [Point]'s F the user's sign.
func (g *Gate) UserValue(f float64) float64 { return g.sign*f + 0 }

// Counts returns what has passed so far.
func (g *Gate) Counts() Counts { return g.counts }

// Best returns the lowest feasible point so far, else the least violating. It has failed if none has succeeded.
// It belongs to the gate, and changes with later evaluations.
func (g *Gate) Best() *Point { return &g.best }

// FirstFailure returns why the first failed evaluation failed, if one has.
func (g *Gate) FirstFailure() error { return g.firstFailure }

// Closed returns why the gate evaluates no more, or nil while it does.
func (g *Gate) Closed() error { return g.closed }

// Refusal is like [Gate.Closed], but stays nil until a request has been turned down.
func (g *Gate) Refusal() error {
	if g.refused {
		return g.closed
	}
	return nil
}

// Evaluate moves p.X inside the bounds and onto the grid, and fills in the rest of p.
func (g *Gate) Evaluate(p *Point) {
	if g.flights != nil {
		g.evaluateAsync([]*Point{p})
		return
	}
	if g.answerWithoutCall(p) {
		return
	}
	if g.EvaluationsLeft() == 0 {
		g.refuse(p, ErrBudget)
		return
	}
	g.counts.Rounds++
	g.single.Call = g.nextCall(p.X)
	g.measure(g.ctx, &g.single, g.split.Measure, p.X)
	g.accept(p, &g.single)
	g.closeIfHopeless()
}

// answerWithoutCall deals with a closed gate, a point that is not finite and a point in the archive.
func (g *Gate) answerWithoutCall(p *Point) (answered bool) {
	isFinite := g.space.Snap(p.X)
	if g.closed != nil {
		g.refuse(p, g.closed)
		return true
	}
	switch {
	case !isFinite:
		p.Fail()
	case !g.caching || g.sampling != nil || !g.recall(p):
		return false
	}
	g.counts.Requests++
	g.idle++
	if g.idle >= longestIdle {
		g.close(ErrIdle)
	}
	return true
}

func (g *Gate) recall(p *Point) (found bool) {
	m, found := g.archive.Find(p.X, 0)
	if found {
		_ = g.Score(p, m.Raw) // a failure was counted when it was new
	}
	return found
}

// EvaluationsLeft returns how many more the budget allows, less any that are held back for [Gate.Conclude].
func (g *Gate) EvaluationsLeft() int {
	if g.rules.MaxEvaluations == 0 {
		return math.MaxInt / 2
	}
	if g.sampling != nil {
		return max(0, g.rules.MaxEvaluations-g.sampling.reserve-g.counts.Evaluations)
	}
	return max(0, g.rules.MaxEvaluations-g.counts.Evaluations)
}

func (g *Gate) close(why error) {
	if g.closed == nil {
		g.closed = why
	}
}

func (g *Gate) refuse(p *Point, why error) {
	g.close(why)
	g.refused = true
	p.Fail()
}

// accept takes the result of a call that a machine asked for.
func (g *Gate) accept(p *Point, c *call) {
	if c.abort != nil {
		why := c.abort
		if errors.Is(why, ErrHopeless) && g.best.Failed() {
			why = ErrHopeless
		}
		g.refuse(p, why)
		return
	}
	g.counts.Requests++
	g.idle = 0
	if g.sampling != nil {
		g.noteRepeat(p.X, c)
	}
	g.remember(p.X, c)
	g.count(p, c)
}

// count takes an evaluation into p, the counts, the best point and the log.
func (g *Gate) count(p *Point, c *call) {
	g.counts.Evaluations++
	if g.outage != nil {
		g.noteForOutage(p.X, c)
	}
	if c.failure == nil {
		g.tolerances.observe(p.X, c.y[1:1+g.box.Inequalities+g.box.Equalities])
		g.fill(p, c.raw, c.y)
	} else {
		p.Fail()
		g.counts.Failures++
		g.failures.add(c.failure)
		if g.firstFailure == nil {
			g.firstFailure = c.failure
		}
	}
	isBest := g.rank(p)
	if g.rules.Log != nil {
		if err := g.rules.Log(p, isBest, c.failure); err != nil {
			g.close(Abort(err))
		}
	}
	g.closeIfOnTarget()
	g.closeIfStalled(isBest)
}

func (g *Gate) closeIfStalled(gained bool) {
	g.sinceGain++
	if gained {
		g.sinceGain = 0
	}
	if g.rules.Stall > 0 && g.sinceGain >= g.rules.Stall {
		g.close(ErrStall)
	}
}

// closeIfOnTarget leaves a stochastic problem alone, where one value may be mere luck.
func (g *Gate) closeIfOnTarget() {
	if g.sampling == nil && g.reaches(g.best.F, g.best.Violation) {
		g.close(ErrTarget)
	}
}

func (g *Gate) reaches(f, violation float64) bool {
	return g.rules.Target != nil && violation <= g.rules.Tolerance && f <= g.sign**g.rules.Target
}

// closeIfHopeless is called when no evaluation is under way, since one that is may yet succeed.
func (g *Gate) closeIfHopeless() {
	if g.best.Failed() && g.counts.Failures >= hopelessPerVariable*(len(g.space.Start)+5) {
		g.close(ErrHopeless)
	}
	if g.outage != nil {
		g.closeIfOutage()
	}
}
