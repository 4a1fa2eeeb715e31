package problem_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
)

const identityBeam = `name = "beam"
minimize = "cost + radius^2"
subject_to = ["stress <= 250"]
[variables]
radius = { start = 1, lower = 0.1 }
ribs = { start = 4, step = 1 }
[program]
command = ["python3", "sim.py", "{radius}", "{ribs}"]
outputs = ["cost", "stress"]
input = "args"
timeout = "30s"
`

func TestIdentityFollowsTheFunctionAlone(t *testing.T) {
	identity := func(folder, text string) string {
		p, err := problem.Parse(filepath.Join(folder, "beam.toml"), []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		return p.Identity()
	}
	original := identity(".", identityBeam)
	elsewhere := t.TempDir()
	if want := "1c9e3cac33f122b98bea5483b441a47b4b2bfe8da92bfd085f57d611f395199a"; original != want {
		t.Errorf("the identity is %s, so journals that hold %s no longer open", original, want)
	}
	for change, same := range map[[2]string]bool{
		{`name = "beam"`, "# mine\nname = 'girder'"}:        true,
		{"start = 1, lower = 0.1", "start = 2"}:             true,
		{"radius^2", "radius ** 2.0"}:                       true,
		{"radius", "r"}:                                     true,
		{"30s", "1h"}:                                       true,
		{"sim.py", "./sim.py"}:                              true,
		{"sim.py", filepath.ToSlash(elsewhere) + "/sim.py"}: true,

		{"250", "200"}:                                   false,
		{"sim.py", "other.py"}:                           false,
		{`"cost", "stress"`, `"stress", "cost"`}:         false,
		{`"cost", "stress"`, `"cost", "stress", "mass"`}: false,
		{`"{radius}", "{ribs}"`, `"{ribs}", "{radius}"`}: false,
		{`"{radius}", "{ribs}"`, `"{radius} {ribs}"`}:    false,
		{`"args"`, `"file"`}:                             false,
	} {
		if got := identity(elsewhere, strings.ReplaceAll(identityBeam, change[0], change[1])); (got == original) != same {
			t.Errorf("%s to %s: the same identity should be %v", change[0], change[1], same)
		}
	}
}

func TestRevisionIsThatOfTheScript(t *testing.T) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	program := &problem.Program{Dir: t.TempDir(), Command: []string{"/bin/sh", "-e", "sim.sh", self}}
	revise := func(text string) string {
		if err := os.WriteFile(filepath.Join(program.Dir, "sim.sh"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		file, hash := program.Revision()
		return file + " " + hash
	}
	if first := revise("echo 1\n"); !strings.HasPrefix(first, "sim.sh ") || revise("echo 1\r\n") != first || revise("echo 2\n") == first {
		t.Errorf("the revisions are %s and %s", first, revise("echo 2\n"))
	}
}
