//go:build unix

package cluster_test

import (
	"context"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/proctest"
)

// threeServers starts a cluster on loopback, and returns its servers by name.
func threeServers(t *testing.T) map[string]*broker {
	var routes []string
	var ports []int
	for range 3 {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		routes = append(routes, "nats://"+listener.Addr().String())
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
		if err := listener.Close(); err != nil {
			t.Fatal(err)
		}
	}
	servers := map[string]*broker{}
	for i, port := range ports {
		name := fmt.Sprint("server", i)
		servers[name] = newBroker(t, embedded(func(o *server.Options) {
			o.ServerName = name
			o.Cluster = server.ClusterOpts{Name: "three", Host: "127.0.0.1", Port: port}
			o.Routes = server.RoutesFromStr(strings.Join(slices.Delete(slices.Clone(routes), i, i+1), ","))
		}))
	}
	return servers
}

// queueLeader returns the name of the server that leads the stream of points, once all the streams have three replicas.
func queueLeader(t *testing.T, b *broker) (leader string) {
	conn, err := nats.Connect(b.host())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	js, _ := jetstream.New(conn)
	for info := range js.ListStreams(t.Context()).Info() {
		if info.Config.Replicas != 3 {
			t.Fatalf("%s has %d replicas", info.Config.Name, info.Config.Replicas)
		}
		if info.Config.Retention == jetstream.WorkQueuePolicy {
			leader = info.Cluster.Leader
		}
	}
	return leader
}

// awaitPlacement waits until a new cluster knows all its servers, which it must in order to place three replicas.
func awaitPlacement(t *testing.T, b *broker) {
	conn, err := nats.Connect(b.host())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	js, _ := jetstream.New(conn)
	proctest.Await(t, "the cluster", func() bool {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		time.Sleep(100 * time.Millisecond)
		_, err := js.CreateStream(ctx, jetstream.StreamConfig{Name: "probe", Replicas: 3})
		return err == nil && js.DeleteStream(t.Context(), "probe") == nil
	})
}

func TestAClusterOutlivesTheServerThatLeadsItsStreams(t *testing.T) {
	if os.Getenv("FSMRUN_LONG") != "1" {
		t.Skip("elections take many seconds; set FSMRUN_LONG=1")
	}
	t.Parallel()
	servers := threeServers(t)
	s := &scene{proctest.NewSimulator(t, "stream"), t, servers["server0"], localResult(t)}
	awaitPlacement(t, s.broker)
	s.HoldFrom(inFirstBatch)
	s.worker("--jobs 3")
	first := s.run()
	s.AwaitHeld(jobs)
	leader := queueLeader(t, s.broker)
	servers[leader].stop()
	delete(servers, leader)
	for _, survivor := range servers {
		s.broker = survivor
	}
	second := s.run() // which begins during the elections
	s.Release()
	for _, run := range []*proctest.Process{first, second} {
		if got := run.Wait(0); got != s.want {
			t.Errorf("got\n%s\nwant\n%s", got, s.want)
		}
	}
	if s.Repeats() != 30 {
		t.Errorf("%d calls were repeats, but the second run accounts for only 30", s.Repeats())
	}
}

// A server whose disk is full turns JetStream off, and keeps its clients.
func TestAServerThatTurnsJetStreamOffStopsTheRun(t *testing.T) {
	t.Parallel()
	b := newBroker(t, embedded())
	s := &scene{Simulator: proctest.NewSimulator(t, "stream"), t: t, broker: b}
	s.HoldFrom(afterBatch)
	s.worker()
	run := s.run()
	s.AwaitHeld(1)
	if err := b.embedded.DisableJetStream(); err != nil {
		t.Fatal(err)
	}
	if got := run.Wait(1); !strings.Contains(got, `"feasible":true`) {
		t.Errorf("got %s", got)
	}
	run.AwaitStderr("check whether its disk")
}
