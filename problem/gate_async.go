package problem

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// A free job stays idle after this many spare points in a row that are known already, or break a cheap constraint.
const drawsPerSpare = 30

// flights is the work in progress of an asynchronous gate. The points that a machine waits for go first. Any other
// free job gets a spare point: one that the machine has offered, or else one that is drawn near the best.
type flights struct {
	ctx     context.Context // outlives the step that launched an evaluation
	cancel  context.CancelCauseFunc
	landed  chan *flight
	running []*flight

	offered [][]float64
	spares  []*Point    // that have been evaluated, and not yet collected
	recent  [][]float64 // the last points that a machine asked for
	random  *rand.Rand
}

type flight struct {
	call
	x       []float64
	waiting []*Point // none for a spare point
}

func newFlights(rules Rules) *flights {
	return &flights{landed: make(chan *flight, rules.Jobs), random: rand.New(rand.NewPCG(uint64(rules.Seed), 2))}
}

// Offer names points for the jobs that are free during the next request, the best first. It does nothing unless the
// gate is asynchronous.
func (g *Gate) Offer(points []*Point) {
	if f := g.flights; f != nil {
		f.offered = f.offered[:0]
		for _, p := range points {
			f.offered = append(f.offered, slices.Clone(p.X))
		}
	}
}

// Collect returns the spare points that have been evaluated since it was last called.
func (g *Gate) Collect() (spares []*Point) {
	if f := g.flights; f != nil {
		spares = f.spares
		f.spares = nil
	}
	return spares
}

// Await keeps the jobs busy until one evaluation finishes, and reports whether any was under way.
func (g *Gate) Await() bool {
	if g.flights == nil || len(g.flights.recent) == 0 {
		return false
	}
	g.fillJobs()
	if len(g.flights.running) == 0 {
		return false
	}
	g.land()
	return true
}

func (g *Gate) fillJobs() {
	for g.mayLaunch() && !g.isInTrouble() {
		if !g.launchSpare() {
			return
		}
	}
}

// Drain waits for the evaluations that are under way, since they are paid for.
func (g *Gate) Drain() {
	f := g.flights
	if f == nil || f.cancel == nil {
		return
	}
	for len(f.running) > 0 {
		g.land()
	}
	f.cancel(nil)
	f.cancel = nil
}

// evaluateAsync returns as soon as the points have their values, and keeps every job busy until then.
func (g *Gate) evaluateAsync(points []*Point) {
	f := g.flights
	isAwaited := func(one *flight) bool { return one.waiting != nil }
	for len(points) > 0 || slices.ContainsFunc(f.running, isAwaited) {
		for len(points) > 0 && g.request(points[0]) {
			points = points[1:]
		}
		if len(points) == 0 && !slices.ContainsFunc(f.running, isAwaited) {
			break
		}
		if len(points) == 0 {
			g.fillJobs()
		}
		g.land()
	}
	f.offered = f.offered[:0]
	if g.isInTrouble() {
		g.Drain()
		g.closeIfHopeless()
	}
}

// isInTrouble reports whether so much has failed that the run may have to end.
func (g *Gate) isInTrouble() bool {
	return g.best.Failed() && g.counts.Failures > 0 || g.outage != nil && g.outage.streak >= g.outage.limit
}

func (g *Gate) mayLaunch() bool {
	running := len(g.flights.running)
	return g.closed == nil && running < g.rules.Jobs && running < g.EvaluationsLeft()
}

// request answers a point, or launches it. It returns false if the point must wait for a job.
func (g *Gate) request(p *Point) (taken bool) {
	f := g.flights
	if g.answerWithoutCall(p) {
		f.note(p.X)
		return true
	}
	switch under := g.underWay(p.X); {
	case under != nil:
		under.waiting = append(under.waiting, p)
	case g.mayLaunch():
		g.launch(p.X, p)
	case len(f.running) == 0:
		g.refuse(p, ErrBudget)
	default:
		return false
	}
	f.note(p.X)
	return true
}

func (f *flights) note(x []float64) {
	f.recent = append(f.recent, slices.Clone(x))
	f.recent = f.recent[max(0, len(f.recent)-len(x)-2):]
}

// underWay returns the flight of x, or nil. A stochastic problem's repeats are each a flight of their own.
func (g *Gate) underWay(x []float64) *flight {
	running := g.flights.running
	if k := slices.IndexFunc(running, func(one *flight) bool { return slices.Equal(one.x, x) }); k >= 0 && g.sampling == nil {
		return running[k]
	}
	return nil
}

func (g *Gate) launch(x []float64, waiting ...*Point) {
	f := g.flights
	if f.cancel == nil {
		f.ctx, f.cancel = context.WithCancelCause(context.WithoutCancel(g.ctx))
	}
	if g.ctx.Err() != nil {
		f.cancel(context.Cause(g.ctx))
	}
	one := &flight{g.newCall(g.nextCall(x)), slices.Clone(x), waiting}
	f.running = append(f.running, one)
	go func(ctx context.Context) {
		g.measure(ctx, &one.call, g.split.Measure, one.x)
		f.landed <- one
	}(f.ctx)
}

// land waits for the next evaluation to finish, and takes its result.
func (g *Gate) land() {
	f := g.flights
	var one *flight
	select {
	case one = <-f.landed:
	case <-g.ctx.Done():
		f.cancel(context.Cause(g.ctx))
		one = <-f.landed
	}
	f.running = slices.DeleteFunc(f.running, func(other *flight) bool { return other == one })
	p := &Point{X: one.x}
	g.accept(p, &one.call)
	g.counts.Rounds = (g.counts.Evaluations + g.rules.Jobs - 1) / g.rules.Jobs
	for _, waiting := range one.waiting {
		waiting.Set(p)
	}
	if one.waiting == nil && one.abort == nil {
		g.counts.Spares++
		f.spares = append(f.spares, p)
	}
	if IsAbort(g.closed) {
		f.cancel(g.closed)
	}
}

// launchSpare reports whether it has found a point.
func (g *Gate) launchSpare() bool {
	f := g.flights
	for draws := 0; draws < drawsPerSpare; {
		var x []float64
		if len(f.offered) > 0 {
			x = f.offered[0]
			f.offered = f.offered[1:]
		} else {
			x = g.drawSpare()
			draws++
		}
		if g.space.Snap(x) && !g.archive.has(x, 0) && g.underWay(x) == nil && g.meetsCheap(x) {
			g.launch(x)
			return true
		}
	}
	return false
}

// drawSpare moves the best point by a multiple of the difference between two recent requests, as differential evolution
// does. So the move has the size and the directions of the machine's own, whatever the machine is.
func (g *Gate) drawSpare() []float64 {
	const firstSpread = 0.3 // in sizes of the variables, until there are two requests
	f := g.flights
	a := f.recent[f.random.IntN(len(f.recent))]
	b := f.recent[f.random.IntN(len(f.recent))]
	x := slices.Clone(a)
	if !g.best.Failed() {
		copy(x, g.best.X)
	}
	share := f.random.NormFloat64() / 2
	for i := range x {
		switch {
		case len(f.recent) == 1:
			x[i] += firstSpread * f.random.NormFloat64() * g.space.unit(i, x[i])
		case g.space.Domain(i).Log:
			x[i] *= math.Pow(a[i]/b[i], share)
		default:
			x[i] += share * (a[i] - b[i])
		}
	}
	return x
}

func (g *Gate) meetsCheap(x []float64) bool {
	cheap := g.Cheap()
	return cheap == nil || !cheap.Measured || cheap.AllMet(x)
}
