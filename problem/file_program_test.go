package problem

import (
	"context"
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
