package table

import (
	"fmt"
	"strings"
	"testing"
)

func readAll(text string, names ...string) (string, error) {
	t, err := Read(text, names...)
	if err != nil {
		return "", err
	}
	columns, err := t.Columns(names...)
	var all [][]float64
	for _, column := range columns {
		values, err := t.Numbers(column)
		if err != nil {
			return "", err
		}
		all = append(all, values)
	}
	return fmt.Sprint(all), err
}

var savedForms = map[string]string{
	"clean":                 "web,max_sag\n1.5,-2000\n1.234,1234.5\n",
	"semicolons":            "web;max_sag\n1,5;-2000\n1,234;1234,5\n",
	"thousands":             "web;max_sag\n1,5;-2.000\n1,234;1.234,5\n",
	"quoted":                "\"web\",\"max_sag\"\n\"1,5\",-2 000\n\"1,234\",\"1 234,5\"\n",
	"English thousands":     "web,max_sag\n1.5,\"(2,000)\"\n1.234,\"1,234.5\"\n",
	"tabs":                  "note\tweb\tmax_sag\n\t1.5\t−2e3\n5\" pipe\t1.234\t1.2345D+03\n",
	"spaces":                "# web max_sag\n  1.5   -2000\n 1.234 1234.5 \n",
	"title and empty rows":  "sep=;\nweb;;\n\"Tests\" of May;;\n;;\nweb;max_sag;\n\n1,5;-2000;\n;;\n123,4%;1234,5;\nSource: the lab;;\n",
	"order, case and units": "id,Max Sag [mm], WEB (mm)\na,-2000,1.5\nb,1234.5,1.234",
	"numbered rows":         "run,web,max_sag\n#1,1.5,-2000\n#2,1.234,1234.5\n",
	"a row left out":        "web,max_sag\n1.5,-2000\n#9,9\n#Not that one, or this\n1.234,1234.5\n",
	"joined":                "web,max_sag\n1.5,-2000\n# more\nweb,max_sag\n1.234,1234.5\n",
}

func TestSavedFormsGiveTheSameNumbers(t *testing.T) {
	for name, text := range savedForms {
		if got, err := readAll(text, "web", "max_sag"); got != "[[1.5 1.234] [-2000 1234.5]]" {
			t.Errorf("%s: %s, %v", name, got, err)
		}
	}
}

func TestSpecialColumns(t *testing.T) {
	for text, want := range map[string]string{
		"r\n1,5\n2\n":         "[[1.5 2] [NaN NaN]]",
		"R,r\n1,2\n":          "[[2] [1]]",
		"R,r\n#N/A,1\n2\n":    "[[1 NaN] [NaN 2]]",
		"R,r\n#DIV/0!,1\n2\n": "[[1 NaN] [NaN 2]]",
		"r,R\n1.234,5.678\n":  "[[1.234] [5.678]]",
	} {
		if got, err := readAll(text, "r", "R"); got != want {
			t.Errorf("%q: %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestWhatIsAmbiguousIsRefusedWithItsPlace(t *testing.T) {
	for text, want := range map[string]string{
		"title\na;b\n1;2\n3;1.234\n": `row 4, column "b": "1.234" may have a decimal mark or a thousands separator`,
		"a,b\n\"1,234\",2\n":         `row 2, column "a": "1,234" may have`,
		"a;b\n0,5;1.234\n":           `row 2, column "b": "1.234" may have`,
		"a,b\n1,5,2,5\n":             "row 2 has 4 cells, but the header has 2",
		"a,b\n1,2\n\n1 2,3\n":        `row 4, column "a": "1 2" is not a number`,
		"a,b\n1,2\n\"3,4\n5,6\n":     "row 3: extraneous or missing",
		"a,b,B,b\n1,2,3,4\n":         `columns 2 and 4 are both named "b"`,
		"1,2\n":                      "no row is a header",
	} {
		if got, err := readAll(text, "a", "b"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %s, %v; want %s", text, got, err, want)
		}
	}
}

// FuzzRead checks that any text is read or refused, and that a title above it changes no number.
func FuzzRead(f *testing.F) {
	for _, text := range savedForms {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want, err := readAll(text, "web", "max_sag")
		if err != nil || strings.Count(text, "\n") >= maxTitleRows-1 {
			return
		}
		if got, err := readAll("Results\n"+text, "web", "max_sag"); got != want {
			t.Errorf("%s, but below a title %s, %v", want, got, err)
		}
	})
}
