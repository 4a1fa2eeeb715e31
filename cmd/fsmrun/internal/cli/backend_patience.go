package cli

import (
	"context"
	"sync"
	"time"

	"github.com/fsmrun/fsmrun/problem"
)

// A program counts as broken when it has never given a value, after this many points and this much time. Both must
// have passed, so a fast program whose start lies where it crashes still gets the gate's many tries.
const (
	fewestTries      = 10
	triesPerVariable = 2
	patienceInTime   = 10 * time.Second
	// A failure is shown once a fifth of that time has passed. A run that ends sooner shows it in its result.
	slowShare = 5
)

type patience struct {
	box   problem.BlackBox
	note  func(string)
	limit time.Duration

	mutex             sync.Mutex
	running, failures int
	began             time.Time
	worked, noted     bool
}

// giveUpIfBroken ends the run early if a slow program never gives a value, and shows a failure meanwhile.
func giveUpIfBroken(box *problem.BlackBox, note func(string)) problem.Evaluator {
	return (&patience{box: *box, note: note, limit: patienceInTime}).try
}

func (p *patience) try(ctx context.Context, x, raw []float64) error {
	if !p.admit(len(x)) {
		return problem.Abort(problem.ErrHopeless)
	}
	err := p.box.Split().Measure(ctx, x, raw)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.running--
	switch {
	case p.worked || ctx.Err() != nil || problem.IsAbort(err):
	case err == nil && p.box.HasValue(x, raw):
		p.worked = true
	default:
		p.failures++
		if err != nil && !p.noted && time.Since(p.began) >= p.limit/slowShare {
			p.noted = true
			p.note("no evaluation has succeeded so far; " + err.Error())
		}
	}
	return err
}

// admit never refuses while others run, because crashes tend to be quicker than answers.
func (p *patience) admit(variables int) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.began.IsZero() {
		p.began = time.Now()
	}
	if !p.worked && p.running == 0 && p.failures >= fewestTries+triesPerVariable*variables && time.Since(p.began) >= p.limit {
		return false
	}
	p.running++
	return true
}
