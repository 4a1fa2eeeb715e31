package expr

import (
	"math"
	"slices"
	"testing"
)

func TestConstraintsKnowTheirTextSidesAndLimits(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	m := NewModel([]string{"x1", "x2"})
	must(m.AddInput("stress"))
	for _, text := range []string{"load = 2*stress", "gap = x2 - 3"} {
		tree, err := ParseDefinition(text)
		must(err)
		must(m.AddDefinition(tree))
	}
	for _, text := range []string{
		" load≥250 ", "0 <= (x1 + x2) <= 9", "x[i] <= i/4 for i in 1..2", "-1e-9*gap/2 <= 0 and (x1 - 1)*(x2 - 1) <= stress", "x1 = x2",
	} {
		tree, err := ParseRelation(text)
		must(err)
		must(m.AddConstraint(tree))
	}
	c := m.Constraints()
	left, right := c.Sides([]float64{1, 5}, []float64{7})
	for k, want := range []struct {
		text               string
		left, right, limit float64
	}{
		{"load≥250", 14, 250, 250},
		{"0 <= (x1 + x2)", 0, 6, 0},
		{"(x1 + x2) <= 9", 6, 9, 9},
		{"x[i] <= i/4 for i = 1", 1, 0.25, 0.25},
		{"x[i] <= i/4 for i = 2", 5, 0.5, 0.5},
		{"-1e-9*gap/2 <= 0", -1e-9, 0, 1.5e-9},
		{"(x1 - 1)*(x2 - 1) <= stress", 0, 7, 0},
		{"x1 = x2", 1, 5, 0},
	} {
		if c.Text(k) != want.text || left[k] != want.left || right[k] != want.right || math.Abs(c.Limits[k]-want.limit) > 1e-20 {
			t.Errorf("got %q with sides %v and %v and the limit %v, want %v", c.Text(k), left[k], right[k], c.Limits[k], want)
		}
	}
	values := make([]float64, len(c.Cheap))
	c.EvaluateCheap([]float64{1, 5}, values)
	if !slices.Equal(c.Cheap, []int{1, 2, 3, 4, 5, 7}) || !slices.Equal(values, []float64{-6, -3, 0.75, 4.5, -1e-9, -4}) {
		t.Errorf("the cheap constraints are %v, with the values %v", c.Cheap, values)
	}
}
