package cluster

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/fsmrun/fsmrun/problem"
)

// A point on this delivery has been lost with two workers. It is evaluated alone, so that if a third dies the blame
// is its own and not a neighbour's.
const suspectDelivery = 3

const killerMessage = "the point was given up, because three workers died while they evaluated it"

var errHeld = errors.New("another worker is still evaluating the point")

// claim is a point in a worker's hands.
type claim struct {
	*Worker
	message  jetstream.Msg
	run, key string
	delivery uint64
	queued   time.Time // by the server's clock
	answers  jetstream.Stream
}

// handle sees a point through. The caller holds the floor shared.
func (w *Worker) handle(serving context.Context, message jetstream.Msg) {
	c := &claim{Worker: w, message: message}
	c.run, c.key = lastTokens(message.Subject())
	if metadata, err := message.Metadata(); err == nil {
		c.delivery = metadata.NumDelivered
		c.queued = metadata.Timestamp
	}
	ctx, cancel := context.WithCancelCause(serving)
	defer cancel(nil)
	go c.keepAlive(ctx)

	// An acknowledgement that is lost leads to another delivery, which finds the answer.
	switch err := c.settle(ctx, cancel); {
	case errors.Is(context.Cause(ctx), errRunOver): // which has removed its points
	case err == nil, errors.Is(err, jetstream.ErrStreamNotFound):
		_ = message.Ack()
	case errors.Is(err, errHeld): // its holder will acknowledge it
	case problem.IsAbort(err):
		c.handBack()
		w.end(err)
	default:
		c.handBack()
		sleep(serving, pace.pause())
	}
}

func (c *claim) keepAlive(ctx context.Context) {
	for sleep(ctx, pace.heartbeat()) {
		_ = c.message.InProgress() // the next may get through
	}
}

// settle returns nil when the point's answer is in its run's stream.
func (c *claim) settle(ctx context.Context, cancel context.CancelCauseFunc) error {
	run, err := c.customer(ctx, c.run)
	if err != nil {
		return err
	}
	c.answers = run.answers
	defer context.AfterFunc(run.life, func() { cancel(errRunOver) })()
	maybeTaken := c.delivery > 1 || c.predatesOutage(ctx, c.queued)
	if maybeTaken && c.isHeld(ctx) {
		return errHeld
	}
	holding, err := c.conn.Subscribe(c.names.holder(c.run, c.key), respond)
	if err != nil {
		return err
	}
	defer func() { _ = holding.Unsubscribe() }() // fails only once the connection is closed

	if !maybeTaken && c.message.Headers().Get(againHeader) == "" {
		return c.answer(ctx)
	}
	switch a, found, err := stored(ctx, c.answers, c.names.answer(c.run, c.key)); {
	case err != nil:
		return err
	case found:
		return c.deliver(ctx, a)
	case c.delivery >= suspectDelivery:
		return c.answerAlone(ctx)
	}
	return c.answer(ctx)
}

func (c *claim) answer(ctx context.Context) error {
	a, err := c.compute(ctx)
	if err != nil {
		return err
	}
	return c.deliver(ctx, a)
}

// isHeld tells a dead worker from one whose claim lapsed while the server was away, and gives that time to return.
func (c *claim) isHeld(ctx context.Context) bool {
	sleep(ctx, pace.settle())
	_, err := c.conn.Request(c.names.holder(c.run, c.key), nil, pace.settle())
	return err == nil
}

func (c *claim) compute(ctx context.Context) (answer, error) {
	x := make([]float64, c.card.Variables)
	y := slices.Repeat([]float64{math.NaN()}, c.card.Outputs)
	call, fits := decodePoint(c.message.Data(), x)
	if !fits || slices.ContainsFunc(x, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
		return failedAnswer("a worker was sent something that is not a point of its problem"), nil
	}
	err := ctx.Err()
	if err == nil {
		err = call.Measure(ctx, c.evaluate, x, y)
	}
	if err != nil && (ctx.Err() != nil || problem.IsAbort(err)) {
		return answer{}, err
	}
	c.evaluated.Add(1)
	if err == nil {
		return answer{data: encode(y), took: call.Took}, nil
	}
	text := c.secrets.Replace(err.Error())
	if c.failed.Add(1) == 1 {
		c.note("the first evaluation to fail here: " + text)
	}
	failure := failedAnswer(text)
	failure.took = call.Took
	return failure, nil
}

// answerAlone leaves a record of the trial on the server. A record that is there already is from a worker that died.
// It keeps the floor until the answer is stored, as the next suspect may be the killer.
func (c *claim) answerAlone(ctx context.Context) error {
	trial := c.names.trial(c.run, c.key)
	switch _, tried, err := stored(ctx, c.answers, trial); {
	case err != nil:
		return err
	case tried:
		return c.deliver(ctx, failedAnswer(killerMessage))
	}
	c.floor.RUnlock()
	defer c.floor.RLock()
	c.floor.Lock()
	defer c.floor.Unlock()
	if _, err := c.js.Publish(ctx, trial, nil); err != nil {
		return err
	}
	return c.answer(ctx)
}

// deliver keeps trying, since the answer has been paid for. It has one more try after ctx has ended.
func (c *claim) deliver(ctx context.Context, a answer) error {
	for {
		attempt, cancel := context.WithTimeout(c.life, min(requestTime, pace.recheck()))
		_, err := c.js.PublishMsg(attempt, a.message(c.names.answer(c.run, c.key)), jetstream.WithRetryAttempts(0))
		cancel()
		if err == nil || ctx.Err() != nil {
			return err
		}
		if isFull(err) { // the run has had the answer by its subscription, and else it offers the point again
			c.fullNoted.Do(func() { c.note("the NATS server cannot store answers: " + c.words(err) + adviceOnStorage(err)) })
			return nil
		}
		if _, err := c.js.Stream(ctx, c.names.answerStream(c.run)); errors.Is(err, jetstream.ErrStreamNotFound) {
			return err
		}
		sleep(ctx, pace.pause())
	}
}

// handBack queues the point anew, since a refusal would count towards its being a suspect.
// Whichever step fails, the point's claim lapses or its run offers it again.
func (c *claim) handBack() {
	ctx, cancel := context.WithTimeout(context.Background(), requestTime)
	defer cancel()
	if c.delivery >= suspectDelivery && c.answers != nil {
		_ = c.answers.Purge(ctx, jetstream.WithPurgeSubject(c.names.trial(c.run, c.key)))
	}
	if c.message.DoubleAck(ctx) == nil {
		_, _ = c.js.PublishMsg(ctx, pointMessage(c.message.Subject(), c.message.Data(), true))
		c.handedBack.Add(1)
	}
}
