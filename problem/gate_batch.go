package problem

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
)

// EvaluateAll is [Gate.Evaluate] for points that do not depend on one another. It runs as many at once as there are
// jobs, and takes the results in order, so the order in which they finish changes nothing.
func (g *Gate) EvaluateAll(points []*Point) {
	if g.flights != nil {
		g.evaluateAsync(points)
		return
	}
	if g.rules.Jobs == 1 || len(points) <= 1 {
		for _, p := range points {
			g.Evaluate(p)
		}
		return
	}
	wave := len(points)
	if g.rules.Target != nil {
		wave = g.rules.Jobs // so that little is paid for after the target, and always the same
	}
	for part := range slices.Chunk(points, wave) {
		g.evaluateWave(part)
	}
}

func (g *Gate) evaluateWave(points []*Point) {
	fresh, waiting := g.plan(points)
	g.counts.Rounds += (len(fresh) + g.rules.Jobs - 1) / g.rules.Jobs
	if g.rules.Together != nil {
		g.runTogether(fresh)
	} else {
		g.runAll(fresh)
	}
	g.closeIfHopeless()
	for _, p := range waiting {
		g.Evaluate(p) // answered by the archive, or refused
	}
}

// plan picks the points that need a call. Repeats within the batch and points past the budget must wait.
func (g *Gate) plan(points []*Point) (fresh, waiting []*Point) {
	planned := NewArchive(len(g.space.Start), 0)
	for _, p := range points {
		if g.answerWithoutCall(p) {
			continue
		}
		if _, repeated := planned.Find(p.X, 0); repeated || len(fresh) == g.EvaluationsLeft() {
			waiting = append(waiting, p)
		} else {
			fresh = append(fresh, p)
			if g.caching && g.sampling == nil {
				planned.Add(Measurement{X: p.X})
			}
		}
	}
	return fresh, waiting
}

// runAll calls the black box from one goroutine a job, and accepts each result as soon as all before it are in.
func (g *Gate) runAll(points []*Point) {
	ctx, cancel := context.WithCancelCause(g.ctx)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer cancel(nil)

	calls := make([]call, len(points))
	for i, p := range points {
		calls[i].Call = g.nextCall(p.X)
	}
	finished := make(chan int, len(points))
	var taken atomic.Int64
	for range min(g.rules.Jobs, len(points)) {
		workers.Go(func() {
			for i := int(taken.Add(1)) - 1; i < len(points); i = int(taken.Add(1)) - 1 {
				calls[i] = g.newCall(calls[i].Call)
				g.measure(ctx, &calls[i], g.split.Measure, points[i].X)
				if calls[i].abort != nil {
					cancel(calls[i].abort)
				}
				finished <- i
			}
		})
	}
	ready := make([]bool, len(points))
	for i, p := range points {
		for !ready[i] {
			ready[<-finished] = true
		}
		g.accept(p, &calls[i])
		if IsAbort(g.closed) {
			cancel(g.closed)
		}
	}
}

func (g *Gate) runTogether(points []*Point) {
	for part := range slices.Chunk(points, g.rules.Jobs) {
		ys, err := g.askTogether(part)
		for i, p := range part {
			g.single.Call = g.nextCall(p.X)
			// A value that has come back is kept, even if the context has ended meanwhile.
			g.measure(context.Background(), &g.single, func(_ context.Context, _, y []float64) error {
				if i >= len(ys) {
					return err
				}
				copy(y, ys[i])
				return nil
			}, p.X)
			g.accept(p, &g.single)
		}
	}
}

func (g *Gate) askTogether(points []*Point) (ys [][]float64, err error) {
	if why := cmp.Or(g.closed, context.Cause(g.ctx)); why != nil {
		return nil, Abort(why)
	}
	xs := make([][]float64, len(points))
	for i, p := range points {
		xs[i] = slices.Clone(p.X)
	}
	return g.rules.Together(xs)
}
