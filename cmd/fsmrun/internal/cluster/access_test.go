//go:build unix

package cluster_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/proctest"
)

const (
	secret   = "s3cr3t"
	shortRun = "run sim.toml -m nm --max-evals 5 --trace trace.jsonl"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func withPassword(o *server.Options) {
	o.Username = "ada"
	o.Password = secret
}

func withLeastPermissions(o *server.Options) {
	o.Users = []*server.User{{Username: "ada", Password: secret, Permissions: &server.Permissions{
		Publish:   &server.SubjectPermission{Allow: []string{"fsmrun.>", "$JS.API.>", "$JS.ACK.>", "_INBOX.>"}},
		Subscribe: &server.SubjectPermission{Allow: []string{"fsmrun.>", "_INBOX.>"}},
	}}}
}

// withTLS demands a client certificate. One self-signed certificate is authority, server and client.
func withTLS(t *testing.T, s *proctest.Simulator) func(*server.Options) {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))})
	private := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))})
	proctest.WriteFile(t, s.Path("cert.pem"), string(certificate))
	proctest.WriteFile(t, s.Path("key.pem"), string(private))
	authority := x509.NewCertPool()
	authority.AppendCertsFromPEM(certificate)
	return func(o *server.Options) {
		o.TLSVerify = true
		o.TLSTimeout = 30
		o.TLSConfig = &tls.Config{
			Certificates: []tls.Certificate{must(tls.X509KeyPair(certificate, private))},
			ClientAuth:   tls.RequireAndVerifyClientCert, ClientCAs: authority,
		}
	}
}

func withNKey(t *testing.T, s *proctest.Simulator) func(*server.Options) {
	user := must(nkeys.CreateUser())
	proctest.WriteFile(t, s.Path("user.nk"), string(must(user.Seed())))
	return func(o *server.Options) { o.Nkeys = []*server.NkeyUser{{Nkey: must(user.PublicKey())}} }
}

func withOperator(t *testing.T, s *proctest.Simulator) func(*server.Options) {
	operator := must(nkeys.CreateOperator())
	system := must(nkeys.CreateAccount())
	account := must(nkeys.CreateAccount())
	user := must(nkeys.CreateUser())
	resolver := &server.MemAccResolver{}
	for _, pair := range []nkeys.KeyPair{system, account} {
		claims := jwt.NewAccountClaims(must(pair.PublicKey()))
		if pair == account {
			claims.Limits.DiskStorage = jwt.NoLimit
		}
		if err := resolver.Store(claims.Subject, must(claims.Encode(operator))); err != nil {
			t.Fatal(err)
		}
	}
	token := must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account))
	proctest.WriteFile(t, s.Path("user.creds"), string(must(jwt.FormatUserConfig(token, must(user.Seed())))))
	return func(o *server.Options) {
		o.TrustedOperators = []*jwt.OperatorClaims{jwt.NewOperatorClaims(must(operator.PublicKey()))}
		o.SystemAccount = must(system.PublicKey())
		o.AccountResolver = resolver
	}
}

func TestCredentialsWorkAndStaySecret(t *testing.T) {
	keys := proctest.NewSimulator(t, "stream")
	for name, c := range map[string]struct {
		configure          func(*server.Options)
		environment, flags string
	}{
		"password in the URL": {withPassword, "", "--nats nats://ada:" + secret + "@HOST"},
		"password":            {withLeastPermissions, "NATS_USER=ada NATS_PASSWORD=" + secret, "--nats HOST"},
		"token":               {func(o *server.Options) { o.Authorization = secret }, "NATS_TOKEN=" + secret, "--nats HOST"},
		"NKey":                {withNKey(t, keys), "", "--nats HOST --nats-nkey " + keys.Path("user.nk")},
		"credentials file":    {withOperator(t, keys), "NATS_CREDS=" + keys.Path("user.creds"), "--nats HOST"},
		"TLS": {withTLS(t, keys), "NATS_CA=" + keys.Path("cert.pem"),
			"--nats tls://HOST --nats-cert " + keys.Path("cert.pem") + " --nats-key " + keys.Path("key.pem")},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := proctest.NewSimulator(t, "stream")
			s.Hook(`[ $(wc -l < calls) = 2 ] && echo "settings: $NATS_PASSWORD $NATS_TOKEN" >&2 && exit 1`)
			flags := strings.ReplaceAll(c.flags, "HOST", newBroker(t, embedded(c.configure)).host())
			worker := s.Start(c.environment, "worker sim.toml", flags)
			run := s.Start(c.environment, shortRun, journal, flags)
			written := fmt.Sprint(run.Wait(0), run.Stderr(), worker.Stderr(), proctest.Lines(t, s.Path("trace.jsonl")), proctest.Lines(t, s.Path("sim.journal")))
			if strings.Contains(written, secret) || !strings.Contains(written, "settings:") {
				t.Errorf("all that was written: %s", written)
			}
		})
	}
}

func TestServersThatCannotBeUsed(t *testing.T) {
	s := proctest.NewSimulator(t, "stream")
	plain := newBroker(t, embedded(func(o *server.Options) { o.JetStream = false })).host()
	locked := newBroker(t, embedded(withPassword)).host()
	encrypted := newBroker(t, embedded(withTLS(t, s))).host()
	restricted := newBroker(t, embedded(func(o *server.Options) {
		o.Users = []*server.User{{Username: "ada", Password: secret, Permissions: &server.Permissions{Publish: &server.SubjectPermission{Deny: []string{">"}}}}}
	})).host()
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	closed := listener.Addr().String()
	if err := listener.Close(); err != nil {
		t.Fatal(err)
	}
	for url, want := range map[string]string{
		"nats://ada:" + secret + "@" + closed:        "cannot connect to NATS at nats://" + closed + ": no servers available",
		plain:                                        "has no JetStream; start it with nats-server -js",
		"nats://ada:" + secret + "x@" + locked:       "Authorization Violation; give the right credentials",
		"nats://" + secret + "@" + locked:            "Authorization Violation",
		"nats://ada:" + secret + "@" + restricted:    "Permissions Violation",
		"tls://" + encrypted:                         "--nats-ca",
		"nats://ada:" + secret + "/@" + locked:       "the NATS URL is malformed",
		"nats://ada:" + secret + "%@" + locked:       "the NATS URL is malformed",
		"http://" + plain:                            "must begin with nats://",
		locked + " --nats-creds " + secret:           "the NATS credentials file cannot be read",
		locked + " --nats-cert " + s.Path("key.pem"): "must be given together",
	} {
		run := s.Start(shortRun, journal, "--nats", url)
		run.Wait(2)
		if !strings.Contains(run.Stderr(), want) || strings.Contains(run.Stderr(), secret) {
			t.Errorf("--nats %s: want %q", url, want)
		}
	}
	worker := s.Start("NATS_URL="+plain, "worker sim.toml")
	worker.Wait(2)
	worker.AwaitStderr("has no JetStream")
	if _, err := os.Stat(s.Path("sim.journal")); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a journal was begun: %v", err)
	}
}

func TestAWorkerTakesOnlyItsOwnProblem(t *testing.T) {
	t.Parallel()
	s := newScene(t, embedded(), localResult(t))
	other := proctest.NewSimulator(t, "stream")
	text := strings.Join(proctest.Lines(t, s.Path("sim.toml")), "\n")
	proctest.WriteFile(t, other.Path("sim.toml"), strings.Replace(text, `"sim.sh"`, `"sim.sh", "--fine"`, 1))
	other.Start("worker sim.toml", s.broker.flag()).AwaitStderr("serving")
	run := s.run()
	run.AwaitStderr(`1 worker connected, but for a different problem: "sim" has another command`)

	proctest.WriteFile(t, s.Path("respelt.toml"), "# mine\n"+strings.NewReplacer("10*", "11*", "-1, 2", "0, 0", "sim.sh", "./sim.sh").Replace(text))
	s.Start("worker respelt.toml", s.broker.flag())
	s.finish(0, run)
	if len(other.Calls()) > 0 {
		t.Errorf("the other program was asked for %v", other.Calls())
	}
}

func TestReleasesThatCannotWorkTogetherSaySo(t *testing.T) {
	t.Parallel()
	const rollCall = "fsmrun.v1.workers"
	s := newScene(t, embedded(), "")
	conn := must(nats.Connect(s.broker.host()))
	defer conn.Close()
	oldWorker := must(conn.Subscribe(rollCall, func(call *nats.Msg) {
		_ = call.Respond([]byte(`{"identity":"53db","name":"sim","variables":3,"outputs":1,"revision":""}`))
	}))
	run := s.run()
	run.AwaitStderr(`the worker for "sim" is of another release of fsmrun (protocol 1, not 2)`)
	run.Kill()
	if err := oldWorker.Unsubscribe(); err != nil {
		t.Fatal(err)
	}

	worker := s.worker()
	proctest.Await(t, "a reply that an old run would show", func() bool {
		reply, err := conn.Request(rollCall, nil, time.Second)
		return err == nil && strings.Contains(string(reply.Data), "on a newer release")
	})
	worker.AwaitStderr("a run of another release")
}

func TestAWorkerWhoseProgramCannotStartLeaves(t *testing.T) {
	t.Parallel()
	b := newBroker(t, embedded())
	broken := proctest.NewSimulator(t, "stdin")
	sound := proctest.NewSimulator(t, "stdin")
	proctest.WriteExecutable(t, broken.Path("sim"), "#!/no/such/sh\n")
	proctest.WriteExecutable(t, sound.Path("sim"), "#!/bin/sh\ncat\n")
	const problem = "--start 1 -- ./sim"
	run := sound.Start("run --json --max-evals 3", b.flag(), problem)
	broken.Start("worker", b.flag(), problem).Wait(2)
	sound.Start("worker", b.flag(), problem)
	if got := run.Wait(0); !strings.Contains(got, `"failures":0`) {
		t.Errorf("got %s", got)
	}
}

func TestAFullServerStopsTheRun(t *testing.T) {
	t.Parallel()
	b := newBroker(t, embedded(func(o *server.Options) {
		o.JetStreamMaxStore = 2000
		o.JetStreamMaxMemory = 2000
	}))
	s := proctest.NewSimulator(t, "stream")
	s.Start("worker sim.toml", b.flag())
	run := s.Start(solve, b.flag())
	if got := run.Wait(1); !strings.Contains(got, `"feasible":true`) {
		t.Errorf("got %s", got)
	}
	run.AwaitStderr("insufficient resources")
}
