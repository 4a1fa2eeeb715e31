package main

import (
	"errors"
	"flag"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var update = flag.Bool("update", false, "rewrite the expected output in testdata and the generated pages")

// commands are what the test binary can be run as. A test file may add its own in an init function.
var commands = map[string]func(){"fsmrun": main}

func TestMain(m *testing.M) { testscript.Main(m, commands) }

func TestScripts(t *testing.T) { testscript.Run(t, scriptParams("testdata/script")) }

func scriptParams(folder string) testscript.Params {
	return testscript.Params{
		Dir:           folder,
		UpdateScripts: *update,
		Cmds:          map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0") // or each command lingers for a second under the race detector
			env.Setenv("FSMRUN_PROGRESS", "0")        // or a busy machine would add lines to what a command prints
			return nil
		},
	}
}

// exits is "exits CODE COMMAND...": it runs the command and demands that exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	got := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		failure, ok := errors.AsType[*exec.ExitError](err)
		if !ok {
			ts.Check(err)
		}
		got = failure.ExitCode()
	}
	if got != want {
		ts.Fatalf("exit code %d, want %d", got, want)
	}
}
