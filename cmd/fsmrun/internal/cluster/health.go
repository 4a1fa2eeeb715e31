package cluster

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// The codes of JetStream's refusals that the client library does not name.
const (
	accountFull    jetstream.ErrorCode = 10002
	noLeader       jetstream.ErrorCode = 10008
	serverFull     jetstream.ErrorCode = 10023
	tooManyStreams jetstream.ErrorCode = 10027
	noStorage      jetstream.ErrorCode = 10047
	notClustered   jetstream.ErrorCode = 10074
	storeFailed    jetstream.ErrorCode = 10077
	streamOffline  jetstream.ErrorCode = 10118
)

// electionTime is how long a cluster may take to choose new leaders after it has lost a server.
const electionTime = 30 * time.Second

// codeOf is 0 for an error that is no refusal by JetStream.
func codeOf(err error) jetstream.ErrorCode {
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok {
		return refusal.ErrorCode
	}
	return 0
}

// isFull reports that the server has reached a limit that was set for it, or the end of its disk.
func isFull(err error) bool {
	return slices.Contains([]jetstream.ErrorCode{accountFull, serverFull, tooManyStreams, noStorage}, codeOf(err)) ||
		codeOf(err) != 0 && strings.Contains(err.Error(), "no space left")
}

func isQueuedAlready(err error) bool {
	return codeOf(err) == storeFailed && strings.Contains(err.Error(), "per subject")
}

// isElecting reports an error that a cluster gives while it lacks a leader or a majority.
func isElecting(err error) bool {
	return codeOf(err) == noLeader || codeOf(err) == streamOffline || errors.Is(err, context.DeadlineExceeded) || errors.Is(err, nats.ErrTimeout)
}

func adviceOnStorage(err error) string {
	switch {
	case isElecting(err):
		return "; check whether its disk is full. If it is part of a cluster, more than half of the servers must be up, and one that holds the streams"
	case isFull(err), codeOf(err) == storeFailed, errors.Is(err, jetstream.ErrJetStreamNotEnabled), errors.Is(err, nats.ErrNoResponders):
		return "; check whether its disk or its JetStream storage is full"
	}
	return ""
}

// outlastElection repeats a request for as long as a cluster may need to get over the loss of a server.
func (l *link) outlastElection(ctx context.Context, request func() error) error {
	for began := time.Now(); ; {
		err := request()
		if !isElecting(err) || l.conn.ConnectedClusterName() == "" || time.Since(began) > electionTime || !sleep(ctx, pace.pause()) {
			return err
		}
	}
}

// health follows whether JetStream takes a run's points, so that the run never waits in silence.
type health struct {
	mutex       sync.Mutex
	since       time.Time // of the trouble; zero if there is none
	connections uint64    // how often the connection had been regained by then
	noted       bool
}

// observe takes the outcome of a request. Trouble counts once it has lasted for a whole claim on one connection, since
// a server that is shutting down or starting refuses for a moment. A cluster may get its majority back, so the run then
// waits and says so. A server that keeps refusing will not recover by itself: on a full disk it turns JetStream off.
func (h *health) observe(l *link, err error) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	connections := l.conn.Stats().Reconnects
	switch {
	case err == nil && h.noted:
		l.note("JetStream works again")
		h.noted = false
		fallthrough
	case err == nil || !l.conn.IsConnected():
		h.since = time.Time{}
	case h.since.IsZero() || connections != h.connections:
		h.since = time.Now()
		h.connections = connections
	case time.Since(h.since) < time.Duration(pace):
	case h.isLasting(l, err):
		l.fail(err)
	case !h.noted:
		h.noted = true
		l.note("waiting for JetStream at " + l.address + ", which says: " + l.words(err) + adviceOnStorage(err))
	}
}

// isLasting reports trouble that waiting will not end. Silence is such if a lone server still answers a ping.
func (h *health) isLasting(l *link, err error) bool {
	if l.conn.ConnectedClusterName() != "" {
		return !isElecting(err) && time.Since(h.since) >= electionTime
	}
	return !isElecting(err) || l.conn.FlushTimeout(pace.settle()) == nil
}
