package nomad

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

const minimal = "DIMENSION 3\nBB_EXE bb.exe\n"

// inFolder parses a parameter file that lies beside a few others.
func inFolder(t testing.TB, text string) (*File, error) {
	t.Helper()
	folder := t.TempDir()
	for name, content := range map[string]string{
		"bb.py": "", "my box": "", "x0.txt": "\ufeff1 2 3 # first\r\n( 4 5 6 )\r\n", "lower.txt": "-1\n-\n-3\n", "short.txt": "1 2",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return Parse(filepath.Join(folder, "param.txt"), []byte(text))
}

func mustParse(t *testing.T, text string) *File {
	t.Helper()
	file, err := inFolder(t, text)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return file
}

var variableCases = map[string]string{
	"X0 ( 1 2 3 )":                                 "start [1 2 3] []",
	"x0 (1, 2.5e0, −3) # mine":                     "start [1 2.5 -3] []",
	"X0 * 1\nX0 1-2 5\nX0 2 7":                     "start [1 5 7] []",
	"X0 ( 1 2 3 )\nX0 [ 4 5 6 ]":                   "start [1 2 3] [[4 5 6]]",
	"X0 0 * 0\nX0 1 * 1\nX0 2 ( 7 8 9 )":           "start [0 0 0] [[1 1 1] [7 8 9]]",
	"X0 x0.txt":                                    "start [1 2 3] [[4 5 6]]",
	"LOWER_BOUND * 0\nUPPER_BOUND * 4":             "start [2 2 2]",
	"LOWER_BOUND ( -1 - inf )":                     "lower [-1 -Inf -Inf]",
	"LOWER_BOUND lower.txt":                        "lower [-1 -Inf -3]",
	"UPPER_BOUND * 5\nUPPER_BOUND 0 -":             "upper [+Inf 5 5]",
	"BB_INPUT_TYPE ( R I B )":                      "lower [-Inf -Inf 0] upper [+Inf +Inf 1] step [0 1 1]",
	"BB_INPUT_TYPE * i\nGRANULARITY ( 0 5 - )":     "step [1 5 1]",
	"GRANULARITY 0-1 0.25":                         "step [0.25 0.25 0]",
	"FIXED_VARIABLE 0-1\nX0 ( 1 2 3 )":             "lower [1 2 -Inf] upper [1 2 +Inf]",
	"FIXED_VARIABLE ( - 7 - )\nX0 ( 1 - 3 )":       "start [1 7 3] [] lower [-Inf 7 -Inf]",
	"FIXED_VARIABLE 2 0.3\nGRANULARITY * 0.25":     "upper [+Inf +Inf 0.3] step [0.25 0.25 0]",
	"LOWER_BOUND 1 2\nUPPER_BOUND\u00a01\t\"2\"\r": "lower [-Inf 2 -Inf] upper [+Inf 2 +Inf]",
}

func TestVariables(t *testing.T) {
	for text, want := range variableCases {
		file := mustParse(t, text+"\n"+minimal)
		space, _, err := file.Problem.Space()
		got := fmt.Sprint("start ", space.Start, file.OtherStarts, " lower ", space.Lower, " upper ", space.Upper, " step ", space.Step)
		if err != nil || !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s (%v)", text, got, want, err)
		}
	}
}

func TestALoneValueInBracketsIsNoFileName(t *testing.T) {
	for _, written := range []string{"5", "(5)", "[5]"} {
		if start := mustParse(t, "DIMENSION 1\nBB_EXE bb.exe\nX0 "+written).Problem.Start; !slices.Equal(start, []float64{5}) {
			t.Errorf("%s: got %v", written, start)
		}
	}
}

func TestOutputs(t *testing.T) {
	file := mustParse(t, minimal+"BB_OUTPUT_TYPE pb NOTHING OBJ EB - CSTR CNT_EVAL")
	file.Problem.Connect(func(_ context.Context, _, outputs []float64) error {
		copy(outputs, []float64{1, math.NaN(), 3, 4, math.NaN(), 6, 1})
		return nil
	})
	y := make([]float64, file.Problem.BlackBox.Outputs())
	if err := file.Problem.BlackBox.Evaluate(t.Context(), make([]float64, 3), y); err != nil || !slices.Equal(y, []float64{3, 1, 4, 6}) {
		t.Errorf("got %v, %v", y, err)
	}
	if unused := file.Program.Unused; !slices.Equal(unused, []bool{false, true, false, false, true, false, true}) {
		t.Errorf("unused: %v", unused)
	}
}

func TestCommands(t *testing.T) {
	for text, want := range map[string]string{
		`bb.py`:                       "DIR/bb.py",
		`"$python3 bb.py $-v $bb.py"`: "python3|DIR/bb.py|-v|bb.py",
		`'$python3 bb.py '`:           "python3|DIR/bb.py",
		`“python3 bb.py”`:             "python3|DIR/bb.py",
		`$python3 bb.py # mine`:       "python3|DIR/bb.py",
		`"my box"`:                    "DIR/my box",
	} {
		file := mustParse(t, "DIMENSION 1\nBB_EXE "+text)
		if got := strings.ReplaceAll(strings.Join(file.Program.Command, "|"), file.Problem.Program.Dir, "DIR"); filepath.ToSlash(got) != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
	if mustParse(t, minimal).Problem.Identity() != mustParse(t, minimal+"X0 * 1\nMAX_BB_EVAL 5").Problem.Identity() {
		t.Error("the folder, the start or the budget changes the identity")
	}
}

func TestLimits(t *testing.T) {
	got := mustParse(t, minimal+`BB_OUTPUT_TYPE OBJ PB PB PB PB
		MAX_BB_EVAL 1e3
		MAX_EVAL 200
		MAX_ITERATIONS INF
		MAX_TIME 90
		SEED 7
		F_TARGET -2
		H_MIN 0.04
		NB_THREADS_PARALLEL_EVAL 4`).Limits
	text := fmt.Sprint(got.Evaluations, got.Iterations, got.Jobs, got.Time, *got.Seed, *got.Target, *got.Tolerance)
	if want := "200 0 4 1m30s 7 -2 0.1"; text != want {
		t.Errorf("got %s, want %s", text, want)
	}
	if strict := mustParse(t, minimal+"BB_OUTPUT_TYPE OBJ EB\nH_MIN 1").Limits; *strict.Tolerance != roundingOnly {
		t.Errorf("an extreme barrier has the tolerance %v", *strict.Tolerance)
	}
	if none := mustParse(t, minimal+"MAX_BB_EVAL -1\nSEED -1\nLH_EVAL 0\nSTOP_IF_FEASIBLE no").Limits; none != (Limits{}) {
		t.Errorf("got %+v", none)
	}
}

func TestWhatNOMADsOwnExamplesUse(t *testing.T) {
	file := mustParse(t, "% a remark\n"+minimal+`BB_OUTPUT_TYPE OBJ EQPB PB %the second is an equality
		BB_INPUT_TYPE *I
		X0 *2
		LOWER_BOUND *-5
		RNG_ALT_SEEDING true
		MAX_BLOCK_EVAL 5
		BB_MAX_BLOCK_SIZE 4
		MAX_BB_EVAL 100`)
	p := file.Problem
	got := fmt.Sprint(p.BlackBox.Inequalities, p.BlackBox.Equalities, p.Step, p.Start, p.Lower, file.Limits.Evaluations)
	if want := "1 1 [1 1 1] [2 2 2] [-5 -5 -5] 20"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	tolerance := *file.Limits.Tolerance
	if h := 2 * tolerance * tolerance; h >= 1e-13 || h < 1e-14 {
		t.Errorf("an answer that we call feasible may have h = %v", h)
	}
}

func TestTuningKeysGetOneNote(t *testing.T) {
	file := mustParse(t, minimal+`DISPLAY_STATS BBE ( SOL ) OBJ
		DIRECTION_TYPE ORTHO 2N
		DIRECTION_TYPE N+1 UNI
		DISCO_MADS_OPTIMIZATION no
		MY_KEY 1
		REJECT_UNKNOWN_PARAMETERS no`)
	if len(file.Notes) != 1 || !strings.HasSuffix(file.Notes[0], ": DISPLAY_STATS, DIRECTION_TYPE, MY_KEY") {
		t.Errorf("got %q", file.Notes)
	}
}

var faultCases = map[string]string{
	minimal + "BB_OUTPUT_TYPE PB":                          "has no OBJ",
	minimal + "BB_OUTPUT_TYPE OBJ RPB":                     "RPB belongs to DiscoMADS",
	minimal + "BB_OUTPUT_TYPE OBJ-R":                       "OBJ-R belongs to DiscoMADS",
	minimal + "BB_OUTPUT_TYPE OBJ EQ":                      `"EQ" is not an output type`,
	minimal + "BB_INPUT_TYPE ( R C R )":                    "categorical",
	minimal + "periodic_variable 0":                        ":3:1: PERIODIC_VARIABLE would change the problem",
	minimal + "EVAL_SURROGATE_OPTIMIZATION yes":            "EVAL_SURROGATE_OPTIMIZATION would change the problem",
	minimal + "LOWER_BOUNDS * 0":                           "did you mean LOWER_BOUND?",
	minimal + "XO * 0":                                     "did you mean X0?",
	minimal + "COLOUR red":                                 `unknown key "COLOUR"`,
	minimal + "X0 ( 1 2 )":                                 "X0 has 2 values, but DIMENSION is 3",
	minimal + "X0 ( 1 2 3":                                 ":3:4: this bracket is not closed",
	minimal + "X0 ( 1,5 2 3 )":                             "write a decimal point",
	minimal + "X0 1 2 3":                                   "a whole vector goes in ( )",
	minimal + "X0 0-1 5":                                   "gives variable 2 no finite value",
	minimal + "X0 short.txt":                               "holds 2 numbers, but a point has 3",
	minimal + "X0 absent.txt":                              "cannot read",
	minimal + "LOWER_BOUND 3 0":                            "numbered from 0 to 2",
	minimal + "LOWER_BOUND * 2\nUPPER_BOUND 1 0":           "of variable 1 is above",
	minimal + "FIXED_VARIABLE 1":                           "X0 gives it no value",
	minimal + "FIXED_VARIABLE 1 5\nUPPER_BOUND * 0":        "outside its bounds",
	minimal + "GRANULARITY * -1":                           "does not suit",
	minimal + "MAX_BB_EVAL 0":                              "from 1 up",
	minimal + "MAX_BB_EVAL 10.000":                         "thousands or decimals",
	minimal + "BB_REDIRECTION perhaps":                     "yes or no",
	minimal + "DIMENSION 3":                                "given twice; the first is on line 1",
	"DIMENSION 2":                                          "param.txt: BB_EXE is missing",
	"BB_EXE bb":                                            "DIMENSION is missing",
	"DIMENSION 1e9":                                        "from 1 to 100000",
	"DIMENSION 2\nBB_EXE \"bb":                             ":2:8: this quote is not closed",
	"DIMENSION 2\nBB_EXE \"$bb $| $tail\"":                 "needs a shell",
	"DIMENSION 100000\n" + strings.Repeat("X0 * 0\n", 300): "set more than",
}

func TestFaultsAreNamed(t *testing.T) {
	for text, want := range faultCases {
		if _, err := inFolder(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %s", text, err, want)
		}
	}
}

func TestRecognise(t *testing.T) {
	for text, want := range map[string]bool{
		"# mine\r\n  dimension 2\r\n":         true,
		"\ufeffBB_EXE bb":                     true,
		"dimension = 2\nbb_exe  = 'x'":        false,
		"about = '''\ndimension of a beam'''": false,
	} {
		if Recognise("stdin", []byte(text)) != want {
			t.Errorf("%q: want %v", text, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range variableCases {
		f.Add(minimal + text)
	}
	for text := range faultCases {
		f.Add(text[:min(len(text), 100)])
	}
	path := filepath.Join(f.TempDir(), "param.txt")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.ContainsAny(text, `/\`) {
			return // the file may name no others than those of its folder
		}
		file, err := Parse(path, []byte(text))
		if err != nil {
			if !strings.HasPrefix(err.Error(), path+":") {
				t.Errorf("the error names no file: %v", err)
			}
			return
		}
		if _, _, err := file.Problem.Space(); err != nil || len(file.Problem.Program.Outputs) != len(file.Program.Unused) {
			t.Errorf("%+v cannot be run: %v", file, err)
		}
	})
}
