package cluster

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/fsmrun/fsmrun/problem"
)

// fleeting begins the name of a run that has no journal. Nobody can resume it, so any run may clear it away.
const fleeting = "tmp-"

// Run is the side that asks for evaluations.
type Run struct {
	*link
	id          string
	resumed     bool
	retryFailed bool
	answers     jetstream.Stream

	mutex       sync.Mutex
	waiting     map[string][]chan answer
	interrupted int // evaluations that were given up while a worker may have had them

	health       health
	unreplicated sync.Once

	asked    atomic.Bool
	received atomic.Int64
	mending  sync.Mutex
	watcher  sync.WaitGroup
}

// Dial connects a run to the servers. Call [Run.Begin] before the first evaluation.
func Dial(ctx context.Context, access Access, card Card, note func(string)) (*Run, error) {
	l, err := dial(ctx, access, card, "run", note)
	if err != nil {
		return nil, err
	}
	if size := int64(numberBytes*max(card.Variables, card.Outputs) + callBytes); size > l.conn.MaxPayload() {
		l.close()
		return nil, fmt.Errorf("a message of this problem takes %d bytes, more than the max_payload of the NATS server", size)
	}
	return &Run{link: l, waiting: map[string][]chan answer{}}, nil
}

// Begin sets the run up on the server. A run with the journal ID of an earlier one finds the answers that came
// after that had stopped. The ID is empty if there is no journal.
func (r *Run) Begin(ctx context.Context, journalID string, retryFailed bool) error {
	ctx, cancel := r.bound(ctx)
	defer cancel()
	r.id = journalID
	r.retryFailed = retryFailed
	if journalID == "" {
		r.id = fleeting + rand.Text()
	}
	err := r.outlastElection(ctx, func() error {
		_, err := r.js.Stream(ctx, r.names.answerStream(r.id))
		return err
	})
	r.resumed = !errors.Is(err, jetstream.ErrStreamNotFound)
	_, listenErr := r.conn.Subscribe(r.names.answer(r.id, "*"), r.receive)
	_, aliveErr := r.conn.Subscribe(r.names.alive(r.id), respond)
	if err = errors.Join(listenErr, aliveErr); err == nil {
		err = r.outlastElection(ctx, func() (err error) {
			r.answers, err = r.setUp(ctx)
			return err
		})
	}
	if err != nil {
		return fmt.Errorf("cannot set up the run on the NATS server at %s: %s", r.address, r.words(cause(ctx, err))+adviceOnStorage(err))
	}
	r.watcher.Go(r.watchWorkers)
	return nil
}

// cause prefers why ctx ended to the error that followed from it.
func cause(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// Evaluate is the measurement of a [problem.Split]. It waits for as long as it takes a worker to answer.
func (r *Run) Evaluate(ctx context.Context, x, y []float64) error {
	bounded, cancel := r.bound(ctx)
	defer cancel()
	r.asked.Store(true)
	call := problem.CallOf(ctx)
	point := encodePoint(x, call)
	a, answered := r.await(bounded, keyOf(point), point)
	if answered {
		call.Took = a.took
		return a.into(y)
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.interrupted++
	return problem.Abort(context.Cause(bounded))
}

// await offers the point until it is answered. An answer normally comes by subscription; the stream has it too,
// for when we were not listening.
func (r *Run) await(ctx context.Context, key string, point []byte) (a answer, answered bool) {
	arrival := r.expect(key)
	defer r.forget(key, arrival)
	for round := 0; ; round++ {
		again := round > 0 || r.resumed
		if again {
			if a, found := r.lookUp(ctx, key, round == 0 && r.retryFailed); found {
				return a, true
			}
		}
		patience := pace.recheck()
		if !r.offer(ctx, pointMessage(r.names.point(r.id, key), point, again)) && round == 0 {
			patience = pace.pause()
		}
		select {
		case a := <-arrival:
			return a, true
		case <-ctx.Done():
			return answer{}, false
		case <-time.After(patience):
		}
	}
}

func (r *Run) lookUp(ctx context.Context, key string, dropFailure bool) (a answer, found bool) {
	subject := r.names.answer(r.id, key)
	a, found, _ = stored(ctx, r.answers, subject) // after an error, the next round looks again
	if found && a.failed && dropFailure {
		return a, r.answers.Purge(ctx, jetstream.WithPurgeSubject(r.names.subject("run", r.id, "*", key))) != nil
	}
	return a, found
}

// offer puts the point in the queue. That fails if it is there already, or if the server is away.
func (r *Run) offer(ctx context.Context, point *nats.Msg) (queued bool) {
	_, err := r.js.PublishMsg(ctx, point, jetstream.WithRetryAttempts(0))
	switch {
	case ctx.Err() != nil:
	case isFull(err):
		r.fail(err)
	case errors.Is(err, jetstream.ErrNoStreamResponse):
		r.mend(ctx)
	case isQueuedAlready(err):
		r.health.observe(r.link, nil)
	default:
		r.health.observe(r.link, err)
	}
	return err == nil
}

func (r *Run) expect(key string) chan answer {
	arrival := make(chan answer, 1)
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.waiting[key] = append(r.waiting[key], arrival)
	return arrival
}

func (r *Run) forget(key string, arrival chan answer) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if others := slices.DeleteFunc(r.waiting[key], func(c chan answer) bool { return c == arrival }); len(others) > 0 {
		r.waiting[key] = others
	} else {
		delete(r.waiting, key)
	}
}

// receive hands an answer to those who wait for it. A late or doubled one finds nobody.
func (r *Run) receive(message *nats.Msg) {
	_, key := lastTokens(message.Subject)
	r.received.Add(1)
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, arrival := range r.waiting[key] {
		arrival <- answerIn(message.Header, message.Data)
	}
	delete(r.waiting, key)
}
