package stepping

import (
	"context"
	"errors"
	"slices"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// liveRun makes transitions when the cursor needs them.
type liveRun struct {
	// life is the context of every evaluation. A move's own context is only looked at between transitions,
	// because an action whose evaluation was cut off cannot be taken up again.
	life     context.Context
	run      *machines.Run
	history  *History
	atStart  engine.Vars // of the outermost machine, before the log has any
	finished bool
}

// Live starts a run that is made step by step, as the cursor reaches the end of its history, which holds at most
// room bytes. Cancelling life cuts off an evaluation in progress and ends the run. Close the session after use.
func Live(life context.Context, p *problem.Problem, room int64, options ...machines.Option) (*Session, error) {
	history := NewHistory(room)
	run, err := machines.Start(p, slices.Concat(options, []machines.Option{machines.Record(history)})...)
	if err != nil {
		return nil, errors.Join(err, history.Close())
	}
	session := Recorded(history.Log())
	session.live = &liveRun{life: life, run: run, history: history, atStart: run.Stack()[0].Vars()}
	return session, nil
}

// extend makes one more transition, or ends the run, or both.
func (l *liveRun) extend() error {
	err := l.run.Step(l.life)
	switch {
	case l.life.Err() != nil:
		return l.finish()
	case err != nil:
		_ = l.finish() // it could only repeat this error
		return err
	case l.run.Done():
		return l.finish()
	}
	return l.history.Flush()
}

// finish gives the recorders the result, without a further transition.
func (l *liveRun) finish() error {
	if l.finished {
		return nil
	}
	l.finished = true
	stopped, stop := context.WithCancel(l.life)
	stop()
	_, err := l.run.Finish(stopped)
	return err
}
