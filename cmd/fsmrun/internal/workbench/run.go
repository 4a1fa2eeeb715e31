package workbench

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/stepping"
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/trace"
)

// run is a trace that the server keeps, and the search that is still writing it, if any.
type run struct {
	log     *trace.Log
	history *stepping.History // the bytes of the log; nil in a run that is only being reported
	id      int
	name    string   // of the file that it shows, if its problem's name would not tell it from others
	request *request // nil for a trace that was opened
	// precious says that it cannot be made again for free, so it is not dropped to make room.
	precious bool
	formula  func() *problem.Problem // nil if the objective may not be evaluated for a picture

	// interim explains the best point so far of a run that has no result line. It may be nil.
	interim func() engine.Var
	// clock says how the run stands in time. It may be nil.
	clock func() clock

	stop    context.CancelFunc
	done    chan struct{}
	trouble error // what cut it short; read it after done is closed
}

// clock is the times of a run that is going on, in seconds.
type clock struct {
	Used  float64 `json:"used,omitempty"`  // by a run of this server; by the evaluations of a journal, added up
	Quiet float64 `json:"quiet,omitempty"` // since a file that is followed was last written
	// Follows says that another process makes the run, or made it: a file cannot tell which.
	Follows bool `json:"follows,omitempty"`
}

func newRun(log *trace.Log, history *stepping.History) *run {
	return &run{
		log: log, history: history, stop: func() {}, done: make(chan struct{}),
		formula: sync.OnceValue(func() *problem.Problem { return formulaOf(log) }),
	}
}

func finishedRun(log *trace.Log, history *stepping.History) *run {
	r := newRun(log, history)
	close(r.done)
	return r
}

func (r *run) running() bool {
	select {
	case <-r.done:
		return false
	default:
		return true
	}
}

func (r *run) discard() {
	r.stop()
	<-r.done
	_ = r.history.Close() // it is a temporary file that nobody will read
}

func (s *Server) keep(history *stepping.History) (*run, error) {
	r := finishedRun(history.Log(), history)
	if err := s.runs.add(r); err != nil {
		r.discard()
		return nil, err
	}
	return r, nil
}

// Give starts a run on the problem of the command line, which requests may then run again. Call it before serving.
// finished is told the result of each watched run on that problem.
func (s *Server) Give(p *problem.Problem, options []machines.Option, finished func(machines.Result)) error {
	s.given = &given{problem: p, seat: make(chan struct{}, 1), finished: finished}
	r, err := s.launch(plan{request{Given: true}, p, options})
	if err != nil {
		return err
	}
	s.given.request = settingsOf(r.log)
	s.given.jobs = int(r.log.Header().Get("limits.jobs").Number)
	s.given.request.Given = true
	r.request = &s.given.request
	return nil
}

// launch starts a watched run, which goes on whether or not a page is open.
func (s *Server) launch(p plan) (*run, error) {
	leave, err := s.takeSeat(p.request.Given)
	if err != nil {
		return nil, err
	}
	history := stepping.NewHistory(s.roomPerRun)
	search, err := p.start(machines.Record(history))
	var r *run
	ctx, stop := context.WithCancel(s.life)
	if err == nil {
		r = newRun(history.Log(), history)
		r.request = &p.request
		r.precious = p.problem.BlackBox.Costly
		r.stop = stop
		began := time.Now()
		r.clock = func() clock { return clock{Used: time.Since(began).Seconds()} }
		err = s.runs.add(r)
	}
	if err != nil {
		stop()
		leave()
		return nil, errors.Join(err, history.Close())
	}
	go func() {
		defer close(r.done)
		defer leave()
		defer stop()
		r.trouble = s.finish(ctx, search, p.request.Given)
	}()
	return r, nil
}

func (s *Server) finish(ctx context.Context, search *machines.Run, isGiven bool) error {
	if isGiven {
		result, err := search.Finish(ctx)
		s.given.finished(result)
		return s.explainFull(err)
	}
	errTooLong := fmt.Errorf(`the run was stopped after %v, the most that a request may take; run it with "fsmrun run"`, s.longestRun)
	ctx, stopClock := context.WithTimeoutCause(ctx, s.longestRun, errTooLong)
	defer stopClock()
	ctx, stopLooking := withinMemory(ctx, largestHeap)
	defer stopLooking()
	_, err := search.Finish(ctx)
	if cause := context.Cause(ctx); errors.Is(cause, errTooLong) || errors.Is(cause, errMemory) {
		return cause
	}
	return s.explainFull(err)
}

func (s *Server) explainFull(err error) error {
	if errors.Is(err, stepping.ErrFull) {
		return fmt.Errorf("the run was stopped when its trace reached %d MiB; run it with \"fsmrun run\"", s.roomPerRun>>20)
	}
	return err
}

func (s *Server) startRun(r *http.Request) (runView, error) {
	p, err := s.readPlan(r)
	if err != nil {
		return runView{}, err
	}
	started, err := s.launch(p)
	if err != nil {
		return runView{}, err
	}
	return describeRun(r, started)
}

func stopRun(request *http.Request, r *run) (summary, error) {
	r.stop()
	select {
	case <-r.done:
	case <-request.Context().Done():
	}
	return r.summary(), nil
}
