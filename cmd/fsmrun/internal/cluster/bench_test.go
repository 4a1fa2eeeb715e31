//go:build unix

package cluster_test

import (
	"bufio"
	"fmt"
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/cluster"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/proctest"
	"github.com/fsmrun/fsmrun/problem"
)

const (
	workers     = 4
	sleeper     = "sleeper"
	sleeperTime = 200 * time.Millisecond
)

// With this argument the test binary is a stream that takes its time.
func init() {
	if len(os.Args) == 2 && os.Args[1] == sleeper {
		for points := bufio.NewScanner(os.Stdin); points.Scan(); fmt.Println(points.Text()) {
			time.Sleep(sleeperTime)
		}
		os.Exit(0)
	}
}

// timeBatches sends batches of that many points through a gate to worker processes with as many slots in all.
func timeBatches(b *testing.B, slots int, problemFile string) {
	server, s := newBroker(b, embedded()), proctest.NewSimulator(b, "stream")
	proctest.WriteFile(b, s.Path("sim.toml"), problemFile)
	for range workers {
		s.Start("REAL_WAITS=1 worker sim.toml --jobs", strconv.Itoa(slots/workers), server.flag()).AwaitStderr("serving")
	}
	p := must(problem.Load(s.Path("sim.toml")))
	run := must(cluster.Dial(b.Context(), cluster.Access{URL: server.host()}, must(cluster.CardOf(p)), func(string) {}))
	defer run.Close(false)
	if err := run.Begin(b.Context(), "", false); err != nil {
		b.Fatal(err)
	}
	p.BlackBox.Evaluate = run.Evaluate
	gate := must(problem.NewGate(p, problem.Rules{Jobs: slots}))
	batch := make([]*problem.Point, slots)
	evaluate := func() {
		for i := range batch {
			batch[i] = &problem.Point{X: []float64{float64(gate.Counts().Evaluations + i)}}
		}
		if gate.EvaluateAll(batch); gate.Counts().Failures > 0 || gate.Closed() != nil {
			b.Fatal(gate.FirstFailure(), gate.Closed())
		}
	}
	evaluate() // while the programs start
	for b.Loop() {
		evaluate()
	}
	b.ReportMetric(float64(b.N*slots)/b.Elapsed().Seconds(), "evaluations/s")
}

func BenchmarkSlotsKeptBusy(b *testing.B) {
	timeBatches(b, 64, "minimize = 'f'\nn = 1\n[program]\noutputs = ['f']\ninput = 'stream'\ncommand = ['"+must(os.Executable())+"', '"+sleeper+"']")
	b.ReportMetric(100*float64(b.N)*sleeperTime.Seconds()/b.Elapsed().Seconds(), "%busy")
}

func BenchmarkHighestRate(b *testing.B) { timeBatches(b, 256, "minimize = 'x1'\nn = 1") }
