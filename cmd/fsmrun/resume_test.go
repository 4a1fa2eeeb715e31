//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/proctest"
)

const (
	simulatorBudget = 50
	simulatorRun    = "run sim.toml --json --max-evals 50"
	withJournal     = "--journal sim.journal"
	// crashesInPlaces fails about one point in ten, always the same.
	crashesInPlaces = `case "$point" in *7) exit 1;; esac`
)

type runSummary struct {
	Status                string
	X                     []float64
	Evaluations, Failures int
}

func summarise(t *testing.T, output string) (result runSummary) {
	t.Helper()
	if err := json.Unmarshal([]byte(output), &result); err != nil {
		t.Fatalf("%v in %s", err, output)
	}
	return result
}

// recorded counts a journal's whole entries.
func recorded(t *testing.T, s *proctest.Simulator) int {
	return strings.Count(strings.Join(proctest.Lines(t, s.Path("sim.journal")), "\n"), `{"x":`)
}

func TestKilledAtEvaluation17Of50(t *testing.T) {
	t.Parallel()
	want := proctest.NewSimulator(t, "stdin").Start(simulatorRun).Wait(0)
	s := proctest.NewSimulator(t, "stdin")
	s.HoldFrom(17)
	run := s.Start(simulatorRun, withJournal)
	children := s.AwaitHeld(1)
	run.Kill()
	proctest.AwaitGone(t, children...)

	s.Release()
	resumed := s.Start(simulatorRun, withJournal)
	if got := resumed.Wait(0); got != want || s.Repeats() != 1 || len(s.Calls()) != summarise(t, want).Evaluations+1 {
		t.Errorf("after %d calls and %d repeats:\n%s\nwant\n%s", len(s.Calls()), s.Repeats(), got, want)
	}
	resumed.AwaitStderr("replayed 16 evaluations of the 16")
}

func TestKilledAtManyMoments(t *testing.T) {
	kills := 3
	if os.Getenv("FSMRUN_LONG") == "1" {
		kills = 25
	}
	for seed, c := range []struct {
		input, machine string
		jobs           int
	}{{"stream", "auto", 1}, {"stream", "auto", 4}, {"stdin", "nm", 3}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(uint64(seed), 0))
			command := fmt.Sprintf("%s -m %s --jobs %d", simulatorRun, c.machine, c.jobs)
			unbroken := proctest.NewSimulator(t, c.input)
			unbroken.Hook(crashesInPlaces)
			want := unbroken.Start(command).Wait(0)
			for range kills {
				s := proctest.NewSimulator(t, c.input)
				s.Hook(crashesInPlaces)
				run := s.Start(command, withJournal)
				proctest.AwaitLines(t, s.Path("calls"), random.IntN(len(unbroken.Calls())))
				time.Sleep(time.Duration(random.IntN(2000)) * time.Microsecond)
				run.Kill()
				kept := recorded(t, s)
				if got := s.Start(command, withJournal).Wait(0); got != want || s.Repeats() > c.jobs {
					t.Fatalf("killed with %d recorded; after %d repeats:\n%s\nwant\n%s", kept, s.Repeats(), got, want)
				}
			}
		})
	}
}

func TestSignalsEndTheRunWithoutAFailure(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		for _, input := range []string{"stdin", "stream"} {
			t.Run(fmt.Sprint(signal, " ", input), func(t *testing.T) {
				t.Parallel()
				s := proctest.NewSimulator(t, input)
				s.HoldFrom(6)
				run := s.Start(simulatorRun, withJournal, "--trace trace.jsonl")
				children := s.AwaitHeld(1)
				run.Signal(signal)
				result := summarise(t, run.Wait(130))
				if result.Status != "interrupted" || result.X == nil || result.Evaluations != 5 || result.Failures != 0 || recorded(t, s) != 5 {
					t.Errorf("got %+v with %d recorded", result, recorded(t, s))
				}
				if trace := proctest.Lines(t, s.Path("trace.jsonl")); !strings.Contains(trace[len(trace)-1], `"result"`) {
					t.Errorf("the trace ends with %s", trace[len(trace)-1])
				}
				proctest.AwaitGone(t, children...)
			})
		}
	}
}

func TestASignalToEveryProcessIsNoFailure(t *testing.T) {
	t.Parallel()
	s := proctest.NewSimulator(t, "stdin")
	s.Hook(`[ $(wc -l < calls) -lt 3 ] || kill $PPID $$`)
	if result := summarise(t, s.Start(simulatorRun, withJournal).Wait(130)); result.Failures != 0 || recorded(t, s) != 2 {
		t.Errorf("got %+v with %d recorded", result, recorded(t, s))
	}
}

func TestAKilledRunLeavesNoInputFiles(t *testing.T) {
	t.Parallel()
	s := proctest.NewSimulator(t, "stdin")
	run := proctest.Start(t, s.Dir, "run", "--start", "1", "--input", "file", "--", "sh", "-c", "echo $$ >> held; exec sleep 600")
	children := s.AwaitHeld(1)
	run.Kill()
	proctest.AwaitGone(t, children...)
	proctest.Await(t, "the folder of input files to go", func() bool {
		left, _ := filepath.Glob(s.Path("fsmrun-*"))
		return len(left) == 0
	})
}

func TestFourJobsWithRandomSleeps(t *testing.T) {
	t.Parallel()
	var runs []*proctest.Process
	var simulators []*proctest.Simulator
	for range 2 {
		s := proctest.NewSimulator(t, "stdin")
		s.Hook(`sleep 0.0$(($$ % 3))$(($$ % 7))`)
		runs = append(runs, s.Start(simulatorRun, "--jobs 4 --trace trace.jsonl"))
		simulators = append(simulators, s)
	}
	var outputs []string
	for i, s := range simulators {
		outputs = append(outputs, runs[i].Wait(0)+fmt.Sprint(proctest.Lines(t, s.Path("trace.jsonl"))))
		if len(s.Calls()) > simulatorBudget || s.Repeats() > 0 {
			t.Errorf("%d calls, %d of them repeats", len(s.Calls()), s.Repeats())
		}
	}
	if outputs[0] != outputs[1] {
		t.Error("the results or the traces differ")
	}
}

func TestAJournalInUseIsRefused(t *testing.T) {
	t.Parallel()
	s := proctest.NewSimulator(t, "stream")
	s.HoldFrom(3)
	first := s.Start(simulatorRun, withJournal)
	s.AwaitHeld(1)
	second := s.Start(simulatorRun, withJournal)
	second.Wait(2)
	second.AwaitStderr("sim.journal: the journal is in use by another run")
	s.Release()
	if result := summarise(t, first.Wait(0)); recorded(t, s) != result.Evaluations {
		t.Errorf("%d of %d evaluations are recorded", recorded(t, s), result.Evaluations)
	}
}
