package bench

import (
	"context"
	"math"
	"math/rand/v2"
	"os"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

// timeToTarget solves a case on a virtual clock, with 8 jobs and log-normal durations. It returns +Inf for a miss.
func timeToTarget(t *testing.T, c *Case, more ...machines.Option) (seconds, busyShare float64) {
	const jobs = 8
	synctest.Test(t, func(t *testing.T) {
		r := &Run{Case: c, Seed: 1}
		p, err := r.pose(t.Context(), &Plan{})
		if err != nil {
			t.Fatal(err)
		}
		var mutex sync.Mutex
		var starts, ends []time.Time
		random := rand.New(rand.NewPCG(1, 2))
		evaluate := p.BlackBox.Evaluate
		p.BlackBox = &problem.BlackBox{Inequalities: p.BlackBox.Inequalities, Equalities: p.BlackBox.Equalities, Residuals: p.BlackBox.Residuals, Costly: true}
		p.BlackBox.Evaluate = func(ctx context.Context, x, y []float64) error {
			mutex.Lock()
			took := time.Duration(math.Exp(random.NormFloat64()) * float64(time.Second))
			starts = append(starts, time.Now())
			ends = append(ends, time.Now().Add(took))
			mutex.Unlock()
			time.Sleep(took)
			return evaluate(ctx, x, y)
		}
		began := time.Now()
		var reached time.Time
		result, err := machines.Solve(t.Context(), p, append(more, machines.Jobs(jobs), machines.MaxEvaluations(1000*(c.Dimension()+1)),
			machines.Target(c.sign()*r.goal(c.sign()*c.Problem.Best.F, 1e-5)), machines.OnEvaluation(func(e machines.Evaluation) error {
				if e.Feasible && c.sign()*e.F <= r.goal(c.sign()*c.Problem.Best.F, 1e-5) && reached.IsZero() {
					reached = time.Now()
				}
				return nil
			}))...)
		if err != nil || result.Evaluations != len(starts) {
			t.Fatalf("%s: %d evaluations of %d calls: %v", c.Name, result.Evaluations, len(starts), err)
		}
		seconds = reached.Sub(began).Seconds()
		if result.Status != states.Target {
			seconds = math.Inf(1)
			reached = time.Now()
		}
		for k, start := range starts {
			busyShare += max(0, min(ends[k].Sub(start), reached.Sub(start)).Seconds()) / reached.Sub(began).Seconds() / jobs
		}
	})
	return seconds, busyShare
}

func TestAsyncKeepsJobsBusyAndHalvesTheTime(t *testing.T) {
	every := 6
	if os.Getenv("FSMRUN_LONG") == "1" {
		every = 1
	}
	for _, class := range []string{"smooth", "constrained"} {
		cases, err := Gather([]string{class}, nil)
		if err != nil {
			t.Fatal(err)
		}
		var logRatios, busy, busyInBatches, both, runs, lost float64
		for k := 0; k < len(cases); k += every {
			batches, batchShare := timeToTarget(t, cases[k])
			async, share := timeToTarget(t, cases[k], machines.Async())
			runs++
			busy += share
			busyInBatches += batchShare
			switch {
			case math.IsInf(async, 1) && !math.IsInf(batches, 1):
				lost++
			case math.IsInf(batches, 1) && !math.IsInf(async, 1):
				lost--
			case !math.IsInf(async, 1):
				both++
				logRatios += math.Log(async / batches)
			}
		}
		ratio := math.Exp(logRatios / both)
		t.Logf("%s: %.2f of the time; %.0f%% busy, against %.0f%%; %v fewer of %v solved", class, ratio, 100*busy/runs, 100*busyInBatches/runs, lost, runs)
		if ratio > 0.5 || busy/runs < 0.9 || lost > 1+runs/10 {
			t.Errorf("%s misses its targets", class)
		}
	}
}
