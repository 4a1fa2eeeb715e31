package cluster

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/show"
)

// watchWorkers tells the user when the run waits for lack of workers, and mends the streams when nothing moves.
// Nothing else depends on what it learns.
func (r *Run) watchWorkers() {
	var said string
	revisionNoted := false
	received := int64(-1)
	for pause := time.Duration(0); sleep(r.life, pause); pause = pace.recheck() {
		before := received
		workers, err := r.rollCall()
		received = r.received.Load()
		if err != nil {
			continue
		}
		if !revisionNoted && slices.ContainsFunc(workers, r.card.differsInRevision) {
			revisionNoted = true
			r.note("a worker's copy of the program's file differs from the one here; its answers are used all the same")
		}
		why := ""
		if received == max(before, 0) && r.isWaiting() {
			why = r.card.whyWaiting(workers)
			r.mend(r.life)
		}
		if why != said && why != "" {
			r.note("waiting for a worker: " + why)
		} else if why != said && slices.ContainsFunc(workers, r.card.matches) {
			r.note("a worker has joined")
		}
		said = why
	}
}

func (r *Run) isWaiting() bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return len(r.waiting) > 0
}

// rollCall returns the card of each worker that replies in time, whatever its problem.
func (r *Run) rollCall() (workers []Card, err error) {
	replies, err := r.conn.SubscribeSync(r.conn.NewInbox())
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, replies.Unsubscribe()) }()
	if err := r.conn.PublishRequest(rollCallSubject, replies.Subject, []byte(strconv.Itoa(protocol))); err != nil {
		return nil, err
	}
	sleep(r.life, pace.settle())
	for {
		reply, err := replies.NextMsg(0)
		if errors.Is(err, nats.ErrTimeout) || errors.Is(err, nats.ErrNoResponders) {
			return workers, r.conn.FlushTimeout(requestTime) // silence means nothing if the server was away
		}
		if err != nil {
			return nil, err
		}
		if card := (Card{}); json.Unmarshal(reply.Data, &card) == nil {
			workers = append(workers, card)
		}
	}
}

// answerRollCall replies with the worker's card. A call holds its run's protocol, or nothing in protocol 1.
func (w *Worker) answerRollCall(call *nats.Msg) {
	card := w.card
	if string(call.Data) != strconv.Itoa(protocol) {
		w.otherRelease.Do(func() {
			w.note("a run of another release of fsmrun is on this server, and this worker cannot serve it; install one release on all machines")
		})
	}
	if len(call.Data) == 0 {
		card.Name += " (on a newer release of fsmrun, which this run cannot use)" // such a run shows only the name
	}
	if reply, err := json.Marshal(card); err == nil {
		_ = call.Respond(reply) // the run calls again
	}
}

func (c Card) matches(worker Card) bool { return worker.Identity == c.Identity }

func (c Card) differsInRevision(worker Card) bool {
	return c.matches(worker) && c.Revision != "" && worker.Revision != "" && c.Revision != worker.Revision
}

// whyWaiting is empty if some worker serves this problem.
func (c Card) whyWaiting(workers []Card) string {
	if slices.ContainsFunc(workers, c.matches) {
		return ""
	}
	if len(workers) == 0 {
		return `none is connected; start "fsmrun worker" with the same problem and --nats`
	}
	nearest := workers[max(0, slices.IndexFunc(workers, func(worker Card) bool { return worker.Name == c.Name }))]
	if nearest.Protocol != c.Protocol {
		return fmt.Sprintf("the worker for %q is of another release of fsmrun (protocol %d, not %d); install one release on all machines",
			nearest.Name, max(nearest.Protocol, 1), c.Protocol)
	}
	difference := "has another command, other outputs or, if it has no program, other expressions"
	if nearest.Variables != c.Variables {
		difference = fmt.Sprintf("has %s, not %d", show.Count(nearest.Variables, "variable"), c.Variables)
	}
	return fmt.Sprintf("%s connected, but for a different problem: %q %s", show.Count(len(workers), "worker"), nearest.Name, difference)
}
