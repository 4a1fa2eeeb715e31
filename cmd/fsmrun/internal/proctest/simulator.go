//go:build unix

package proctest

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The simulator only echoes its point, and leaves the arithmetic to the problem file.
const (
	simulatorProblem = `minimize = "(a - 1)^2 + 10*(b - a^2)^2 + (c + 2)^2"
start = [-1, 2, 0.5]
[program]
command = ["sh", "sim.sh"]
outputs = ["a", "b", "c"]
input = %q
`
	simulatorScript = `echo "simulator 1.0"
while read -r point; do
	echo "$point" >> calls
	[ -e hook ] && . ./hook
	echo "$point"
done
`
)

// Simulator is a folder with sim.toml and its program, which logs its calls and can be made to misbehave.
type Simulator struct {
	t   testing.TB
	Dir string
}

// NewSimulator makes one whose input is "stdin" or "stream".
func NewSimulator(t testing.TB, input string) *Simulator {
	s := &Simulator{t, t.TempDir()}
	WriteFile(t, s.Path("sim.toml"), fmt.Sprintf(simulatorProblem, input))
	WriteFile(t, s.Path("sim.sh"), simulatorScript)
	return s
}

// Path returns that of a file in the folder.
func (s *Simulator) Path(name string) string { return filepath.Join(s.Dir, name) }

// Start runs fsmrun in the folder. The arguments are split at spaces.
func (s *Simulator) Start(args ...string) *Process {
	s.t.Helper()
	return Start(s.t, s.Dir, strings.Fields(strings.Join(args, " "))...)
}

// Hook sets shell commands to run before each answer.
func (s *Simulator) Hook(commands string) {
	WriteFile(s.t, s.Path("hook.new"), commands+"\n")
	if err := os.Rename(s.Path("hook.new"), s.Path("hook")); err != nil {
		s.t.Fatal(err)
	}
}

// HoldFrom makes that call and all later ones wait for Release, with a child process. It also ends with the folder.
func (s *Simulator) HoldFrom(call int) {
	s.Hook(fmt.Sprintf(`if [ $(wc -l < calls) -ge %d ] && [ ! -e released ]; then
	(while [ ! -e released ] && [ -e sim.sh ]; do sleep 0.05; done) & echo $$ $! >> held; wait
fi`, call))
}

// AwaitHeld waits until that many calls are held, and returns the numbers of their processes.
func (s *Simulator) AwaitHeld(count int) []string {
	s.t.Helper()
	return AwaitLines(s.t, s.Path("held"), count)
}

// Release lets held calls go on.
func (s *Simulator) Release() { WriteFile(s.t, s.Path("released"), "") }

// Calls returns the points for which the program has been asked.
func (s *Simulator) Calls() []string { return Lines(s.t, s.Path("calls")) }

// Repeats returns how many calls were for a point that had been asked for before.
func (s *Simulator) Repeats() int {
	calls := s.Calls()
	distinct := map[string]bool{}
	for _, point := range calls {
		distinct[point] = true
	}
	return len(calls) - len(distinct)
}
