package problem_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/fsmrun/fsmrun/problem"
)

func mustParse(t testing.TB, text string) *problem.Problem {
	t.Helper()
	p, err := problem.Parse("p.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func mustLoad(t *testing.T, path string) *problem.Problem {
	t.Helper()
	p, err := problem.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func wantSame[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestFileOfVersion1(t *testing.T) {
	p := mustLoad(t, "testdata/version1.toml")
	wantSame(t, "titles", []string{p.Name, p.About, p.Source}, []string{"sample", "A weighted fit", "Made up for the tests"})
	wantSame(t, "variables", [][]float64{p.Start, p.Lower, p.Upper, p.Step}, [][]float64{{3, 2, 1}, {0, 0, 0}, {10, math.Inf(1), 10}, {0, 0.5, 1}})
	wantSame(t, "outputs", outputsAt(t, p, 4, 2, 1), []float64{29.5, -2, -3, -2, -1, 1})
	wantSame(t, "linear", p.BlackBox.Derivatives.Linear, []bool{false, true, true, true, true, true})
	wantSame(t, "best", p.Best, &problem.Best{F: 19, X: []float64{3, 2, 1}})
	wantSame(t, "identity", p.Identity(), "8daa8a69017df632dca4a0489e5c4087c145aa51e6d492e4732dfa57ab3a4b50")
}

func TestFileWithSystem(t *testing.T) {
	p := mustLoad(t, "testdata/version1-system.toml")
	wantSame(t, "name", p.Name, "version1-system")
	wantSame(t, "outputs", outputsAt(t, p, 2, 1), []float64{18, 3, -3})
	wantSame(t, "roots", p.Best.Roots, [][]float64{{1, 2}, {-1, 2}})
}

func TestFileWithProgram(t *testing.T) {
	p := mustLoad(t, "testdata/version1-program.toml")
	wantSame(t, "program", p.Program, &problem.Program{
		Command: []string{"python3", "sim.py", "{radius}", "{ribs}"}, Outputs: []string{"stiffness", "stress"},
		Input: "args", Timeout: 30 * time.Second, Dir: "testdata",
	})
	wantSame(t, "start", p.Start, []float64{2, 7})
	if err := p.BlackBox.Evaluate(t.Context(), p.Start, make([]float64, 2)); !problem.IsAbort(err) {
		t.Errorf("before Connect, an evaluation gives %v", err)
	}
	p.Connect(func(_ context.Context, x, outputs []float64) error {
		outputs[0] = 10 * x[1]
		outputs[1] = 300
		return nil
	})
	wantSame(t, "outputs", outputsAt(t, p, 2, 7), []float64{35, 50})
	if !p.Maximize || !p.BlackBox.Costly || p.BlackBox.Derivatives != nil {
		t.Errorf("maximize is %v, the box %+v", p.Maximize, p.BlackBox)
	}
	wantSame(t, "written out and read again", mustParse(t, p.File()).File(), p.File())
}

func TestFileInAnyEncoding(t *testing.T) {
	clean, err := os.ReadFile("testdata/version1-program.toml")
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			saved, _ := e.NewEncoder().String(strings.ReplaceAll(string(clean), "\n", lineEnd))
			wantSame(t, fmt.Sprintf("%v with %q", e, lineEnd), mustParse(t, saved).File(), mustParse(t, string(clean)).File())
		}
	}
}

var typedFiles = []struct{ typed, clean string }{
	{"MINIMISE = 'x1'\nStart = ['1.5']\nSubject-To = 'x1 > 0'", "minimize = 'x1'\nstart = [1.5]\nsubject_to = ['x1 > 0']"},
	{"Maximise = 'x1'\nN = '2'\nlower = '-Inf'", "maximize = 'x1'\nn = 2\nlower = [-inf, -inf]"},
	{"minimize\u00a0=\u00a0“x1”\nstart = [.5, 5., −1, 007, 1_000, 0x10, '1/4']", "minimize = 'x1'\nstart = [0.5, 5, -1, 7, 1000, 16, 0.25]"},
	{"```toml\nabout = 'é \xe9'\nminimize = 'x1'\n```", "about = 'é é'\nminimize = 'x1'"},
	{"minimize = 'x1 + x[3]'", "minimize = 'x1 + x[3]'\nn = 3"},
	{"minimize = 'α*é'\n[Variables]\nα = 1\n[Variables.e\u0301]\nLOWER = 2", "minimize = 'α*é'\n[variables]\n'α' = {start = 1}\n'é' = {start = 2, lower = 2}"},
	{"minimize = 'f'\nn = 1\n[program]\ncommand = 'a b'\noutputs = 'f'\ntimeout = 90\ninput = 'FILE'",
		"minimize = 'f'\nn = 1\nprogram = {command = ['a', 'b'], outputs = ['f'], timeout = '1 min 30 s', input = 'file'}"},
}

func TestFileAsPeopleTypeIt(t *testing.T) {
	for _, c := range typedFiles {
		wantSame(t, c.typed, mustParse(t, c.typed).File(), mustParse(t, c.clean).File())
	}
}

var faultyFiles = []struct{ text, want string }{
	{"", "p.toml: the file states no problem"},
	{"minimze = 'x1'", `1:1: unknown key "minimze"; did you mean "minimize"?`},
	{"minimize = 'x1'\nconstraints = []", `2:1: unknown key "constraints"; did you mean "subject_to"?`},
	{"minimize = 'x1'\nMinimise = 'x1'", "2:1: minimize is given twice"},
	{"min = 'x1'", `1:1: unknown key "min"; did you mean "minimize"?`},
	{"minimize = 'x'\n[variables]\nx = {min = 1}", `3:6: unknown key "min"; did you mean "lower"?`},
	{"minimize = 'x'\n[variables]\nx = {integer = true}", `3:6: unknown key "integer"; step = 1 makes an integer`},
	{"minimize = 'x1'\nMax-Evals = 5", `2:1: unknown key "Max-Evals"; give the flag --max-evals`},
	{"minimize = 'x1 + x2'\nupper = [1,000]", "2:11: the comma seems to be inside a number"},
	{"minimize = 'x1'\n[data]\nc = [2,0,0.5, 0,05]", "3:16: the comma seems to be inside a number"},
	{"n = 1\nn = 2", `2:1: "n" is given twice`},
	{"minimize = 'x1'\nequations = 'x1 = 0'", "2:1: give equations to solve or"},
	{"minimize = x1^2", "1:12: expected a number, a [list] or \"text in quotes\""},
	{"minimize = \"x1\nn = 1", "1:15: the closing quote is missing"},
	{"minimize = 3", "1:12: minimize must be an expression in quotes"},
	{"minimize = 'x0 + x1'\nn = 2", "1:13: unknown name \"x0\": the variables start at x1"},
	{"minimize = 'x3'\nstart = [1, 2]", "1:13: unknown name \"x3\": the last variable is x2"},
	{"minimize = 'sum(x[i] for i in 1..n)'", "does not say what the variables are"},
	{"n = 1\nminimize = \"\\u03c0 +\\t$\"", "2:23: unexpected character '$'"},
	{"n = 1\nminimize = \"\"\"\nx1 + \\\n   x1 +\n  é\"\"\"", `5:3: unknown name "é"`},
	{"n = 1\nminimize = “x1 + y”", `2:18: unknown name "y"`},
	{"n = 1\nminimize = 'x1'\nsubject_to = [\n  'x1 <= 1',\n  'x1 + 1',\n]", "5:7: a constraint needs <=, >= or =="},
	{"n = 2\nminimize = 'x1'\nstart = [1]", "3:1: start has 1 value, but the problem has 2 variables"},
	{"minimize = 'x1'\nlower = [0, 3]\nupper = 2", "2:13: variable x2: the lower bound 3 is above the upper bound 2"},
	{"minimize = 'x1'\nstart = [nan]", `2:10: "nan" is not a number`},
	{"minimize = 'x1'\nstart = [inf]", "2:10: variable x1: the start must be a finite number"},
	{"minimize = 'x1'\nstart = ['1,5']", "write decimals with a point"},
	{"minimize = 'x1'\nstart = '1,5'", "write decimals with a point"},
	{"minimize = 'x1'\nstart = 1,5", "2:10: unexpected comma"},
	{"minimize = 'x1'\nstep = [-1]", "2:9: variable x1: the step must be"},
	{"minimize = 'x1'\nn = 1.5", "2:5: n must be a whole number"},
	{"minimize = 'x1'\nn = 1e18", "2:5: too many variables: the limit is 100000"},
	{"minimize = 'x99999999999'", "too many variables"},
	{"minimize = 'x1'\n[data]\nstart = [1]", `3:1: "start" does not belong in this table`},
	{"[variables]\nx = 1\nminimize = 'x'", `3:1: "minimize" does not belong in this table`},
	{"minimize = 'x1'\n[best]\nf = 0\nstart = [1]", `4:1: "start" does not belong in this table`},
	{"minimize = 'x'\n[variables]\nx = {lowr = 1}", `3:6: unknown key "lowr"; did you mean "lower"?`},
	{"minimize = 'x'\n[variables]\n'a b' = 1", `3:1: "a b" cannot be a name`},
	{"minimize = 'x'\n[variables]\nx = 1\n[data]\nx = 2", `5:1: the name "x" is already in use`},
	{"minimize = 'x1'\n[data]\nA = [[1], 2]", "3:11: the lists of A must be equally deep"},
	{"minimize = 'x1'\nlet = ['a = b', 'b = 1']", `2:13: unknown name "b"`},
	{"equations = ['x1 <= 1']", "an equation needs =="},
	{"equations = ['x1 == i for i in 1..0']", "there is no equation"},
	{"minimize = 'x1'\n[program]\noutputs = ['f']", "2:2: [program] needs a command"},
	{"minimize = 'x1'\n[program]\ncommand = [\"C:\\sim\"]", "use 'single quotes'"},
	{"minimize = 'x1'\n[program]\ninput = 'stdn'", `did you mean "stdin"?`},
	{"minimize = 'x1'\n[program]\ntimeout = 'soon'", "3:11: timeout must be a duration"},
}

func TestFileFaultsNameThePlaceAndTheCause(t *testing.T) {
	for _, c := range faultyFiles {
		_, err := problem.Parse("p.toml", []byte(c.text))
		if _, ok := errors.AsType[*problem.Error](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q gives\n%v\nwant %s", c.text, err, c.want)
		}
	}
}

func ExampleError() {
	_, err := problem.Parse("beam.toml", []byte("n = 2\nminimize = \"x1² + sqr(x2)\""))
	fmt.Println(err)
	// Output:
	// beam.toml:2:19: unknown function "sqr"; did you mean "sqrt"?
	//     minimize = "x1² + sqr(x2)"
	//                       ^
}

func TestFileLimits(t *testing.T) {
	for text, want := range map[string]string{
		strings.Repeat("#", 16<<20+1):                          "the file is too large",
		"start = [" + strings.Repeat("1,", 1_000_000) + "]":    "too many values",
		strings.Repeat("a . ", 1_000_001):                      "too many values",
		"start = " + strings.Repeat("[", 100_000):              "nested more than",
		"minimize = '" + strings.Repeat("x1+", 700_000) + "1'": "the expressions are too long",
	} {
		if _, err := problem.Parse("p.toml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) || len(err.Error()) > 500 {
			t.Errorf("got %.600v, want %s", err, want)
		}
	}
}

func TestFileOfTenThousandVariables(t *testing.T) {
	const n = 10_000
	var terms, variables []string
	for i := range n {
		terms = append(terms, fmt.Sprintf("v%d^2", i))
		variables = append(variables, fmt.Sprintf("v%d = { start = 1 }", i))
	}
	p := mustParse(t, "minimize = '"+strings.Join(terms, " + ")+"'\nsubject_to = '0 <= x[i] <= i for i in 1..n'\n[variables]\n"+strings.Join(variables, "\n"))
	y := outputsAt(t, p, p.Start...)
	wantSame(t, "outputs", []float64{float64(len(y)), y[0], y[2*n]}, []float64{2*n + 1, n, 1 - n})
	triangle := mustParse(t, "n = 10000\nminimize = 'sum(sum(x[j] for j in 1..i)^2 for i in 1..n)'")
	wantSame(t, "variables", len(triangle.Names), n)
}

func TestIdentityOfExpressions(t *testing.T) {
	identity := func(text string) string { return mustParse(t, text).Identity() }
	const original = "let = 'r = x1^2'\nminimize = 'r + sum(t[i]*sin(x2) for i in 1..2)'\nn = 2\ndata.t = [1, 2]"
	renamed := "let = 's=a**2.0'\nminimize = 's+SUM(u[k]*Sin(b) for k in 1..2)'\nvariables = {a = 1, b = 2}\ndata = {w = 3, u = [1, 2]}"
	wantSame(t, "renamed", identity(renamed), identity(original))
	for _, change := range [][]string{{"x2", "x1"}, {"[1, 2]", "[1, 3]"}, {"n = 2", "n = 3"}, {"^2", "^3"}, {"r +", "r -"}, {"1..2", "2..2"}} {
		if identity(strings.Replace(original, change[0], change[1], 1)) == identity(original) {
			t.Errorf("the change %q goes unnoticed", change)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range faultyFiles {
		f.Add([]byte(c.text))
	}
	for _, c := range typedFiles {
		f.Add([]byte(c.typed))
	}
	for _, name := range []string{"version1", "version1-program", "version1-system"} {
		data, _ := os.ReadFile("testdata/" + name + ".toml")
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := problem.Parse("p.toml", data)
		checkRead(t, p, err)
	})
}

// checkRead holds what must be true of any input: a placed error, or a sound problem that can be written out.
func checkRead(t *testing.T, p *problem.Problem, err error) {
	if err != nil {
		if _, ok := errors.AsType[*problem.Error](err); !ok || strings.ContainsAny(err.Error(), "\x1b\r") {
			t.Fatalf("the error is %T %q", err, err)
		}
		return
	}
	if _, _, err := p.Space(); err != nil {
		t.Fatal(err)
	}
	again := mustParse(t, p.File())
	if !slices.Equal(again.Names, p.Names) || !slices.Equal(again.Start, p.Start) || again.Identity() != p.Identity() {
		t.Fatalf("written out, the problem is another:\n%s", p.File())
	}
}
