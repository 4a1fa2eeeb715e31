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

// Where standard error is no terminal, the wait between two lines of progress doubles from the first to the longest.
const (
	firstLineAfter = 10 * time.Second
	longestSilence = 10 * time.Minute
	// progressVariable sets a fixed wait in their place, or with 0 no lines.
	progressVariable = "FSMRUN_PROGRESS"
)

// progress shows how a run is doing: as one live line on a terminal, and else as a line now and then. It does not
// watch transitions, which would slow the run.
type progress struct {
	cmd        *cobra.Command
	status     *show.Status // nil unless standard error is a terminal
	stopLines  func()       // nil unless lines are written
	stateIsOld atomic.Bool

	evaluations, failures atomic.Int64

	mu    sync.Mutex
	best  machines.Evaluation // its Best is false until there is one
	state string
}

func newProgress(cmd *cobra.Command, verbose bool) *progress {
	p := &progress{cmd: cmd}
	switch {
	case verbose:
	case isTerminal(os.Stderr):
		p.stateIsOld.Store(true)
		p.status = show.StartStatus(os.Stderr, p.line)
		cmd.SetErr(p.status)
	default:
		p.startLines()
	}
	return p
}

func (p *progress) startLines() {
	first := firstLineAfter
	longest := longestSilence
	if text := os.Getenv(progressVariable); text != "" {
		var fixed durationValue
		if text == "0" {
			return
		} else if err := fixed.Set(text); err != nil || fixed.Duration <= 0 {
			note(p.cmd, "%s is not used: it must be a time such as 5m, or 0 for no lines of progress", progressVariable)
		} else {
			first = fixed.Duration
			longest = fixed.Duration
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	var writing sync.WaitGroup
	writing.Go(func() { p.writeLines(ctx, first, longest) })
	p.stopLines = func() {
		cancel()
		writing.Wait()
	}
}

func (p *progress) writeLines(ctx context.Context, wait, longest time.Duration) {
	for began := time.Now(); ; wait = min(2*wait, longest) {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
			fmt.Fprintf(p.cmd.ErrOrStderr(), "fsmrun: after %v: %s\n", time.Since(began).Round(time.Second), p.tally(", "))
		}
	}
}

// start is [machines.Start] for a run that the line follows.
func (p *progress) start(followed *problem.Problem, options []machines.Option) (run *machines.Run, err error) {
	if p.stopLines != nil {
		options = append(options, machines.OnEvaluation(p.count))
	}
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
	p.evaluations.Add(1)
	if e.Failure != nil {
		p.failures.Add(1)
	}
	if e.Best {
		p.mu.Lock()
		p.best = e
		p.mu.Unlock()
	}
	return nil
}

func (p *progress) line(elapsed time.Duration) string {
	p.stateIsOld.Store(true)
	tally := p.tally("  ")
	p.mu.Lock()
	defer p.mu.Unlock()
	return fmt.Sprintf("%s  %s  %v", tally, p.state, elapsed.Round(time.Second))
}

func (p *progress) tally(separator string) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	line := show.Count(int(p.evaluations.Load()), "evaluation")
	if failures := p.failures.Load(); failures > 0 {
		line += fmt.Sprintf(" (%d failed)", failures)
	}
	if p.best.FrontSize > 0 {
		line += separator + show.Count(p.best.FrontSize, "point") + " on the front"
	} else if p.best.Best {
		line += separator + "best " + show.Number(p.best.F, 8)
		if !p.best.Feasible {
			line += " (infeasible by " + show.Number(p.best.Violation, 2) + ")"
		}
	}
	return line
}

func (p *progress) stop() {
	if p.stopLines != nil {
		p.stopLines()
	}
	if p.status != nil {
		p.status.Stop()
		p.cmd.SetErr(nil)
	}
}
