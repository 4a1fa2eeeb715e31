// Package stepping moves a cursor through a run, live or recorded, for the debugger and the workbench.
//
// Both kinds of run are read from a [trace.Log]. A live one writes its log as the cursor needs more, so going back,
// and forwards again, evaluates nothing.
package stepping

import (
	"context"
	"errors"
	"sync"

	"github.com/fsmrun/fsmrun/trace"
)

// Reason says why a move ended.
type Reason string

// The reasons for which a move ends.
const (
	Arrived     Reason = "arrived"     // it went as far as it was asked to
	Hit         Reason = "breakpoint"  // a breakpoint stopped it
	AtEnd       Reason = "end"         // the log has no more, for good or for now: see [trace.Log.Result]
	AtStart     Reason = "start"       // there is nothing before step 0
	Interrupted Reason = "interrupted" // its context was cancelled; the run can go on
)

// Stop is where a move ended, and why.
type Stop struct {
	trace.Step
	Reason     Reason
	Breakpoint Breakpoint // that was hit
}

// ErrOutermost is what [Session.Out] returns when there is no machine to leave.
var ErrOutermost = errors.New("this is the outermost machine, so there is nothing to step out of")

// Session is a cursor with breakpoints. Several goroutines may use it: moves take turns, and the other methods
// answer during a move. A move that fails leaves the cursor on the last step that it reached.
type Session struct {
	log    *trace.Log
	live   *liveRun // nil for a recording
	moving sync.Mutex

	mutex       sync.Mutex
	cursor      trace.Step
	breakpoints []Breakpoint // replaced, never changed, so that a move can read it without the lock
	lastID      int
}

// Recorded returns a session at step 0 of a log, which may still be growing. It does not close the log.
func Recorded(log *trace.Log) *Session {
	start, _ := log.At(0) // step 0 is always in memory
	return &Session{log: log, cursor: start}
}

// Log returns the run so far.
func (s *Session) Log() *trace.Log { return s.log }

// IsLive reports whether the session makes its own run.
func (s *Session) IsLive() bool { return s.live != nil }

// Cursor returns the step that the session stands on.
func (s *Session) Cursor() trace.Step {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.cursor
}

// Close ends a live run where it is, gives its recorders the result, and frees its history.
func (s *Session) Close() error {
	s.moving.Lock()
	defer s.moving.Unlock()
	if s.live == nil {
		return nil
	}
	return errors.Join(s.live.finish(), s.live.history.Close())
}

// Step moves forward by count transitions, into nested machines too, or to a breakpoint.
func (s *Session) Step(ctx context.Context, count int) (Stop, error) {
	return s.move(ctx, false, func(from, step trace.Step) bool { return step.Seq-from.Seq >= count })
}

// Next moves to the next transition of the current machine, over any that it runs, or to a breakpoint.
func (s *Session) Next(ctx context.Context) (Stop, error) {
	return s.move(ctx, false, func(from, step trace.Step) bool { return len(step.Stack) <= len(from.Stack) })
}

// Out moves to the next transition of a machine around the current one, or to a breakpoint.
func (s *Session) Out(ctx context.Context) (Stop, error) {
	if cursor := s.Cursor(); len(cursor.Stack) == 1 {
		return Stop{Step: cursor, Reason: Arrived}, ErrOutermost
	}
	return s.move(ctx, false, func(from, step trace.Step) bool { return len(step.Stack) < len(from.Stack) })
}

// Continue moves forward to a breakpoint, a change in a watched variable, or the end.
func (s *Session) Continue(ctx context.Context) (Stop, error) {
	return s.move(ctx, true, func(_, _ trace.Step) bool { return false })
}

// Back moves back by count transitions. It passes breakpoints.
func (s *Session) Back(count int) (Stop, error) {
	s.moving.Lock()
	defer s.moving.Unlock()
	return s.jump(s.Cursor().Seq - max(count, 0))
}

// Goto moves to a step, or as near as there is one, running a live run that far. It passes breakpoints.
func (s *Session) Goto(ctx context.Context, seq int) (Stop, error) {
	s.moving.Lock()
	defer s.moving.Unlock()
	stop, err := s.jump(min(seq, s.log.Len()))
	if err != nil || stop.Seq >= seq {
		return stop, err
	}
	return s.forward(ctx, func(_, step trace.Step) (Stop, error) {
		if step.Seq == seq {
			return Stop{Step: step, Reason: Arrived}, nil
		}
		return Stop{}, nil
	})
}

func (s *Session) jump(seq int) (Stop, error) {
	step, err := s.log.At(max(seq, 0))
	if err != nil {
		return Stop{Step: s.Cursor()}, err
	}
	s.setCursor(step)
	if seq < 0 {
		return Stop{Step: step, Reason: AtStart}, nil
	}
	return Stop{Step: step, Reason: Arrived}, nil
}

func (s *Session) setCursor(step trace.Step) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.cursor = step
}

func (s *Session) move(ctx context.Context, heedWatches bool, arrived func(from, step trace.Step) bool) (Stop, error) {
	s.moving.Lock()
	defer s.moving.Unlock()
	from := s.Cursor()
	return s.forward(ctx, func(before, step trace.Step) (Stop, error) {
		if stop, err := s.firstHit(before, step, heedWatches); stop.Reason == Hit {
			return stop, err
		}
		if arrived(from, step) {
			return Stop{Step: step, Reason: Arrived}, nil
		}
		return Stop{}, nil
	})
}

// firstHit returns the oldest breakpoint that stops at a step, or that cannot be judged there.
func (s *Session) firstHit(before, step trace.Step, heedWatches bool) (Stop, error) {
	for _, breakpoint := range s.Breakpoints() {
		if breakpoint.Watched != nil && !heedWatches {
			continue
		}
		if hit, err := breakpoint.stops(s.log, before, step); hit || err != nil {
			return Stop{step, Hit, breakpoint}, err
		}
	}
	return Stop{}, nil
}

// forward moves the cursor over the log, and then over new transitions, until judge gives a reason to stop.
func (s *Session) forward(ctx context.Context, judge func(before, step trace.Step) (Stop, error)) (Stop, error) {
	var trouble error // of the run; the transition that came with it is still shown
	for {
		for step, err := range s.log.Steps(s.Cursor().Seq + 1) {
			if err != nil {
				return Stop{Step: s.Cursor()}, err
			}
			before := s.Cursor()
			s.setCursor(step)
			if stop, err := judge(before, step); stop.Reason != "" || err != nil {
				return stop, errors.Join(trouble, err)
			}
			if ctx.Err() != nil {
				return Stop{Step: step, Reason: Interrupted}, trouble
			}
		}
		switch {
		case s.live == nil || s.live.finished:
			return Stop{Step: s.Cursor(), Reason: AtEnd}, trouble
		case ctx.Err() != nil:
			return Stop{Step: s.Cursor(), Reason: Interrupted}, nil
		}
		trouble = s.live.extend()
	}
}
