package workbench

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"runtime/metrics"
	"slices"
	"time"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
)

var errMemory = fmt.Errorf("the run was stopped because the server holds more than %d MiB; run it with \"fsmrun run\"", largestHeap>>20)

func (s *Server) readPlan(r *http.Request) (plan, error) {
	req, err := decode[request](r.Body)
	if err != nil {
		return plan{}, err
	}
	return s.plan(req)
}

// solve runs a request to its end, unwatched, and answers with the result.
func (s *Server) solve(r *http.Request) (engine.Vars, error) {
	p, err := s.readPlan(r)
	if err != nil {
		return nil, err
	}
	leave, err := s.takeSeat(p.request.Given)
	if err != nil {
		return nil, err
	}
	defer leave()
	var history improvements
	var options []machines.Option
	ctx := r.Context()
	if !p.request.Given {
		options = append(options, machines.MaxTime(s.longestRun))
		var stop context.CancelFunc
		ctx, stop = withinMemory(ctx, largestHeap)
		defer stop()
	}
	if p.request.History {
		options = append(options, machines.OnEvaluation(history.add))
	}
	run, err := p.start(options...)
	if err != nil {
		return nil, err
	}
	result, _ := run.Finish(ctx) // trouble is in the result's status and message
	if errors.Is(context.Cause(ctx), errMemory) {
		return nil, refuse(http.StatusServiceUnavailable, "%v", errMemory)
	}
	answer, err := varsOf(result)
	if p.request.History {
		answer = append(answer, engine.Table("history", history.rows))
	}
	return answer, err
}

func varsOf(result machines.Result) (vars engine.Vars, err error) {
	text, err := result.MarshalJSON()
	if err != nil {
		return nil, err
	}
	return vars, vars.UnmarshalJSON(text)
}

// improvements lists the number and the value of each feasible point that was the best so far.
type improvements struct {
	count int
	rows  [][]float64
}

// Of improvements whose numbers are within this factor only the last is kept, which bounds the list.
const finestImprovement = 1.002

func (h *improvements) add(e machines.Evaluation) error {
	h.count++
	if !e.Best || !e.Feasible {
		return nil
	}
	if n := len(h.rows); n > 1 && float64(h.count) < finestImprovement*h.rows[n-2][0] {
		h.rows = h.rows[:n-1]
	}
	h.rows = append(h.rows, []float64{float64(h.count), e.F})
	return nil
}

// takeSeat admits one more run, or says why not.
func (s *Server) takeSeat(isGiven bool) (leave func(), err error) {
	seats := []chan struct{}{s.seats}
	if isGiven && s.given.problem.BlackBox.Costly {
		seats = append(seats, s.given.seat)
	}
	reasons := []string{
		fmt.Sprintf("%d runs are going on, which is the most at once; stop one or wait", maxRunsAtOnce),
		"the program is busy with another run; stop that or wait",
	}
	var taken []chan struct{}
	leave = func() {
		for _, seat := range slices.Backward(taken) {
			<-seat
		}
	}
	for i, seat := range seats {
		select {
		case seat <- struct{}{}:
			taken = append(taken, seat)
		default:
			leave()
			return nil, refuse(http.StatusTooManyRequests, "%s", reasons[i])
		}
	}
	return leave, nil
}

// withinMemory returns a context that ends with errMemory once the heap is larger than limit.
func withinMemory(parent context.Context, limit uint64) (context.Context, context.CancelFunc) {
	const lookEvery = 50 * time.Millisecond
	ctx, cancel := context.WithCancelCause(parent)
	go func() {
		heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
		for ticks := time.Tick(lookEvery); ctx.Err() == nil; <-ticks {
			metrics.Read(heap)
			if heap[0].Value.Uint64() > limit {
				cancel(errMemory)
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}
