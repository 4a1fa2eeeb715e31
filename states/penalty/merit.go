package penalty

import (
	"math"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
	"github.com/fsmrun/fsmrun/states/internal/direct"
)

// merit is one way of folding the constraints into the objective. It is only ever given points that did not fail.
type merit interface {
	// term returns what is added to f, which may be +Inf.
	term(p *problem.Point) float64
	// harshen updates the parameters at a new iterate.
	harshen(p *problem.Point)
	vars() engine.Vars
	// restore is the inverse of vars.
	restore(engine.Vars)
}

// MeritAt returns the merit function of a search with these settings, at the moment when it showed these variables.
// It is for viewers that draw the merit's contours, and takes only points that did not fail.
func MeritAt(task *states.Task, settings engine.Settings, shown engine.Vars) func(*problem.Point) float64 {
	m, _ := newMerit(task, settings)
	m.restore(shown)
	return func(p *problem.Point) float64 { return p.F + m.term(p) }
}

// newMerit also says whether the merit's term measures violation, which those of the inner barriers and the
// Lagrangian do not.
func newMerit(task *states.Task, settings engine.Settings) (m merit, termIsViolation bool) {
	weight := rising{settings.Real("weight"), settings.Real("growth")}
	constraints := task.Inequalities + task.Equalities
	exterior := &weighted{
		task: task, weights: slices.Repeat([]float64{weight.value}, constraints),
		power: settings.Real("power"), growth: weight.growth,
	}
	switch settings.Choice("penalty") {
	case "eb":
		return extreme{}, true
	case "pb":
		return &progressive{task, settings.Real("h_max")}, true
	case "ib":
		return &interior{task, weight, func(slack float64) float64 { return 1 / slack }}, false
	case "lb":
		return &interior{task, weight, func(slack float64) float64 { return -math.Log(slack) }}, false
	case "al":
		return &lagrangian{task, weight, make([]float64, constraints)}, false
	case "dp":
		exterior.dynamic = true
	case "l1":
		exterior.power = 1
	}
	return exterior, true // cp and sp are the same while all constraints begin with one weight
}

// rising is a weight that is multiplied after each iteration.
type rising struct{ value, growth float64 }

func (r *rising) harshen(*problem.Point) { r.value = capped(r.value * r.growth) }

func (r *rising) vars() engine.Vars { return engine.Vars{engine.Number("weight", r.value)} }

func (r *rising) restore(vars engine.Vars) { r.value = vars.Get("weight").Number }

// capped keeps a weight finite, because +Inf times a violation of 0 would bar feasible points too.
func capped(weight float64) float64 { return min(weight, math.MaxFloat64) }

// extreme bars every infeasible point.
type extreme struct{}

func (extreme) term(p *problem.Point) float64 {
	if p.Violation > 0 {
		return math.Inf(1)
	}
	return 0
}

func (extreme) harshen(*problem.Point) {}

func (extreme) vars() engine.Vars { return nil }

func (extreme) restore(engine.Vars) {}

// progressive adds the squared violations, and bars points that violate more than an earlier iterate.
type progressive struct {
	task    *states.Task
	ceiling float64
}

func (b *progressive) term(p *problem.Point) float64 {
	if h := direct.SumOfViolations(b.task, p, 2); h <= b.ceiling {
		return h
	}
	return math.Inf(1)
}

func (b *progressive) harshen(p *problem.Point) {
	b.ceiling = min(b.ceiling, direct.SumOfViolations(b.task, p, 2))
}

func (b *progressive) vars() engine.Vars { return engine.Vars{engine.Number("h_max", b.ceiling)} }

func (b *progressive) restore(vars engine.Vars) { b.ceiling = vars.Get("h_max").Number }

// weighted adds a weighted power of each violation: the classical, static, dynamic and exact penalties.
type weighted struct {
	task          *states.Task
	weights       []float64
	power, growth float64
	dynamic       bool // a weight grows by its constraint's violation, not by a factor
}

func (w *weighted) term(p *problem.Point) (sum float64) {
	for k, c := range p.Constraints {
		sum += w.weights[k] * math.Pow(w.task.Excess(k, c), w.power)
	}
	return sum
}

func (w *weighted) harshen(p *problem.Point) {
	for k, c := range p.Constraints {
		if w.dynamic {
			w.weights[k] = capped(w.weights[k] + w.growth*w.task.Excess(k, c))
		} else {
			w.weights[k] = capped(w.weights[k] * w.growth)
		}
	}
}

func (w *weighted) vars() engine.Vars { return engine.Vars{engine.List("weights", w.weights)} }

func (w *weighted) restore(vars engine.Vars) { copy(w.weights, vars.Get("weights").List) }

// interior adds a barrier that rises towards the edge of each inequality, and a squared penalty for each equality.
type interior struct {
	task *states.Task
	rising
	barrier func(slack float64) float64
}

func (b *interior) term(p *problem.Point) (sum float64) {
	for k, c := range p.Constraints {
		switch {
		case k >= b.task.Inequalities:
			sum += b.value * c * c
		case c < 0:
			sum += b.barrier(-c) / b.value
		default:
			return math.Inf(1)
		}
	}
	return sum
}

// lagrangian is the augmented Lagrangian.
type lagrangian struct {
	task *states.Task
	rising
	multipliers []float64
}

func (l *lagrangian) term(p *problem.Point) (sum float64) {
	for k, c := range p.Constraints {
		multiplier := l.multipliers[k]
		if k < l.task.Inequalities {
			c = max(c, -multiplier/l.value) // further inside, an inequality has no say
		}
		sum += multiplier*c + l.value*c*c/2
	}
	return sum
}

func (l *lagrangian) harshen(p *problem.Point) {
	for k, c := range p.Constraints {
		l.multipliers[k] += l.value * c
		if k < l.task.Inequalities {
			l.multipliers[k] = max(l.multipliers[k], 0)
		}
	}
	l.rising.harshen(p)
}

func (l *lagrangian) vars() engine.Vars {
	return append(l.rising.vars(), engine.List("multipliers", l.multipliers))
}

func (l *lagrangian) restore(vars engine.Vars) {
	l.rising.restore(vars)
	copy(l.multipliers, vars.Get("multipliers").List)
}
