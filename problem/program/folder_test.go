//go:build unix

package program

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
)

// setup is a problem file with its program, in a folder of its own. Temporary files go to another.
type setup struct {
	t        *testing.T
	dir, tmp string
	problem  *problem.Problem
	running  io.Closer
	notes    []string
}

// prepare writes files, given as names and contents, and a problem of one variable w that minimises the output cost.
func prepare(t *testing.T, keys string, files ...string) *setup {
	t.Helper()
	s := &setup{t: t, dir: t.TempDir(), tmp: t.TempDir()}
	t.Setenv("TMPDIR", s.tmp)
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(s.dir, files[i])
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		writeExecutable(t, path, files[i+1])
	}
	var err error
	if s.problem, err = problem.Parse(filepath.Join(s.dir, "p.toml"), []byte("minimize = 'cost'\n[variables]\nw = 1\n[program]\n"+keys)); err != nil {
		t.Fatal(err)
	}
	return s
}

func (s *setup) connect() (err error) {
	s.running, err = Options{Note: func(text string) { s.notes = append(s.notes, text) }}.Connect(s.problem)
	return err
}

// measure returns the outputs at w as text, or else the failure.
func (s *setup) measure(w float64) string {
	if s.running == nil {
		if err := s.connect(); err != nil {
			s.t.Fatal(err)
		}
		s.t.Cleanup(s.close)
	}
	raw := make([]float64, len(s.problem.Program.Outputs))
	if err := s.problem.BlackBox.Split().Measure(s.t.Context(), []float64{w}, raw); err != nil {
		return err.Error()
	}
	return fmt.Sprint(raw)
}

func (s *setup) expect(w float64, parts ...string) {
	s.t.Helper()
	got := s.measure(w)
	for _, part := range parts {
		if !strings.Contains(got, part) {
			s.t.Errorf("at %v, %q is missing from:\n%s", w, part, got)
		}
	}
}

func (s *setup) close() {
	if err := s.running.Close(); err != nil {
		s.t.Error(err)
	}
}

// kept returns the contents of each deck.in that is left below a folder.
func kept(dir string) (decks []string) {
	paths, _ := filepath.Glob(filepath.Join(dir, "*", "*", "deck.in"))
	for _, path := range paths {
		decks = append(decks, fileLines(path)...)
	}
	return decks
}

const (
	solverKeys = `command = ["sh", "solve.sh"]
outputs = ["cost"]
templates = { "deck.in" = "deck.tpl" }
copy = ["."]
read.cost = { file = "result.out", pattern = 'cost: (\S+)' }
`
	solver = `read w < deck.in; case $w in -*) exit 0;; 13) echo "kost: 1" > result.out; exit 0;; esac; echo "cost: $w" > result.out`
)

func TestEveryKindOfReader(t *testing.T) {
	s := prepare(t, `command = ["./solve.sh"]
outputs = ["cost", "life", "sag[3]", "tip", "hz[2]", "mass", "steps", "peak"]
templates = { "in/deck.in" = "deck.tpl" }
copy = ["solve.sh", "mesh/", "*.lib"]
[program.read]
cost = { file = "result.out", pattern = '^cost\s*=\s*(\S+)$' }
life = { file = "summary.json", json = "fatigue.cycles[-1]" }
sag = { file = "out/curve.csv", column = "sag" }
tip = { file = "out/curve.csv", column = "sag" }
hz = { pattern = 'mode \d: (\S+)' }
steps = { file = "result.out" }
peak = { json = "peak" }
`, "deck.tpl", "{w}\n", "mesh/fine/nodes", "7\n", "steel.lib", "8\n", "solve.sh", `#!/bin/sh
read w < in/deck.in; read nodes < mesh/fine/nodes; read steel < steel.lib; [ "$PWD" = "$(pwd)" ] || exit 1
printf 'cost = 99\r\nsteps: 4\r\ncost = %s\r\n' $w > result.out
echo '{"fatigue": {"cycles": [0, '$nodes']}, "gap": NaN}' > summary.json
mkdir out; printf 'x;Sag (mm)\n0;0,5\n1;1,5\n2;2,25\n' > out/curve.csv
printf 'mode 1: 50\n{"peak": 6}\nmode 2: 120\nmass = %s kg\n' $steel`)
	s.expect(2.5, "[2.5 7 0.5 1.5 2.25 2.25 50 120 8 4 6]")
	s.close()
	if left, _ := os.ReadDir(s.tmp); len(left) > 0 || len(s.notes) > 0 {
		t.Errorf("left %v, noted %q", left, s.notes)
	}
}

func TestAStaleResultIsNeverRead(t *testing.T) {
	s := prepare(t, solverKeys, "deck.tpl", "{w}\n", "solve.sh", solver, "result.out", "cost: 777\n")
	s.expect(2, "[2]")
	s.expect(-1, "but wrote no file result.out", "folder:   "+filepath.Join(s.tmp, keptPrefix))
	s.expect(13, `cost was not found in result.out: nothing matches the pattern 'cost: (\S+)'`)
	if got := fileLines(filepath.Join(s.dir, "result.out")); len(got) != 1 || got[0] != "cost: 777" {
		t.Errorf("the user's own file is now %q", got)
	}
}

func TestWhichFoldersAreKept(t *testing.T) {
	for keep, want := range map[string]string{"failed": "[-1 -2 -3 -4 -5]", "none": "[]", "best": "[2]", "all": "[3 -1 2 4 -2 -3 -4 -5 -6]"} {
		s := prepare(t, solverKeys+"keep = '"+keep+"'", "deck.tpl", "{w}\n", "solve.sh", solver)
		for _, w := range []float64{3, -1, 2, 4, -2, -3, -4, -5, -6} {
			s.measure(w)
		}
		s.close()
		if got := fmt.Sprint(append(kept(s.tmp), kept(s.dir)...)); got != want || (len(s.notes) == 0) != (keep == "none") {
			t.Errorf("%s: kept %s, noted %q", keep, got, s.notes)
		}
	}
}

func TestEvaluationsAtOnceHaveTheirOwnFolders(t *testing.T) {
	s := prepare(t, solverKeys, "deck.tpl", "{w}\n", "solve.sh", solver)
	s.expect(0, "[0]")
	var running sync.WaitGroup
	for w := range 8 {
		running.Go(func() { s.expect(float64(w), fmt.Sprint([]int{w})) })
	}
	running.Wait()
}

func TestOnlyOurOwnFoldersAreRemoved(t *testing.T) {
	s := prepare(t, `command = ["sh", "-c", 'echo 0 > link/data; ln -s "$0" out; mkdir locked; touch locked/a; chmod 500 locked; echo 1', "DIR"]
outputs = ["cost"]
copy = ["link"]`, "real/data", "precious\n")
	s.problem.Program.Command[3] = filepath.Join(s.dir, "real")
	if err := os.Symlink("real", filepath.Join(s.dir, "link")); err != nil {
		t.Fatal(err)
	}
	s.expect(1, "[1]")
	s.close()
	if left, _ := os.ReadDir(s.tmp); len(left) > 0 || fmt.Sprint(fileLines(filepath.Join(s.dir, "real/data"))) != "[precious]" {
		t.Errorf("left %v, or changed the user's file", left)
	}
}

func TestMistakesInTheSetUpAreFoundBeforeTheRun(t *testing.T) {
	const keys = "command = ['sh', 'solve.sh']\noutputs = ['cost']\n"
	for more, want := range map[string]string{
		"templates = { 'deck.in' = 'absent.tpl' }": "there is no template",
		"templates = { 'deck.in' = 'loop' }":       "is not a file",
		"copy = ['slove.sh']":                      `did you mean "solve.sh"?`,
		"copy = ['loop']":                          "a link to a folder that holds it",
		"templates = { deck.in = 'deck.tpl' }":     `line 2: {W} is left as it stands`,
		"copy = ['deck.tpl']":                      `add copy = ["solve.sh"]`,
	} {
		s := prepare(t, keys+more, "solve.sh", "", "deck.tpl", "{w}\n{W}\n", "loop/a", "")
		if err := os.Symlink(".", filepath.Join(s.dir, "loop/again")); err != nil {
			t.Fatal(err)
		}
		err := s.connect()
		if got := fmt.Sprint(err, s.notes); !strings.Contains(got, want) {
			t.Errorf("%s: got %s", more, got)
		}
		if err == nil {
			s.close()
		}
	}
}

func TestAValueTooWideForItsColumnsFails(t *testing.T) {
	s := prepare(t, solverKeys, "deck.tpl", "{w:6.3f}\n", "solve.sh", solver)
	s.expect(12.5, "[12.5]")
	s.expect(125, "deck.in", "line 1: 125.000 does not fit in the 6 columns")
}

func TestAChangeInHowAProgramAnswersFails(t *testing.T) {
	s := prepare(t, `command = ["sh", "s"]
outputs = ["cost"]`, "s", `read w; case $w in 1) echo "delay: 900 ms";; 2) echo "delay: 1.1 s";; 3) echo "bad elements: 3";; 4) echo 4;; esac`)
	s.expect(1, "[900]")
	s.expect(2, "cost is in s, and until now it was in ms")
	s.expect(3, `from the label "bad elements", and until now it was read from the label "delay"`)
	s.expect(4, "[4]")
	if len(s.notes) != 1 || !strings.Contains(s.notes[0], `from the label "delay"`) {
		t.Errorf("the notes are %q", s.notes)
	}
}

func TestAStreamMayAnswerByName(t *testing.T) {
	const keys = "command = ['sh', 's']\noutputs = ['cost']\ninput = 'stream'\n"
	for script, more := range map[string]string{
		`echo '{"step": 1, "cost": 9}'; echo "cost = 9"; echo $w`: "",
		`echo '{"cost": '$w'}'`:                                   "",
		`printf '  1.0e+03 *\n\n  0.00%s\n\n' $w`:                 "",
		`echo 9; echo "cost is $w"`:                               `read.cost = { pattern = 'is (\S+)' }`,
	} {
		s := prepare(t, keys+more, "s", "while read w; do "+script+"; done")
		s.expect(1, "[1]")
		s.expect(2, "[2]")
	}
}
