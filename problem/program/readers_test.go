package program

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/fsmrun/fsmrun/problem"
)

// readWith reads a result file with one reader. It returns the values as text, or else the fault.
func readWith(reader problem.Reader, names, text string) string {
	outputs := strings.Fields(names)
	name, _, _ := strings.Cut(names, "[")
	sources, err := sourcesOf(&problem.Program{Outputs: outputs, Read: map[string]problem.Reader{name: reader}})
	if err != nil {
		return err.Error()
	}
	values := make([]float64, len(outputs))
	results, fault := sources[0].readStated([]byte(text))
	if fault == "" {
		fault = (&runner{precedents: precedents{first: map[string]reading{}}}).store(results, values)
	}
	if fault != "" {
		return fault
	}
	return fmt.Sprint(values)
}

var readerCases = []struct {
	reader            problem.Reader
	names, text, want string
}{
	{problem.Reader{Pattern: `é = (\S+)$`}, "f", "é = 9\né = 1.5D0\n", "[1.5]"},
	{problem.Reader{Pattern: `= (\S+)`}, "f", "a = 1.5, and so on\n", "[1.5]"},
	{problem.Reader{Pattern: `TOTAL\n-+\n *(\S+)`}, "f", "TOTAL\n-----\n  1.5\n", "[1.5]"},
	{problem.Reader{Pattern: bareNumberPattern}, "f", "1.5\nSimulation finished.\n", "[1.5]"},
	{problem.Reader{Pattern: `= (\S+)`}, "f", "a = 1\na = ********\n", "[NaN]"},
	{problem.Reader{Pattern: `= (\S+)`}, "f", "a = 1\na = failed\n", `"failed" is not a number`},
	{problem.Reader{Pattern: `= (\S+)`}, "f", "a = 1,5\n", "not a plain number"},
	{problem.Reader{Pattern: `sag(.*)`}, sag, "sag 0 0 0\nsag 1, 2, 3\n", "[1 2 3]"},
	{problem.Reader{Pattern: `sag (\S+)`}, sag, "sag 1\nsag 2\nsag 3\n", "[1 2 3]"},
	{problem.Reader{Pattern: `sag (\S+)`}, sag, "sag 1\nsag 2\nsag 3\nsag 4\n", "matches 4 times, and the list needs 3"},
	{problem.Reader{JSON: "a.b"}, "f", "{\n\"a\": {\"b\": 1.5}\n}\n", "[1.5]"},
	{problem.Reader{JSON: "a.b"}, "f", `{"a.b": "1.5"}`, "[1.5]"},
	{problem.Reader{JSON: "[1].hz"}, "f", `[{"hz": 1}, {"hz": 2}]`, "[2]"},
	{problem.Reader{JSON: "a"}, "f", "{\"a\": 1}\n{\"a\": 2}\n{\"done\": true}\n", "[2]"},
	{problem.Reader{JSON: "a"}, sag, `{"a": [1, null, true]}`, "[1 NaN 1]"},
	{problem.Reader{JSON: "a.c"}, "f", `{"a": {"b": 1}}`, "nothing at a.c; it has a, a.b"},
	{problem.Reader{JSON: "a"}, "f", `{"a": 1.`, "no complete JSON"},
	{problem.Reader{JSON: "a"}, "f", `{"a": [1, 2]}`, "more numbers"},
	{problem.Reader{Column: "sag"}, sag, "x,sag\n0,1\n1,2\n2,3\n", "[1 2 3]"},
	{problem.Reader{Column: "sag"}, sag, " x   sag\n 0   1\n 1   2\n", "needs 3 rows, and the table has 2"},
	{problem.Reader{Column: "sag"}, "f", "x,y\n1,2\n", "a column named sag"},
}

func TestReadersInEveryEncoding(t *testing.T) {
	for _, c := range readerCases {
		windows := strings.ReplaceAll(c.text, "\n", "\r\n")
		for _, text := range []string{
			c.text, "\ufeff" + windows, strings.ReplaceAll(windows, "é", "\xe9"), inUTF16(windows, unicode.LittleEndian, unicode.UseBOM),
		} {
			if got := readWith(c.reader, c.names, text); !strings.Contains(got, c.want) {
				t.Errorf("%+v in %q: got %s, want %s", c.reader, text, got, c.want)
			}
		}
	}
}

func FuzzReaders(f *testing.F) {
	for _, c := range readerCases {
		f.Add(c.text, c.reader.Pattern+c.reader.JSON+c.reader.Column)
	}
	f.Fuzz(func(t *testing.T, text, key string) {
		if key == "" || strings.ContainsAny(text, "\r\x00\x1a") || strings.HasPrefix(text, "\xff\xfe") || strings.HasPrefix(text, "\xfe\xff") {
			return
		}
		for _, reader := range []problem.Reader{{Pattern: key}, {JSON: key}, {Column: key}} {
			for _, names := range []string{"f", sag} {
				unix := readWith(reader, names, text)
				if windows := readWith(reader, names, strings.ReplaceAll(text, "\n", "\r\n")); windows != unix {
					t.Errorf("%+v: %s, but %s with Windows line endings", reader, unix, windows)
				}
			}
		}
	})
}
