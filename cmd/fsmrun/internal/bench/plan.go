package bench

import (
	"context"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"
)

// The rules under which the peers were recorded.
const (
	DefaultTau    = 1e-5
	DefaultBudget = 500
	feasibility   = 1e-6
)

const (
	// maxRuns limits problems × machines × starts × seeds.
	maxRuns = 1_000_000
	// maxBudget limits the budget, in units of n+1.
	maxBudget = 10_000_000
	maxJobs   = 4096
)

// Plan says what to run and how to judge it.
type Plan struct {
	Cases    []*Case
	Entrants []Entrant
	Twists   []Twist
	Formula  Formula

	Starts, Seeds int   // each start is run with that many seeds
	Seed          int64 // of a problem's first run; each further run has the next
	Tau           float64
	Budget        int           // in units of n+1 rounds
	MaxTime       time.Duration // of one run; 0 for no limit
	Jobs          int           // of each run; with more than one, costs are rounds and not evaluations
	ToEnd         bool          // a run goes on when it has solved its problem
	Parallel      int           // runs at once
}

// Check refuses a plan that is too large or cannot be judged. Its counts must be at least 1 already.
func (p *Plan) Check() error {
	switch {
	case p.Jobs > maxJobs || p.Parallel > maxJobs:
		return fmt.Errorf("--jobs and --parallel must be at most %d", maxJobs)
	case !(p.Tau > 0 && p.Tau < 1):
		return fmt.Errorf("--tau must be above 0 and below 1, not %v", p.Tau)
	case p.Budget > maxBudget:
		return fmt.Errorf("--budget must be at most %d", maxBudget)
	case float64(len(p.Cases)*len(p.Entrants))*float64(p.Starts)*float64(p.Seeds) > maxRuns:
		return fmt.Errorf("that is more than %d runs", maxRuns)
	}
	return p.checkFormula()
}

func (p *Plan) repeats() int { return p.Starts * p.Seeds }

// Size returns the number of runs.
func (p *Plan) Size() int { return len(p.Cases) * len(p.Entrants) * p.repeats() }

// Run makes every run, and calls progress from its goroutine as each ends. The results do not depend on Parallel.
// When ctx is cancelled it returns those of the problems that were finished, with ctx's error.
func (p *Plan) Run(ctx context.Context, progress func()) (*Results, error) {
	var runs []*Run
	for _, c := range p.Cases {
		for _, entrant := range p.Entrants {
			for repeat := range p.repeats() {
				runs = append(runs, &Run{Case: c, entrant: entrant, Start: repeat % p.Starts, Seed: p.Seed + int64(repeat)})
			}
		}
	}
	group, inner := errgroup.WithContext(ctx)
	group.SetLimit(p.Parallel)
	for _, run := range runs {
		if inner.Err() != nil {
			break
		}
		group.Go(func() error {
			defer progress()
			return run.make(inner, p)
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return newResults(p, runs), ctx.Err()
}
