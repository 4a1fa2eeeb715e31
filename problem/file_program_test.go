package problem

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func programFile(objective, keys string) []byte {
	return []byte("minimize = '" + objective + "'\n[variables]\nweb = 1\n[program]\ncommand = 'sim'\n" + keys)
}

func TestAListOfOutputs(t *testing.T) {
	const objective = "mass + sag[2] + web*sum(i*sag[i] for i in 1..len(sag)) + tip[1]"
	p, err := Parse("p.toml", programFile(objective, `outputs = ["mass", "sag [ 3 ]", "tip[1]"]`))
	if err != nil {
		t.Fatal(err)
	}
	if want := []string{"mass", "sag[1]", "sag[2]", "sag[3]", "tip[1]"}; !slices.Equal(p.Program.Outputs, want) {
		t.Errorf("the outputs are %q", p.Program.Outputs)
	}
	p.Connect(func(_ context.Context, _, outputs []float64) error {
		copy(outputs, []float64{1000, 1, 2, 3, 0.5})
		return nil
	})
	y := []float64{0}
	if err := p.BlackBox.Evaluate(t.Context(), []float64{10}, y); err != nil || y[0] != 1142.5 {
		t.Errorf("got %v, %v", y, err)
	}
	again, err := Parse("p.toml", []byte(p.File()))
	if err != nil || again.Identity() != p.Identity() {
		t.Errorf("%v in:\n%s", err, p.File())
	}
	swapped, err := Parse("p.toml", programFile(objective, `outputs = ["mass", "tip[1]", "sag[3]"]`))
	if err != nil || swapped.Identity() == p.Identity() {
		t.Errorf("the order of the lists is no part of the identity: %v", err)
	}
}

func TestBadListsOfOutputs(t *testing.T) {
	for _, c := range []struct{ objective, outputs, want string }{
		{"sag", `"sag[3]"`, "sag is a list"},
		{"sag(1)", `"sag[3]"`, "square brackets"},
		{"sag[4]", `"sag[3]"`, "end at 3"},
		{"sag[1]", `"sag[0]"`, "needs its length"},
		{"sag[1]", `"sag[]"`, "needs its length"},
		{"sag[1]", `"sag[2][2]"`, "needs its length"},
		{"sag[1]", `"sag[99999999999999999999]"`, "the limit is 100000"},
		{"sag[1]", `"sag[1]", "sag[2]"`, "already in use"},
	} {
		_, err := Parse("p.toml", programFile(c.objective, "outputs = ["+c.outputs+"]"))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %s: got %v, want %q", c.objective, c.outputs, err, c.want)
		}
	}
}

const deckKeys = `outputs = ["cost"]
templates = { "deck.in" = "deck.tpl" }
copy = ["mesh"]
keep = "best"
read.cost = { file = "result.out", pattern = 'cost: (\S+)' }
`

// withTemplate parses a problem file beside a template deck.tpl.
func withTemplate(t *testing.T, file []byte, template string) *Problem {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "deck.tpl"), []byte(template), 0o600); err != nil {
		t.Fatal(err)
	}
	p, err := Parse(filepath.Join(dir, "p.toml"), file)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestTemplatesAndReadersInTheIdentity(t *testing.T) {
	file := string(programFile("cost", deckKeys))
	p := withTemplate(t, []byte(file), "w = {web}\n")
	for _, c := range []struct {
		file, template string
		same           bool
	}{
		{p.File(), "w = {web}\r\n", true},
		{strings.NewReplacer("best", "all", "web", "flange").Replace(file), "w = {flange}\n", true},
		{file, "w = 2*{web}\n", false},
		{file, "w = {web:.3f}\n", false},
		{strings.Replace(file, "deck.in", "other.in", 1), "w = {web}\n", false},
		{strings.Replace(file, "cost: ", "mass: ", 1), "w = {web}\n", false},
	} {
		if same := withTemplate(t, []byte(c.file), c.template).Identity() == p.Identity(); same != c.same {
			t.Errorf("the same identity: %v, for %q in\n%s", same, c.template, c.file)
		}
	}
}

func TestAFormatThatRoundsIsAllowedFor(t *testing.T) {
	file := strings.Replace(string(programFile("cost", deckKeys)), "web = 1", "web = { start = 2, lower = 1.00001, upper = 9.87659 }", 1)
	for template, want := range map[string]string{ // the step, and what becomes of 0, π and 10
		"{web:.4f}":           "0 1.0001 3.1416 9.8765",
		"{web:.2f} {web:.1f}": "0.01 1.01 3.14 9.87",
		"{web:.2e}":           "0 1.01 3.14 9.87",
		"{web:d}":             "1 2 3 9",
		"{web:.2f} {web}":     "0 1.00001 3.141592653589793 9.87659",
	} {
		p := withTemplate(t, []byte(file), template)
		if _, err := p.ReadTemplates(); err != nil {
			t.Fatal(err)
		}
		space, _, _ := p.Space()
		got := fmt.Sprint(space.Step[0])
		for _, x := range [][]float64{{0}, {math.Pi}, {10}} {
			space.Snap(x)
			got += fmt.Sprint(" ", x[0])
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", template, got, want)
		}
	}
}

func TestBadKeysOfFiles(t *testing.T) {
	for keys, want := range map[string]string{
		`templates = ["deck.tpl"]`:                        "pairs each file",
		`templates = { "../deck.in" = "t" }`:              "inside the folder",
		`read.cost = { file = "/tmp/result" }`:            "inside the folder",
		`read.cots = { file = "r" }`:                      `did you mean "cost"?`,
		`read.cost = "result.out"`:                        "say where the output is found",
		`read.cost = { pattern = '(?<=a)b' }`:             "not a regular expression",
		`read.cost = { pattern = 'a', json = 'b' }`:       "only one of",
		`read.cost = { json = '' }`:                       "json is empty",
		"templates = { r = 't' }\nread.cost.file = './r'": "written from a template",
		"copy = 'a'\nkeep = 'bset'":                       `did you mean "best"?`,
		"keep = 'all'":                                    "nothing to keep",
		"copy = 'a'\ninput = 'stream'":                    "a stream is one process",
	} {
		if _, err := Parse("p.toml", programFile("cost", "outputs = 'cost'\n"+keys)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}
