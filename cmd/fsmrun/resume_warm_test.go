//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/proctest"
)

func TestAKilledWarmStartResumesExactly(t *testing.T) {
	kills := 2
	if os.Getenv("FSMRUN_LONG") == "1" {
		kills = 15
	}
	const earlierCalls = 20
	first := proctest.NewSimulator(t, "stream")
	first.Hook(crashesInPlaces)
	first.Start("run sim.toml --max-evals", fmt.Sprint(earlierCalls), withJournal).Wait(0)
	warm := func(t *testing.T) *proctest.Simulator {
		s := proctest.NewSimulator(t, "stream")
		s.Hook(crashesInPlaces)
		for _, name := range []string{"sim.journal", "calls"} {
			proctest.WriteFile(t, s.Path(name), strings.Join(proctest.Lines(t, first.Path(name)), "\n")+"\n")
		}
		return s
	}
	for _, jobs := range []int{1, 4} {
		t.Run(fmt.Sprint(jobs, " jobs"), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(uint64(jobs), 0))
			command := fmt.Sprintf("run sim.toml --json --max-evals 30 --seed 2 --jobs %d %s", jobs, withJournal)
			unbroken := warm(t)
			want := unbroken.Start(command).Wait(0)
			for range kills {
				s := warm(t)
				run := s.Start(command)
				proctest.AwaitLines(t, s.Path("calls"), earlierCalls+random.IntN(len(unbroken.Calls())-earlierCalls))
				run.Kill()
				if got := s.Start(command).Wait(0); got != want || s.Repeats() > jobs || !strings.Contains(got, `"reused":20`) {
					t.Fatalf("after %d repeats:\n%s\nwant\n%s", s.Repeats(), got, want)
				}
			}
		})
	}
}

// The sample is the journal of 60 evaluations by auto at ad28bdf, and the bound is the best value in it.
func TestAJournalOfTheFirstReleaseResumes(t *testing.T) {
	t.Parallel()
	s := proctest.NewSimulator(t, "stdin")
	if err := os.CopyFS(s.Dir, os.DirFS("testdata/release")); err != nil {
		t.Fatal(err)
	}
	sample := strings.Join(proctest.Lines(t, s.Path("beam.journal")), "\n")
	const command = "run beam.toml --json --max-evals 75 --journal beam.journal"
	output := s.Start(command).Wait(0)
	var result struct{ F float64 }
	if err := json.Unmarshal([]byte(output), &result); err != nil || result.F > 13.164925558624287 {
		t.Errorf("got %s, %v", output, err)
	}
	if again := s.Start(command).Wait(0); again != output || len(s.Calls()) > 15 || s.Repeats() > 0 {
		t.Errorf("after %d calls:\n%s\nwant\n%s", len(s.Calls()), again, output)
	}
	for _, call := range s.Calls() {
		if strings.Contains(sample, "["+strings.ReplaceAll(call, " ", ",")+"]") {
			t.Errorf("the point %s was paid for again", call)
		}
	}
	if grown := strings.Join(proctest.Lines(t, s.Path("beam.journal")), "\n"); !strings.HasPrefix(grown, sample) {
		t.Error("the old lines have changed")
	}
}
