package problem_test

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/fsmrun/fsmrun/problem"
)

func withVariable(variable string) []byte {
	return []byte("minimize = 'a + b'\nlower = -1\n[variables]\nb = 0\na = " + variable)
}

func TestDomainsGiveStartsAndBounds(t *testing.T) {
	for variable, want := range map[string][]float64{ // the start, and the bounds
		"{ lower = 1e-6, upper = 1, scale = 'log' }":            {0.001, 1e-6, 1},
		"{ lower = 1, upper = 400, step = 1, Scale = 'LOG' }":   {20, 1, 400},
		"{ values = [12, -4, 6.5, 8, 8] }":                      {6.5, -4, 12},
		"{ values = [12, 4, 6.5, 8], start = 7.5, upper = 10 }": {8, 4, 8},
		"{ choices = ['p', 'q', 304] }":                         {1, 1, 3},
		"{ choices = ['p', 'q', 304], start = 304 }":            {3, 1, 3},
		"{ choices = ['p', 'q'], start = 'Q' }":                 {2, 1, 2},
	} {
		p, err := problem.Parse("p.toml", withVariable(variable))
		if err != nil {
			t.Fatal(err)
		}
		space, _, _ := p.Space()
		if got := []float64{space.Start[1], space.Lower[1], space.Upper[1]}; !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", variable, got, want)
		}
		again, err := problem.Parse("p.toml", []byte(p.File()))
		if err != nil {
			t.Fatalf("%v in\n%s", err, p.File())
		}
		if same, _, _ := again.Space(); !reflect.DeepEqual(same, space) {
			t.Errorf("%s is written as\n%s", variable, p.File())
		}
	}
}

func TestBadDomainsAreRefusedWithTheirPlace(t *testing.T) {
	for variable, want := range map[string]string{
		"{ lower = 0, upper = 1, scale = 'log' }": "bounds must be above 0",
		"{ lower = 1, scale = 'sqrt' }":           `scale must be "log" or "linear"`,
		"{ lower = 1, log = true }":               `write scale = "log"`,
		"{ values = [] }":                         "values needs from 1",
		"{ values = ['steel'] }":                  "for labels, write choices",
		"{ values = [1, inf] }":                   "finite",
		"{ values = [1, 2], step = 1 }":           "values or a step",
		"{ values = [1, 2], lower = 3 }":          "none of its values",
		"{ values = [1], choices = ['p'] }":       "not both",
		"{ choices = ['p', 'p'] }":                "given twice",
		"{ choices = ['p', ''] }":                 "one line of text",
		`{ choices = ["p\nq"] }`:                  "one line of text",
		"{ choices = ['p'], start = 'z' }":        "not among the choices",
		"{ choices = ['p', 'q'], scale = 'log' }": "no order",
	} {
		if _, err := problem.Parse("p.toml", withVariable(variable)); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "p.toml:5:") {
			t.Errorf("%s: got %v, want %q", variable, err, want)
		}
	}
}

const fitToFile = "minimize = 'sum((x1 - sag[i])^2 for i in 1..len(sag))'\n[data]\nsag = { file = 'test.csv', column = 'sag' }"

func loadWithTable(t *testing.T, table string) (*problem.Problem, error) {
	t.Helper()
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "test.csv"), []byte(table), 0o600); err != nil {
		t.Fatal(err)
	}
	return problem.Parse(filepath.Join(folder, "p.toml"), []byte(fitToFile))
}

func TestDataFilesAsPeopleSaveThem(t *testing.T) {
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune("t\tsag\r\n1\t1.5\r\n2\t-2\r\n")) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, table := range []string{
		"sag\n1.5\n-2", "\ufeffsag,t\r\n1.5,1\r\n-2,2\r\n\r\n", "Test 7;\n\nt;SAG [mm]\n1;1,5\n;\n2;-2\n3;\n", "\"t\",\"sag\"\r\"1\",\" 1.5\"\r2,−2", string(wide),
	} {
		p, err := loadWithTable(t, table)
		if err != nil || !strings.Contains(p.File(), "sag = [1.5, -2]") {
			t.Errorf("%q: %v", table, err)
		}
	}
}

func TestBadDataFilesAreRefusedWithTheirPlace(t *testing.T) {
	for table, want := range map[string]string{
		"t,sag\n1,1\n2,\n3,3": "row 3",
		"t,sag\n1,1\n2,oops":  "row 3",
		"t,sag\n":             "no numbers",
		"t,load\n1,2":         "sag",
		"":                    "test.csv",
	} {
		if _, err := loadWithTable(t, table); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "p.toml:3:") {
			t.Errorf("%q: got %v, want %q", table, err, want)
		}
	}
	if _, err := problem.ParseSelfContained("p.toml", []byte(fitToFile)); err == nil || !strings.Contains(err.Error(), "cannot be read from a file here") {
		t.Errorf("got %v", err)
	}
}
