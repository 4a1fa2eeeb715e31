package debugger

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/stepping"
)

// patience is how long an interrupted move may take to stop before the user is told why it has not.
const patience = 300 * time.Millisecond

type motion func(context.Context) (stepping.Stop, error)

func (d *debugger) step(ctx context.Context, argument string) error {
	count, err := parseCount("step", argument)
	if err != nil {
		return err
	}
	return d.move(ctx, func(ctx context.Context) (stepping.Stop, error) { return d.session.Step(ctx, count) })
}

func (d *debugger) next(ctx context.Context, argument string) error {
	count, err := parseCount("next", argument)
	if err != nil {
		return err
	}
	return d.move(ctx, func(ctx context.Context) (stepping.Stop, error) {
		for left := count; ; left-- {
			stop, err := d.session.Next(ctx)
			if stop.Reason == stepping.Arrived && left > 1 && ctx.Err() != nil {
				stop.Reason = stepping.Interrupted
			}
			if stop.Reason != stepping.Arrived || left == 1 || err != nil {
				return stop, err
			}
		}
	})
}

func (d *debugger) out(ctx context.Context, _ string) error { return d.move(ctx, d.session.Out) }

func (d *debugger) continueRun(ctx context.Context, _ string) error {
	return d.move(ctx, d.session.Continue)
}

func (d *debugger) reverse(ctx context.Context, _ string) error {
	return d.move(ctx, d.session.Reverse)
}

func (d *debugger) back(ctx context.Context, argument string) error {
	count, err := parseCount("back", argument)
	if err != nil {
		return err
	}
	return d.move(ctx, func(context.Context) (stepping.Stop, error) { return d.session.Back(count) })
}

func (d *debugger) goTo(ctx context.Context, argument string) error {
	seq, ok := parseWhole(strings.TrimPrefix(argument, "#"))
	switch {
	case strings.EqualFold(argument, "start"):
		seq = 0
	case strings.EqualFold(argument, "end"):
		seq = math.MaxInt
	case !ok:
		return errors.New(`goto needs the number of a transition, or start or end, as in "goto 12"`)
	}
	return d.move(ctx, func(ctx context.Context) (stepping.Stop, error) { return d.session.Goto(ctx, seq) })
}

// parseWhole reads a whole number from 0 up, such as 12, 1_000 or 1e6. One too large for an int is the largest.
func parseWhole(text string) (int, bool) {
	number, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	switch {
	case err != nil || number < 0 || number != math.Trunc(number):
		return 0, false
	case number >= math.MaxInt:
		return math.MaxInt, true
	}
	return int(number), true
}

func parseCount(command, argument string) (int, error) {
	if argument == "" {
		return 1, nil
	}
	if count, ok := parseWhole(argument); ok && count > 0 {
		return count, nil
	}
	return 0, fmt.Errorf("%s takes a whole number from 1 up, not %q", command, argument)
}

// move makes a motion and shows where it stopped.
func (d *debugger) move(ctx context.Context, run motion) error {
	from := d.session.Cursor().Seq
	stop, err := d.interruptibly(ctx, run)
	if errors.Is(err, stepping.ErrOutermost) {
		return err
	}
	if err = errors.Join(err, d.showStop(stop, stop.Seq != from)); err != nil {
		d.trouble = ErrShown
	}
	return err
}

// interruptibly answers Ctrl-C, and shows progress, while a motion runs.
func (d *debugger) interruptibly(ctx context.Context, run motion) (stepping.Stop, error) {
	ctx, interrupt := context.WithCancel(ctx)
	defer interrupt()
	notices := d.Err
	if d.Progress != nil {
		status := show.StartStatus(d.Progress, d.progress)
		defer status.Stop()
		notices = status
	}
	moved := make(chan struct{})
	answered := make(chan struct{})
	defer func() { close(moved); <-answered }()
	go func() {
		defer close(answered)
		var slow <-chan time.Time
		for {
			select {
			case <-moved:
				return
			case <-slow:
				fmt.Fprintln(notices, "Waiting for this action's evaluations. Ctrl-C again cuts them off, which ends the run.")
			case <-d.Interrupts:
				if slow == nil {
					interrupt()
					slow = time.After(patience)
				} else if d.Abort != nil {
					d.Abort()
				}
			}
		}
	}()
	return run(ctx)
}

func (d *debugger) progress(elapsed time.Duration) string {
	step := d.session.Cursor()
	return fmt.Sprintf("#%d %s %s  %s  %v", step.Seq, step.Machine, step.To, standing(step), elapsed.Round(time.Second))
}
