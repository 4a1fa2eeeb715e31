package problem

import (
	"strings"
	"testing"
)

func TestUnreadRowsAreNoted(t *testing.T) {
	for objective, want := range map[string]string{
		"sum(a*t[i] for i in 1..n)":                    "2 of the 3 rows of t are never read, the first being row 2; the range 1..len(t) covers them all, whereas n is the number of variables",
		"sum(a*t[i] for i in 2..3)":                    "row 1 of the 3 rows of t is never read; the range 1..len(t) covers them all",
		"a*len(t)":                                     "the list t is never read",
		"sum(a*t[i] for i in 1..len(t))":               "",
		"t[1] + sum(if(a > i, t[i], 0) for i in 2..3)": "",
		"t[a]": "",
		"sum(a*t[i]*j for i in 1..3 for j in 1..1000000)": "",
	} {
		p, err := Parse("fit.toml", []byte(`minimize = "`+objective+"\"\n[variables]\na = 1\n[data]\nt = [1, 2, 3]\n"))
		if err != nil {
			t.Fatal(err)
		}
		if _, notes, _ := p.Space(); strings.Join(notes, "\n") != want {
			t.Errorf("%s: got %q, want %q", objective, notes, want)
		}
	}
}
