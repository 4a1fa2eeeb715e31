//go:build unix

package main

import (
	"strings"
	"syscall"
	"testing"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/proctest"
)

// The program itself sends the second signal, when it is told to stop. So the run has surely seen the first.
func TestARepeatedSignalStillGivesTheResult(t *testing.T) {
	t.Parallel()
	s := proctest.NewSimulator(t, "stdin")
	s.Hook(`[ $(wc -l < calls) -lt 3 ] || { trap 'kill $PPID; exit 1' TERM; sleep 600 & echo $$ >> held; wait; }`)
	run := s.Start("run sim.toml --json")
	s.AwaitHeld(1)
	run.Signal(syscall.SIGTERM)
	if result := run.Wait(130); !strings.Contains(result, `"status":"interrupted"`) {
		t.Errorf("got %s", result)
	}
}

func TestALongRunWritesItsProgress(t *testing.T) {
	t.Parallel()
	s := proctest.NewSimulator(t, "stdin")
	s.HoldFrom(2)
	run := s.Start("FSMRUN_PROGRESS=20ms run sim.toml")
	run.AwaitStderr("s: 1 evaluation, best 20.25\n")
}
