package cluster

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
)

// Close disconnects, and removes all that the run has on the server. But if the run is to be resumed and has a
// journal, the workers go on with the points that it gave up.
func (r *Run) Close(toBeResumed bool) {
	defer r.watcher.Wait()
	defer r.close()
	switch {
	case r.id == "":
	case r.resumed && (r.answers == nil || toBeResumed && !r.asked.Load()): // an earlier run's answers still wait
	case toBeResumed && r.interrupted > 0 && !strings.HasPrefix(r.id, fleeting):
		r.note(fmt.Sprintf("the workers keep %s; resume with the same journal to collect the answers", show.Count(r.interrupted, "point")))
	default:
		ctx, cancel := context.WithTimeout(r.life, requestTime)
		defer cancel()
		if err := r.cleanUp(ctx); err != nil && r.answers != nil {
			r.note(fmt.Sprintf("the stream %s may be left on the NATS server: %s", r.names.answerStream(r.id), r.words(err)))
		}
	}
}

func (r *Run) cleanUp(ctx context.Context) error {
	r.mending.Lock() // for good, so that nothing is put back
	if err := r.remove(ctx, r.id); err != nil {
		return err
	}
	others := 0
	streams := r.js.StreamNames(ctx)
	for name := range streams.Name() {
		switch run, ours := strings.CutPrefix(name, r.names.answerStream("")); {
		case !ours:
		case strings.HasPrefix(run, fleeting) && r.nobodyAt(r.names.alive(run)) && r.remove(ctx, run) == nil:
		default:
			others++
		}
	}
	if others > 0 || streams.Err() != nil {
		return streams.Err()
	}
	return unlessGone(r.js.DeleteStream(ctx, r.names.queueStream()))
}

// remove takes a run's answers and points off the server, and stops the workers that are evaluating for it.
func (r *Run) remove(ctx context.Context, run string) error {
	if err := unlessGone(r.js.DeleteStream(ctx, r.names.answerStream(run))); err != nil {
		return err
	}
	if err := r.conn.Publish(r.names.over(run), nil); err != nil {
		return err
	}
	queue, err := r.js.Stream(ctx, r.names.queueStream())
	if err == nil {
		err = queue.Purge(ctx, jetstream.WithPurgeSubject(r.names.point(run, "*")))
	}
	return unlessGone(err)
}

func unlessGone(err error) error {
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil
	}
	return err
}
