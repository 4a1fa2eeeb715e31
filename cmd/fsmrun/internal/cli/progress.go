package cli

import (
	"context"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// progress is the live line of a run on a terminal. It does not watch transitions, which would slow the run.
type progress struct {
	cmd        *cobra.Command
	status     *show.Status // nil when nobody is looking
	stateIsOld atomic.Bool

	mu                    sync.Mutex
	evaluations, failures int
	best                  *machines.Evaluation
	state                 string
}

func newProgress(cmd *cobra.Command, verbose bool) *progress {
	p := &progress{cmd: cmd}
	if !verbose && isTerminal(os.Stderr) {
		p.stateIsOld.Store(true)
		p.status = show.StartStatus(os.Stderr, p.line)
		cmd.SetErr(p.status)
	}
	return p
}

// start is [machines.Start] for a run that the line follows.
func (p *progress) start(followed *problem.Problem, options []machines.Option) (run *machines.Run, err error) {
	if p.status == nil {
		return machines.Start(followed, options...)
	}
	measure := followed.BlackBox.Split().Measure
	box := followed.BlackBox.WithMeasure(func(ctx context.Context, x, raw []float64) error {
		if p.stateIsOld.CompareAndSwap(true, false) {
			p.noteState(run) // the stack stands still while an action waits for its evaluations
		}
		return measure(ctx, x, raw)
	})
	run, err = machines.Start(followed.WithBlackBox(box), append(options, machines.OnEvaluation(p.count))...)
	return run, err
}

func (p *progress) noteState(run *machines.Run) {
	stack := run.Stack()
	p.mu.Lock()
	defer p.mu.Unlock()
	p.state = stack[len(stack)-1].Machine + " " + stack[len(stack)-1].State
}

func (p *progress) count(e machines.Evaluation) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.evaluations++
	if e.Failure != nil {
		p.failures++
	}
	if e.Best {
		p.best = new(e)
	}
	return nil
}

func (p *progress) line(elapsed time.Duration) string {
	p.stateIsOld.Store(true)
	p.mu.Lock()
	defer p.mu.Unlock()
	line := show.Count(p.evaluations, "evaluation")
	if p.failures > 0 {
		line += fmt.Sprintf(" (%d failed)", p.failures)
	}
	if p.best != nil {
		line += "  best " + show.Number(p.best.F, 8)
		if !p.best.Feasible {
			line += " (infeasible by " + show.Number(p.best.Violation, 2) + ")"
		}
	}
	return fmt.Sprintf("%s  %s  %v", line, p.state, elapsed.Round(time.Second))
}

func (p *progress) stop() {
	if p.status != nil {
		p.status.Stop()
		p.cmd.SetErr(nil)
	}
}
