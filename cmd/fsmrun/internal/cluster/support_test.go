//go:build unix

package cluster_test

import (
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/cli"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/cluster"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/proctest"
)

const (
	testClaim = 1400 * time.Millisecond
	solve     = "run sim.toml --json -m nm --max-evals 30 --jobs 3"
	jobs      = 3
	journal   = "--journal sim.journal"
)

func TestMain(m *testing.M) {
	if os.Args[0] != "fsmrun" {
		os.Exit(m.Run())
	}
	if os.Getenv("REAL_WAITS") == "" {
		cluster.SetClaim(testClaim)
	}
	os.Exit(cli.Main())
}

// broker is a NATS server on loopback, which can be restarted on the same port and storage.
type broker struct {
	t      testing.TB
	port   int
	store  string
	launch func(*broker) (stop func())
	stop   func()

	embedded *server.Server // nil for one that is a process of its own
}

func newBroker(t testing.TB, launch func(*broker) (stop func())) *broker {
	b := &broker{t: t, port: server.RANDOM_PORT, store: t.TempDir(), launch: launch}
	b.start()
	t.Cleanup(func() { b.stop() })
	return b
}

func (b *broker) start() { b.stop = b.launch(b) }

func (b *broker) host() string { return net.JoinHostPort("127.0.0.1", strconv.Itoa(b.port)) }

func (b *broker) flag() string { return "--nats nats://" + b.host() }

func embedded(configure ...func(*server.Options)) func(*broker) func() {
	return func(b *broker) func() {
		options := &server.Options{Host: "127.0.0.1", Port: b.port, JetStream: true, StoreDir: b.store, NoSigs: true, NoLog: true}
		for _, apply := range configure {
			apply(options)
		}
		s, err := server.NewServer(options)
		if err != nil {
			b.t.Fatal(err)
		}
		s.Start()
		if !s.ReadyForConnections(time.Minute) {
			b.t.Fatal("the server does not start")
		}
		b.port = s.Addr().(*net.TCPAddr).Port
		b.embedded = s
		return func() {
			s.Shutdown()
			s.WaitForShutdown()
		}
	}
}

// forgetDeliveries leaves the store of a stopped server as a crash can, since deliveries reach the disk late.
func (b *broker) forgetDeliveries() {
	consumers, _ := filepath.Glob(filepath.Join(b.store, "jetstream", "*", "streams", "*", "obs", "*"))
	if len(consumers) == 0 {
		b.t.Fatal("the store has no consumer")
	}
	for _, consumer := range consumers {
		if err := os.RemoveAll(filepath.Join(consumer, "o.dat")); err != nil {
			b.t.Fatal(err)
		}
	}
}

// streams returns the number of messages in each stream on the server.
func (b *broker) streams() map[string]int {
	conn, err := nats.Connect(b.host())
	if err != nil {
		b.t.Fatal(err)
	}
	defer conn.Close()
	js, err := jetstream.New(conn)
	if err != nil {
		b.t.Fatal(err)
	}
	found := map[string]int{}
	list := js.ListStreams(b.t.Context())
	for info := range list.Info() {
		found[info.Config.Name] = int(info.State.Msgs)
	}
	if list.Err() != nil {
		b.t.Fatal(list.Err())
	}
	return found
}

// scene is a server, a simulator, and the result of its local run.
type scene struct {
	*proctest.Simulator
	t      *testing.T
	broker *broker
	want   string
}

func localResult(t *testing.T) string { return proctest.NewSimulator(t, "stream").Start(solve).Wait(0) }

func newScene(t *testing.T, launch func(*broker) func(), want string) *scene {
	return &scene{proctest.NewSimulator(t, "stream"), t, newBroker(t, launch), want}
}

func (s *scene) worker(flags ...string) *proctest.Process {
	worker := s.Start("worker sim.toml", s.broker.flag(), strings.Join(flags, " "))
	worker.AwaitStderr("serving")
	return worker
}

func (s *scene) run(flags ...string) *proctest.Process {
	return s.Start(solve, s.broker.flag(), strings.Join(flags, " "))
}

// finish demands the local run's result of each run, that many repeated calls, and an empty server.
func (s *scene) finish(repeats int, runs ...*proctest.Process) {
	s.t.Helper()
	for _, run := range runs {
		if got := run.Wait(0); got != s.want {
			s.t.Errorf("got\n%s\nwant\n%s", got, s.want)
		}
	}
	if s.Repeats() != repeats {
		s.t.Errorf("%d calls were repeats, want %d", s.Repeats(), repeats)
	}
	if left := s.broker.streams(); len(left) > 0 {
		s.t.Errorf("left on the server: %v", left)
	}
}
