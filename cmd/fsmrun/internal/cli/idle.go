package cli

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/problem"
)

// A run is told of --async if its jobs were busy for less than this share of a time that is long enough to matter.
const (
	lowBusyShare = 0.6
	shortestIdle = time.Second
)

// workload adds up the time that a program's evaluations take, on this machine or on workers.
type workload struct {
	began time.Time
	busy  atomic.Int64
}

// followWorkload wraps the measurement that is below any journal.
func followWorkload(p *problem.Problem) *workload {
	w := &workload{began: time.Now()}
	measure := p.BlackBox.Split().Measure
	measureWith(p, func(ctx context.Context, x, raw []float64) error {
		defer func(began time.Time) { w.busy.Add(int64(time.Since(began))) }(time.Now())
		return measure(ctx, x, raw)
	})
	return w
}

func (w *workload) noteIfIdle(cmd *cobra.Command, jobs int) {
	busy := time.Duration(w.busy.Load())
	elapsed := time.Since(w.began)
	// With less than one job's worth of work, the time went elsewhere than into waiting for the slowest point.
	if share := busy.Seconds() / elapsed.Seconds() / float64(jobs); elapsed >= shortestIdle && busy > elapsed*3/4 && share < lowBusyShare {
		note(cmd, "the %d jobs were busy only %.0f%% of the time, since each batch waits for its slowest point; with auto, --async keeps them busy", jobs, 100*share)
	}
}
