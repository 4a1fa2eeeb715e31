//go:build unix

package cluster_test

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/cluster"
	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/proctest"
	"github.com/fsmrun/fsmrun/problem"
)

const workers = 4

// timeBatches sends batches of that many points through a gate to worker processes with as many slots in all.
func timeBatches(b *testing.B, slots int, problemFile string) {
	server := newBroker(b, embedded())
	s := proctest.NewSimulator(b, "stream")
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
		gate.EvaluateAll(batch)
		if gate.Counts().Failures > 0 || gate.Closed() != nil {
			b.Fatal(gate.FirstFailure(), gate.Closed())
		}
	}
	evaluate() // while the programs start
	for b.Loop() {
		evaluate()
	}
	b.ReportMetric(float64(b.N*slots)/b.Elapsed().Seconds(), "evaluations/s")
}

// The sleeper is in Perl, because the runtimes of 64 Go programs that wake at once would keep two cores busy themselves.
func BenchmarkSlotsKeptBusy(b *testing.B) {
	const seconds = 0.2
	timeBatches(b, 64, fmt.Sprintf(`minimize = 'f'
n = 1
[program]
outputs = ['f']
input = 'stream'
command = ['perl', '-e', '$| = 1; select(undef, undef, undef, %v), print while <STDIN>']`, seconds))
	b.ReportMetric(100*float64(b.N)*seconds/b.Elapsed().Seconds(), "%busy")
}

func BenchmarkHighestRate(b *testing.B) { timeBatches(b, 256, "minimize = 'x1'\nn = 1") }
