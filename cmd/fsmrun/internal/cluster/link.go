package cluster

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	connectTime = 5 * time.Second
	requestTime = 5 * time.Second
	// pingInterval finds a server that has vanished without closing the connection.
	pingInterval = 10 * time.Second
)

// link is what a run and a worker share: a connection that mends itself, for one problem.
type link struct {
	conn    *nats.Conn
	js      jetstream.JetStream
	card    Card
	names   names
	address string
	secrets *strings.Replacer
	note    func(string)

	// life ends when the link is closed, or has trouble that waiting will not cure.
	life        context.Context
	end         context.CancelCauseFunc
	established atomic.Bool
}

func dial(ctx context.Context, access Access, card Card, role string, note func(string)) (*link, error) {
	servers, err := access.servers()
	if err != nil {
		return nil, err
	}
	options, err := access.options()
	if err != nil {
		return nil, err
	}
	l := &link{
		card: card, names: namesOf(card), note: note,
		address: address(servers), secrets: access.redactor(servers),
	}
	l.life, l.end = context.WithCancelCause(context.Background())
	if l.conn, err = nats.Connect(access.URL, append(options, l.options(role)...)...); err != nil {
		return nil, fmt.Errorf("cannot connect to NATS at %s: %s%s", l.address, l.words(err), adviceOn(err))
	}
	if err := l.checkJetStream(ctx); err != nil {
		l.close()
		return nil, err
	}
	l.established.Store(true)
	return l, nil
}

func (l *link) options(role string) []nats.Option {
	return []nats.Option{
		nats.Name("fsmrun " + role), nats.Timeout(connectTime), nats.PingInterval(pingInterval),
		nats.MaxReconnects(-1), nats.ReconnectWait(pace.pause()), nats.ReconnectJitter(pace.pause()/2, pace.pause()),
		nats.ReconnectBufSize(-1), // what is lost is sent again when it is due, not whenever the server returns
		nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(*nats.Conn, error) {
			if l.established.Load() {
				l.note("lost the NATS server at " + l.address + "; waiting for it, or for another of its cluster")
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) { l.note("the connection to NATS is back") }),
		nats.ClosedHandler(func(conn *nats.Conn) { l.fail(cmp.Or(conn.LastError(), nats.ErrConnectionClosed)) }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			if errors.Is(err, nats.ErrPermissionViolation) {
				l.fail(err)
			}
		}),
	}
}

func (l *link) checkJetStream(ctx context.Context) (err error) {
	ctx, cancel := l.bound(ctx)
	defer cancel()
	if l.js, err = jetstream.New(l.conn, jetstream.WithDefaultTimeout(requestTime)); err == nil {
		err = l.outlastElection(ctx, func() error {
			_, err := l.js.AccountInfo(ctx)
			return err
		})
	}
	switch {
	case err == nil:
		return nil
	case l.life.Err() != nil:
		return context.Cause(l.life)
	case errors.Is(err, jetstream.ErrJetStreamNotEnabled):
		return fmt.Errorf("the NATS server at %s has no JetStream; start it with nats-server -js, and check that its disk is not full", l.address)
	}
	return fmt.Errorf("cannot use JetStream at %s: %s%s", l.address, l.words(err), adviceOnStorage(err))
}

func adviceOn(err error) string {
	_, unverified := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case errors.Is(err, nats.ErrNoServers):
		return "; check the host and the port, and that nats-server -js runs there"
	case errors.Is(err, nats.ErrAuthorization):
		return "; give the right credentials in the URL, NATS_USER and NATS_PASSWORD, NATS_TOKEN, --nats-creds or --nats-nkey"
	case unverified:
		return "; give the certificate of its authority with --nats-ca"
	}
	return ""
}

// words is an error of the client library, fit for a message.
func (l *link) words(err error) string {
	return l.secrets.Replace(strings.TrimPrefix(err.Error(), "nats: "))
}

func (l *link) fail(cause error) {
	l.end(fmt.Errorf("the NATS server at %s refuses: %s%s", l.address, l.words(cause), adviceOnStorage(cause)))
}

// bound returns a context that also ends with the link.
func (l *link) bound(parent context.Context) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(parent)
	release := context.AfterFunc(l.life, func() { cancel(context.Cause(l.life)) })
	return ctx, func() {
		release()
		cancel(nil)
	}
}

// nobodyAt reports that the server knows of no listener. It is false when there is no telling.
func (l *link) nobodyAt(subject string) bool {
	_, err := l.conn.Request(subject, nil, pace.settle())
	return errors.Is(err, nats.ErrNoResponders)
}

func respond(request *nats.Msg) { _ = request.Respond(nil) } // the asker allows for silence

// stored returns the answer that a run's stream holds for a subject.
func stored(ctx context.Context, answers jetstream.Stream, subject string) (a answer, found bool, err error) {
	message, err := answers.GetLastMsgForSubject(ctx, subject)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return answer{}, false, nil
	}
	if err != nil {
		return answer{}, false, err
	}
	return answerIn(message.Header, message.Data), true, nil
}

func (l *link) close() {
	l.end(nats.ErrConnectionClosed)
	l.conn.Close()
}

// sleep reports whether the time passed before ctx ended.
func sleep(ctx context.Context, duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return true
	case <-ctx.Done():
		return false
	}
}
