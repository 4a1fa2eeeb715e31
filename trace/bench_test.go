package trace_test

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/looplab/fsm"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/trace"
)

func createFile(t testing.TB) *os.File {
	file := must(os.Create(filepath.Join(t.TempDir(), "run.jsonl")))
	t.Cleanup(func() {
		if err := file.Close(); err != nil {
			t.Error(err)
		}
	})
	return file
}

// BenchmarkTransition compares a traced transition with its parts. The lines have eight fields and ten floats.
func BenchmarkTransition(b *testing.B) {
	var event, line float64
	each := func(b *testing.B, count int) float64 { return float64(b.Elapsed().Nanoseconds()) / float64(count) }
	compare := func(b *testing.B, count int) {
		b.ReportMetric(each(b, count), "ns/op")
		if event > 0 && line > 0 {
			b.ReportMetric(each(b, count)/(event+line), "x-event+line")
		}
	}
	b.Run("looplab-event", func(b *testing.B) {
		machine := fsm.NewFSM("ebb", fsm.Events{{Name: "no", Src: []string{"ebb"}, Dst: "flow"}, {Name: "no", Src: []string{"flow"}, Dst: "ebb"}}, nil)
		for b.Loop() {
			if err := machine.Event(context.Background(), "no"); err != nil {
				b.Fatal(err)
			}
		}
		event = each(b, b.N)
	})
	b.Run("zap-line", func(b *testing.B) {
		out := zapcore.AddSync(bufio.NewWriterSize(createFile(b), 64<<10))
		logger := zap.New(zapcore.NewCore(zapcore.NewJSONEncoder(zapcore.EncoderConfig{MessageKey: "kind"}), out, zapcore.InfoLevel))
		data := newDrift(0)
		for seq := 1; b.Loop(); seq++ {
			data.move()
			logger.Info("transition", zap.Int("seq", seq), zap.String("machine", "drift"), zap.String("from", "ebb"), zap.String("event", "no"),
				zap.String("to", "flow"), zap.Int("evaluations", 0), zap.Float64s("x", data.vars[0].List))
		}
		line = each(b, b.N)
	})
	b.Run("traced", func(b *testing.B) {
		if err := traceDrift(createFile(b), b.N); err != nil {
			b.Fatal(err)
		}
		compare(b, b.N)
	})
	// Here a transition has 17 numbers, and the time includes its share of the evaluation lines.
	b.Run("traced-nm", func(b *testing.B) {
		file := createFile(b)
		made := 0
		for made < b.N {
			made += must(machines.Solve(context.Background(), rosenbrock(), machines.Use("nm"), machines.Record(trace.NewWriter(file)))).Transitions
		}
		compare(b, made)
	})
}

func rosenbrock() *problem.Problem {
	return &problem.Problem{Start: []float64{-1.2, 1}, Objective: func(x []float64) (float64, error) {
		return 100*(x[1]-x[0]*x[0])*(x[1]-x[0]*x[0]) + (1-x[0])*(1-x[0]), nil
	}}
}

func heapInUse() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func BenchmarkMillionTransitions(b *testing.B) {
	const million = 1_000_000
	file := createFile(b)
	if err := traceDrift(file, million); err != nil {
		b.Fatal(err)
	}
	before := heapInUse()
	log := must(trace.Open(file.Name()))
	defer func() { must(0, log.Close()) }()
	indexSize := heapInUse() - before
	b.Run("open", func(b *testing.B) {
		b.SetBytes(must(file.Stat()).Size())
		for b.Loop() {
			must(0, must(trace.Open(file.Name())).Close())
		}
		b.ReportMetric(float64(indexSize)/1e6, "MB-kept")
	})
	b.Run("back", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			must(must(log.At(million - i%million)).Vars())
		}
	})
}

func TestAWriterKeepsNothing(t *testing.T) {
	writer := trace.NewWriter(io.Discard)
	x := []float64{0.1, 0.2}
	before := heapInUse()
	var err error
	for range 100_000 {
		err = errors.Join(err, writer.Evaluation(x, 1, 0, nil))
	}
	if grown := heapInUse() - before; errors.Join(err, writer.Flush()) != nil || grown > 1<<20 {
		t.Errorf("the heap grew by %d bytes (%v)", grown, err)
	}
}

func TestTheIndexIsUnderAHundredthOfTheTrace(t *testing.T) {
	file := createFile(t)
	if err := traceDrift(file, 50_000); err != nil {
		t.Fatal(err)
	}
	const buffers = 256 << 10
	before := heapInUse()
	log := must(trace.Open(file.Name()))
	if kept, size := heapInUse()-before, must(file.Stat()).Size(); log.Close() != nil || kept > buffers+size/100 {
		t.Errorf("%d bytes are kept of %d", kept, size)
	}
}
