package cluster

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/fsmrun/fsmrun/problem"
)

// Worker is the side that evaluates.
type Worker struct {
	*link
	evaluate problem.Evaluator

	// floor is held shared by each slot at work, and exclusively for a point that may kill the worker.
	floor sync.RWMutex

	mutex sync.Mutex
	runs  map[string]*customer
	// The connection has been regained this often, and the newest point was then from this time.
	outages      uint64
	beforeOutage time.Time

	otherRelease, fullNoted sync.Once

	evaluated, failed, handedBack atomic.Int64
}

// customer is a run for which this worker has had a point.
type customer struct {
	answers jetstream.Stream
	life    context.Context
	end     context.CancelCauseFunc
}

// Tally is what a worker has done.
type Tally struct{ Evaluated, Failed, HandedBack int }

var errRunOver = errors.New("the run is over")

// Join connects a worker to the servers. It takes no point before [Worker.Serve].
func Join(ctx context.Context, access Access, card Card, note func(string)) (*Worker, error) {
	l, err := dial(ctx, access, card, "worker", note)
	if err != nil {
		return nil, err
	}
	return &Worker{link: l, runs: map[string]*customer{}}, nil
}

// Address returns the servers, without any secret.
func (w *Worker) Address() string { return w.address }

// Serve evaluates points, that many at once, until ctx ends. It then hands back those in hand, and disconnects.
// An error from evaluate that is made by [problem.Abort] ends it in the same way.
func (w *Worker) Serve(ctx context.Context, evaluate problem.Evaluator, slots int) (Tally, error) {
	defer w.close()
	w.evaluate = evaluate
	if err := w.listen(); err != nil {
		return Tally{}, err
	}
	serving, cancel := w.bound(ctx)
	defer cancel()
	if queue := w.awaitQueue(serving); queue != nil {
		var running sync.WaitGroup
		for range slots {
			running.Go(func() { w.fillSlot(serving, queue) })
		}
		running.Wait()
	}
	return Tally{int(w.evaluated.Load()), int(w.failed.Load()), int(w.handedBack.Load())}, context.Cause(w.life)
}

func (w *Worker) listen() error {
	_, rollCallErr := w.conn.Subscribe(rollCallSubject, w.answerRollCall)
	_, overErr := w.conn.Subscribe(w.names.over("*"), func(message *nats.Msg) {
		_, run := lastTokens(message.Subject)
		w.dropRun(run)
	})
	return errors.Join(rollCallErr, overErr)
}

// awaitQueue waits for the first run to make the queue. The handle is only a name, so it serves later queues too.
func (w *Worker) awaitQueue(ctx context.Context) jetstream.Consumer {
	for {
		if queue, err := w.js.Consumer(ctx, w.names.queueStream(), consumerName); err == nil {
			return queue
		}
		if !sleep(ctx, pace.pause()) {
			return nil
		}
	}
}

// fillSlot asks for one point at a time, so that the worker never holds a point that it cannot start.
// A request is left to expire rather than cancelled, because its point could be on the way.
func (w *Worker) fillSlot(ctx context.Context, queue jetstream.Consumer) {
	for ctx.Err() == nil {
		w.floor.RLock()
		message, err := queue.Next(jetstream.FetchMaxWait(pace.settle()))
		if err == nil {
			w.handle(ctx, message)
		}
		w.floor.RUnlock()
		if err != nil && !errors.Is(err, nats.ErrTimeout) {
			sleep(ctx, pace.pause()) // the server or the queue is away
		}
	}
}

// predatesOutage matters because a server that crashes forgets its last deliveries, and makes them again as first ones.
func (w *Worker) predatesOutage(ctx context.Context, queued time.Time) bool {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if outages := w.conn.Stats().Reconnects; outages != w.outages {
		queue, err := w.js.Stream(ctx, w.names.queueStream())
		if err != nil {
			return true
		}
		w.beforeOutage = queue.CachedInfo().State.LastTime
		w.outages = outages
	}
	return !queued.After(w.beforeOutage)
}

// customer returns jetstream.ErrStreamNotFound if the run is over.
func (w *Worker) customer(ctx context.Context, run string) (*customer, error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if c := w.runs[run]; c != nil {
		return c, nil
	}
	answers, err := w.js.Stream(ctx, w.names.answerStream(run))
	if err != nil {
		return nil, err
	}
	c := &customer{answers: answers}
	c.life, c.end = context.WithCancelCause(context.Background())
	w.runs[run] = c
	return c, nil
}

func (w *Worker) dropRun(run string) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if c := w.runs[run]; c != nil {
		c.end(errRunOver)
		delete(w.runs, run)
	}
}
