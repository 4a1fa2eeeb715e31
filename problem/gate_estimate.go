package problem

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

const (
	// A mean is held to be beyond a limit or a target only if it is this many standard errors beyond it.
	significant = 3
	// Where no point has ever given two results, so many samples that agree are enough.
	samplesWithoutNoise = 2
)

// estimate is the answer to a stochastic problem: the means of some samples of one point.
type estimate struct {
	mean             Point
	samples          int
	standardError    float64   // of F
	constraintErrors []float64 // the same of each constraint
}

// Conclude makes x the answer to a stochastic problem, and ends the run. [Gate.Best] is then the mean of fresh samples,
// which played no part in choosing x, so luck does not flatter it. Where nothing more can be evaluated, it is the mean
// of the samples of the nearest point that has any.
func (g *Gate) Conclude(x []float64) {
	s := g.sampling
	if s.estimate != nil || g.best.Failed() {
		return
	}
	s.reserve = 0
	var samples []*Point
	if closed := g.closed; !IsAbort(closed) && g.ctx.Err() == nil {
		refused := g.refused
		g.closed = nil
		s.varies = s.varies || errors.Is(closed, ErrBudget) // a run that the budget ends has had no time to tell
		samples = g.sample(x, s.final)
		if !IsAbort(g.closed) {
			g.closed = closed
			g.refused = refused
		}
	}
	if len(samples) == 0 {
		samples = g.samplesNear(x)
	}
	g.adoptEstimate(g.newEstimate(samples))
}

// TestTarget samples x if its expected value f would reach the target, and ends the run if the samples confirm that.
func (g *Gate) TestTarget(x []float64, f float64) {
	if !g.reaches(f, 0) {
		return
	}
	if samples := g.sample(x, max(g.sampling.final, minFinalSamples)); len(samples) > 1 {
		if e := g.newEstimate(samples); g.confirmsTarget(e) {
			g.closed = nil
			g.adoptEstimate(e)
		}
	}
}

func (g *Gate) confirmsTarget(e *estimate) bool {
	return g.reaches(e.mean.F+significant*e.standardError, e.mean.Violation)
}

func (g *Gate) adoptEstimate(e *estimate) {
	g.sampling.estimate = e
	g.best.Set(&e.mean)
	if g.confirmsTarget(e) && !IsAbort(g.closed) {
		g.closed = ErrTarget
		g.refused = true
	}
}

// sample returns the fresh samples of x that have a value.
func (g *Gate) sample(x []float64, count int) (samples []*Point) {
	stall := g.rules.Stall
	g.rules.Stall = 0
	for _, upTo := range []int{min(count, samplesWithoutNoise), count} {
		from := len(samples)
		for range min(upTo-from, g.EvaluationsLeft()) {
			samples = append(samples, &Point{X: slices.Clone(x)})
		}
		g.EvaluateAll(samples[from:])
		g.Drain()
		if !g.sampling.varies {
			break
		}
	}
	g.rules.Stall = stall
	return slices.DeleteFunc(samples, (*Point).Failed)
}

// samplesNear returns all that are known of the point nearest to x.
func (g *Gate) samplesNear(x []float64) (samples []*Point) {
	least := math.Inf(1)
	for p := range g.Known(0) {
		distance := 0.0
		for i, v := range x {
			distance = max(distance, math.Abs(p.X[i]-v)/g.space.unit(i, v))
		}
		switch {
		case p.Failed():
		case distance < least || samples == nil:
			least = distance
			samples = []*Point{p.Clone()}
		case slices.Equal(p.X, samples[0].X):
			samples = append(samples, p.Clone())
		}
	}
	if samples == nil {
		return []*Point{g.best.Clone()}
	}
	return samples
}

// Estimate returns how many samples [Gate.Best] is the mean of, and the standard error of its F, which is NaN with
// fewer than two. It is for a stochastic problem.
func (g *Gate) Estimate() (samples int, standardError float64) {
	switch e := g.sampling.estimate; {
	case e != nil:
		return e.samples, e.standardError
	case g.best.Failed():
		return 0, math.NaN()
	}
	return 1, math.NaN()
}

func (g *Gate) newEstimate(samples []*Point) *estimate {
	e := &estimate{mean: *samples[0].Clone(), samples: len(samples)}
	mean := &e.mean
	mean.F, e.standardError = average(samples, func(p *Point) float64 { return p.F })
	for k := range mean.Raw {
		mean.Raw[k], _ = average(samples, func(p *Point) float64 { return p.Raw[k] })
	}
	for k := range mean.Residuals {
		mean.Residuals[k], _ = average(samples, func(p *Point) float64 { return p.Residuals[k] })
	}
	e.constraintErrors = make([]float64, len(mean.Constraints))
	certain := make([]float64, len(mean.Constraints)) // the part of each violation that noise cannot explain
	for k := range mean.Constraints {
		mean.Constraints[k], e.constraintErrors[k] = average(samples, func(p *Point) float64 { return p.Constraints[k] })
		certain[k] = max(0, g.tolerances.excess(k, mean.Constraints[k])-e.margin(k))
	}
	mean.Violation = g.tolerances.violation(mean.X, certain)
	return e
}

// average takes differences from the first value, so that equal values have that very mean, and no error.
func average(samples []*Point, output func(*Point) float64) (mean, standardError float64) {
	first := output(samples[0])
	differences := make([]float64, len(samples))
	for i, p := range samples {
		differences[i] = output(p) - first
	}
	mean, deviation := stat.MeanStdDev(differences, nil)
	return first + mean, stat.StdErr(deviation, float64(len(samples)))
}

// margin returns how far the mean of constraint k may be from its true value.
func (e *estimate) margin(k int) float64 {
	if !finite(e.constraintErrors[k]) {
		return 0
	}
	return significant * e.constraintErrors[k]
}

// allowForNoise withdraws from an explanation what was read from differences between single samples, and judges each
// noisy constraint by its mean.
func (g *Gate) allowForNoise(explanation *Explanation) {
	if g.sampling == nil || !g.sampling.varies {
		return
	}
	if stated := g.form.stated; stated == nil || !stated.CheapObjective {
		for i := range explanation.Sensitivity {
			explanation.Sensitivity[i].Effect = math.NaN()
		}
	}
	for k := range explanation.Constraints {
		c := &explanation.Constraints[k]
		if e := g.sampling.estimate; e != nil && e.margin(k) > 0 {
			e.judge(k, c)
		}
		if c.State != Slack {
			c.Multiplier = math.NaN()
		}
	}
}

// judge calls an inequality binding within twice the margin, since a search keeps inside a noisy one.
func (e *estimate) judge(k int, c *Constraint) {
	c.Tolerance = max(c.Tolerance, e.margin(k))
	switch {
	case c.Violation > c.Tolerance:
		c.State = Broken
	case c.Equality || -e.mean.Constraints[k] <= 2*e.margin(k):
		c.State = Binding
	default:
		c.State = Slack
	}
}
