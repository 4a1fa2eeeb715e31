package problem_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/problem"
)

func outputsAt(t testing.TB, p *problem.Problem, x ...float64) []float64 {
	t.Helper()
	y := make([]float64, p.BlackBox.Outputs())
	if err := p.BlackBox.Evaluate(t.Context(), x, y); err != nil {
		t.Fatal(err)
	}
	return y
}

func TestCatalogueListsEveryFile(t *testing.T) {
	files, _ := filepath.Glob("catalogue/*/*")
	for _, file := range files {
		if _, err := problem.Load(file); err != nil {
			t.Error(err)
		}
	}
	if listed := len(problem.Catalogue()); listed != len(files) || listed == 0 {
		t.Errorf("%d problems are listed, of %d files", listed, len(files))
	}
}

func TestCatalogueHasItsBestValuesAtItsBestPoints(t *testing.T) {
	for _, entry := range problem.Catalogue() {
		p, err := problem.Lookup(strings.ToUpper(entry.Name))
		if err != nil || p.Name != entry.Name {
			t.Fatalf("Lookup(%s) = %v, %v", entry.Name, p, err)
		}
		for _, x := range append(p.Best.Roots, p.Best.X) {
			if x == nil {
				continue
			}
			y := outputsAt(t, p, x...)
			if !(math.Abs(y[0]-p.Best.F) <= 1e-7*(1+math.Abs(p.Best.F))) {
				t.Errorf("%s: f(%v) = %v, want %v", p.Name, x, y[0], p.Best.F)
			}
			for k, c := range y[1:] {
				if !(c <= 1e-5) || k >= p.BlackBox.Inequalities && c < -1e-5 {
					t.Errorf("%s: constraint %d at %v is %v", p.Name, k+1, x, c)
				}
			}
		}
	}
}

func TestCatalogueSurvivesBeingWrittenOut(t *testing.T) {
	for _, entry := range problem.Catalogue() {
		p, _ := problem.Lookup(entry.Name)
		again, err := problem.Parse("again.toml", []byte(p.File()))
		if err != nil {
			t.Fatal(err)
		}
		space, _, _ := p.Space()
		for i := range space.Start {
			space.Start[i] += 0.01
		}
		if again.File() != p.File() || again.Best != nil || !slices.Equal(outputsAt(t, p, space.Start...), outputsAt(t, again, space.Start...)) {
			t.Errorf("%s changed:\n%s", p.Name, again.File())
		}
	}
}

func TestLookup(t *testing.T) {
	if p, err := problem.Lookup("Sphere"); err != nil || p.Name != "abreu-sphere" {
		t.Errorf("by its short name: %v, %v", p, err)
	}
	if _, err := problem.Lookup("rastrign"); err == nil || !strings.Contains(err.Error(), `did you mean "rastrigin"?`) {
		t.Errorf("a near miss: %v", err)
	}
}
