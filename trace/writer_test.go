package trace_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/trace"
)

func TestEveryLineIsJSONAndNoneIsDropped(t *testing.T) {
	var file bytes.Buffer
	result := solve(t, trace.NewWriter(&file), 300)
	kinds := map[string]int{}
	for line := range strings.Lines(file.String()) {
		var fields struct{ Kind string }
		if err := json.Unmarshal([]byte(line), &fields); err != nil {
			t.Fatalf("%v: %s", err, line)
		}
		kinds[fields.Kind]++
	}
	if kinds["run"] != 1 || kinds["result"] != 1 || kinds["transition"] != result.Transitions || kinds["evaluation"] != result.Evaluations {
		t.Errorf("lines %v for %d transitions and %d evaluations", kinds, result.Transitions, result.Evaluations)
	}
	if traceOf(t, 300) != file.String() {
		t.Error("the same run gave other bytes")
	}
}

func TestNumbersAreShortAndExact(t *testing.T) {
	var file bytes.Buffer
	writer := trace.NewWriter(&file)
	err := errors.Join(writer.Evaluation([]float64{1e300, 0.1, math.Inf(-1)}, math.NaN(), math.Inf(1), errors.New(`a "b"`)), writer.Flush())
	want := `{"kind":"evaluation","x":[1e+300,0.1,"-Inf"],"f":"NaN","violation":"+Inf","error":"a \"b\""}` + "\n"
	if err != nil || file.String() != want {
		t.Errorf("got %s, %v", &file, err)
	}
}

var errDiskFull = errors.New("disk full")

type smallDisk struct{ room int }

func (d *smallDisk) Write(data []byte) (int, error) {
	d.room -= len(data)
	if d.room < 0 {
		return 0, errDiskFull
	}
	return len(data), nil
}

func TestAFailedWriteIsAnError(t *testing.T) {
	size := len(traceOf(t, 300))
	for _, room := range []int{0, size / 2, size - 1} {
		_, err := machines.Solve(context.Background(), lens(),
			machines.Use("penbar"), machines.MaxEvaluations(300), machines.Record(trace.NewWriter(&smallDisk{room})))
		if !errors.Is(err, errDiskFull) {
			t.Errorf("with room for %d of %d bytes: %v", room, size, err)
		}
	}
}

type lineChannel chan string

func (c lineChannel) Write(data []byte) (int, error) {
	c <- string(data)
	return len(data), nil
}

func TestASlowRunsTraceIsCurrent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		written := make(lineChannel, 1)
		writer := trace.NewWriter(written)
		for range 3 {
			began := time.Now()
			if err := writer.Evaluation([]float64{1}, 2, 0, nil); err != nil {
				t.Fatal(err)
			}
			if line := <-written; !strings.HasSuffix(line, "}\n") || time.Since(began) > 100*time.Millisecond {
				t.Errorf("after %v on the test's own clock: %q", time.Since(began), line)
			}
		}
	})
}

func TestAFailedTimedFlushIsReportedByTheNextLine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		writer := trace.NewWriter(&smallDisk{})
		first := writer.Evaluation(nil, 1, 0, nil)
		time.Sleep(time.Second)
		if second := writer.Evaluation(nil, 1, 0, nil); first != nil || !errors.Is(second, errDiskFull) {
			t.Errorf("got %v, then %v", first, second)
		}
	})
}

func TestTheConsoleShowsTextAsText(t *testing.T) {
	var screen bytes.Buffer
	solve(t, trace.NewConsole(&screen), 10)
	for _, want := range []string{"run penbar on lente", " penbar/nm init --done--> ", `failed: off the\nmap`, "\nmax_evaluations: "} {
		if !strings.Contains(screen.String(), want) {
			t.Errorf("no %q in\n%s", want, &screen)
		}
	}
}

func TestRunRecordsHowAPlainMachineEnded(t *testing.T) {
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	for status, c := range map[string]struct {
		ctx  context.Context
		data *kettle
	}{
		"finished":    {context.Background(), &kettle{}},
		"interrupted": {cancelled, &kettle{}},
		"failed":      {context.Background(), nil},
	} {
		var file bytes.Buffer
		err := trace.NewWriter(&file).Run(c.ctx, kettleMachine.Declaration(), engine.Start(kettleMachine.With(c.data)))
		if result, _ := must(read(file.String())).Result(); result.Get("status").Text != status || (err == nil) != (status == "finished") {
			t.Errorf("want %s, got %v and %v", status, result, err)
		}
	}
}

func TestRunRefusesWhatItCouldNotReadBack(t *testing.T) {
	stepped := engine.Start(kettleMachine.With(&kettle{}))
	if err := stepped.Step(context.Background()); err != nil {
		t.Fatal(err)
	}
	for name, run := range map[string]*engine.Run{"stepped": stepped, "other": engine.Start(driftMachine.With(newDrift(1)))} {
		if trace.NewWriter(io.Discard).Run(context.Background(), kettleMachine.Declaration(), run) == nil {
			t.Errorf("the %s run was accepted", name)
		}
	}
}

func TestBrief(t *testing.T) {
	for want, v := range map[string]engine.Var{
		"0.333333":                       engine.Number("", 1.0/3),
		"12345678":                       engine.Count("", 12345678),
		"+Inf":                           engine.Number("", math.Inf(1)),
		"none":                           engine.Null(""),
		"[0, 0, 0, 0, 0, 0, ... 3 more]": engine.List("", make([]float64, 9)),
		"{on: true, rows: [[1], [2]]}":   engine.Group("", engine.Flag("on", true), engine.Table("rows", [][]float64{{1}, {2}})),
	} {
		if got := trace.Brief(v); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
