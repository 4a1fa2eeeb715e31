package cluster

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go/jetstream"
)

// replicas is the least number of copies of a stream that outlives the loss of one server.
const replicas = 3

// setUp makes whatever is missing on the server.
func (r *Run) setUp(ctx context.Context) (answers jetstream.Stream, err error) {
	if answers, err = r.ensureStream(ctx, r.names.answerConfig(r.id)); err != nil {
		return nil, err
	}
	queue, err := r.ensureStream(ctx, r.names.queueConfig())
	if err != nil {
		return nil, err
	}
	if _, err = queue.Consumer(ctx, consumerName); errors.Is(err, jetstream.ErrConsumerNotFound) {
		_, err = queue.CreateOrUpdateConsumer(ctx, consumerConfig()) // which has as many replicas as its stream
	}
	return answers, err
}

// ensureStream leaves a stream that exists as it is, so an operator may change its replicas.
func (r *Run) ensureStream(ctx context.Context, config jetstream.StreamConfig) (jetstream.Stream, error) {
	stream, err := r.js.Stream(ctx, config.Name)
	if !errors.Is(err, jetstream.ErrStreamNotFound) {
		return stream, err
	}
	stream, err = r.createStream(ctx, config)
	if errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) { // another run was quicker
		return r.js.Stream(ctx, config.Name)
	}
	return stream, err
}

// createStream asks for replicas, and does without them if the cluster or the account cannot give them.
func (r *Run) createStream(ctx context.Context, config jetstream.StreamConfig) (jetstream.Stream, error) {
	if r.conn.ConnectedClusterName() == "" {
		return r.js.CreateStream(ctx, config)
	}
	replicated := config
	replicated.Replicas = replicas
	stream, refusal := r.js.CreateStream(ctx, replicated)
	if codeOf(refusal) == 0 || isElecting(refusal) || errors.Is(refusal, jetstream.ErrStreamNameAlreadyInUse) {
		return stream, refusal
	}
	stream, err := r.js.CreateStream(ctx, config)
	if err == nil && codeOf(refusal) != notClustered {
		r.unreplicated.Do(func() {
			r.note("the NATS cluster cannot keep three copies of this run's streams (" + r.words(refusal) + "), so the run will wait if the server that holds them is lost")
		})
	}
	return stream, err
}

// mend sets up again what a server has lost, or what the last of the other runs removed as this one began.
func (r *Run) mend(ctx context.Context) {
	if !r.mending.TryLock() {
		return
	}
	defer r.mending.Unlock()
	switch _, err := r.setUp(ctx); {
	case ctx.Err() != nil:
	case isFull(err):
		r.fail(err)
	case err != nil:
		r.health.observe(r.link, err)
	}
}
