package program

import (
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/fsmrun/fsmrun/problem"
)

func readText(spec spec, output io.Reader, count int) (outputs []float64, fault string) {
	outputs = make([]float64, count)
	if spec.NOMAD != nil {
		return outputs, spec.NOMAD.readAnswer(newLines(output), outputs, func() {})
	}
	return readNamed(output, []string{"a", "b"}[:count]...)
}

// readNamed reads an answer as a program's first.
func readNamed(text io.Reader, names ...string) (values []float64, fault string) {
	values = make([]float64, len(names))
	sources, _ := sourcesOf(&problem.Program{Outputs: names})
	results, fault := sources[0].seek(newLines(text), func() {})
	if fault != "" {
		return values, fault
	}
	r := &runner{note: func(string) {}, precedents: precedents{first: map[string]reading{}}}
	return values, r.store(results, values)
}

func sameNumbers(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(u, v float64) bool { return u == v || math.IsNaN(u) && math.IsNaN(v) })
}

func inUTF16(text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	wide, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return wide
}

var printedAnswers = map[string]string{
	"plain":             "1500 -2\n",
	"no final newline":  "1500 -2",
	"CRLF":              "solver 2.0\r\n1500 -2\r\n\r\n",
	"banner":            "*** SIM ***\n1 2\nconverged in 3 steps\n1500 -2\n\n  \n",
	"progress bar":      "10%\r50%\r1500 -2\n",
	"tabs":              "\t1500\t-2\t\n",
	"commas":            "1500, -2,\n",
	"D exponents":       "   1.5D+03  -0.2d1\n",
	"signs":             "+1.5E3 −2.\n",
	"byte-order mark":   "\ufeff1500 -2\n",
	"no-break space":    "1500\u00a0-2\n",
	"colours":           "\x1b[1;32m1500\x1b[0m -2\n\x1b[0m",
	"end-of-file mark":  "1500 -2\r\n\x1a",
	"Python list":       "[1500.0, -2.0]\n",
	"Python tuple":      "(1500.0, -2.0)\n",
	"R":                 "[1] 1500   -2\n",
	"Windows-1252":      "r\xe9sultat\n1500 -2\n",
	"UTF-16":            inUTF16("résultat \u0a31\r\n1500 -2\r\n", unicode.LittleEndian, unicode.UseBOM),
	"UTF-16 big-endian": inUTF16("1500 -2\n", unicode.BigEndian, unicode.UseBOM),
	"UTF-16 unmarked":   inUTF16("1500 -2", unicode.LittleEndian, unicode.IgnoreBOM),
}

func TestAnswersAsProgramsPrintThem(t *testing.T) {
	for name, text := range printedAnswers {
		for _, output := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
			if got, fault := readText(spec{}, output, 2); fault != "" || !slices.Equal(got, []float64{1500, -2}) {
				t.Errorf("%s: got %v, %q", name, got, fault)
			}
		}
	}
}

func TestOddNumbers(t *testing.T) {
	nan := math.NaN()
	for word, want := range map[string]float64{
		"0.1234-100": 0.1234e-100, ".5": 0.5, "1e999": math.Inf(1), "-Infinity": math.Inf(-1), "0x1p-2": 0.25,
		"nan": nan, "-nan": nan, "-nan(ind)": nan, "1.#QNAN": nan, "NA": nan, "********": nan,
	} {
		if got, ok := parseNumber([]byte(word)); !ok || !sameNumbers([]float64{got}, []float64{want}) {
			t.Errorf("%s: got %v, %v", word, got, ok)
		}
	}
	for _, word := range []string{"-", "1_000", "0x1_0p1", "2024-100", "1.5kg", "d", "1.2.3", "12:30"} {
		if got, ok := parseNumber([]byte(word)); ok {
			t.Errorf("%s was read as %v", word, got)
		}
	}
}

func TestUnreadableAnswers(t *testing.T) {
	for text, want := range map[string]string{
		"":                "printed nothing",
		"\n \r\n":         "printed nothing",
		"1\n":             "holds 1 number",
		"1,5 2,5\n":       "holds 4 numbers",
		"1 2\ndone\n":     `holds "done", which is not a number`,
		"cost=1 mass=2\n": `holds "cost=1"`,
	} {
		if _, fault := readText(spec{}, strings.NewReader(text), 2); !strings.Contains(fault, want) {
			t.Errorf("%q: got %q, want %q", text, fault, want)
		}
	}
}

func TestNOMADTakesTheFirstLineThatFits(t *testing.T) {
	spec := spec{NOMAD: &NOMAD{Unused: []bool{false, true, false}}}
	for text, want := range map[string][]float64{
		"1 2 3\n4 5 6\nbye\n":   {1, 2, 3},
		"my own solver\n1 ok 3": {1, math.NaN(), 3},
		"- - -\n4 5 6\n":        {math.NaN(), math.NaN(), math.NaN()},
		"1 2\n1 2 3 4\n":        nil,
	} {
		got, fault := readText(spec, strings.NewReader(text), 3)
		if (fault == "") != (want != nil) || want != nil && !sameNumbers(got, want) {
			t.Errorf("%q: got %v, %q", text, got, fault)
		}
	}
}

type ones struct{}

func (ones) Read(buffer []byte) (int, error) {
	for i := range buffer {
		buffer[i] = '1'
	}
	return len(buffer), nil
}

func TestAnEndlessLineTakesBoundedMemoryAndIsNoAnswer(t *testing.T) {
	const size = 25 * longestLine
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, fault := readText(spec{}, io.LimitReader(ones{}, size), 1)
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; !strings.Contains(fault, "longer than") || used > size/2 {
		t.Errorf("got %q, using %d bytes", fault, used)
	}
	got, fault := readText(spec{}, io.MultiReader(io.LimitReader(ones{}, 2*longestLine), strings.NewReader("\n7\n")), 1)
	if fault != "" || got[0] != 7 {
		t.Errorf("after a long line: got %v, %q", got, fault)
	}
}

func TestPointsAreWrittenPlainly(t *testing.T) {
	got := string(point{x: []float64{4, -1e6, 0, 0.1, 1.0 / 3, 2.5e-9}}.line())
	if want := "4 -1000000 0 0.1 0.3333333333333333 2.5e-09\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzAnswer(f *testing.F) {
	for _, text := range printedAnswers {
		f.Add(text, 0.1)
	}
	for _, form := range forms {
		f.Add(form.text, 0.1)
	}
	f.Fuzz(func(t *testing.T, text string, v float64) {
		for _, spec := range []spec{{}, {NOMAD: &NOMAD{Unused: []bool{false, true}}}} {
			whole, fault := readText(spec, strings.NewReader(text), 2)
			piecemeal, piecemealFault := readText(spec, iotest.OneByteReader(strings.NewReader(text)), 2)
			if fault != piecemealFault || fault == "" && !sameNumbers(whole, piecemeal) {
				t.Errorf("at once %v %q, byte by byte %v %q", whole, fault, piecemeal, piecemealFault)
			}
		}
		readNamed(strings.NewReader(text), "f")
		readNamed(strings.NewReader(text), "sag[1]", "sag[2]", "sag[3]")
		x := []float64{v, 1}
		got, fault := readText(spec{}, strings.NewReader("banner"+text+"\nthe answer\n"+string(point{x: x}.line())), 2)
		if fault != "" || !sameNumbers(got, x) {
			t.Errorf("%v after a banner reads back as %v, %q", x, got, fault)
		}
	})
}
