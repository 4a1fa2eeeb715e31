package noise

import (
	"math"
	"math/rand/v2"
	"testing"
)

func tableOf(f func(x float64) float64) (t Table) {
	for i := range t {
		t[i] = f(float64(i - TableSize/2))
	}
	return t
}

func TestTableTellsShapesApart(t *testing.T) {
	for name, c := range map[string]struct {
		f          func(float64) float64
		deviation  float64
		kink, dips bool
	}{
		"parabola": {f: func(x float64) float64 { return x * x }},
		"kink":     {f: func(x float64) float64 { return math.Abs(x-0.3) + x*x/100 }, kink: true},
		"well":     {f: func(x float64) float64 { return -math.Exp(-x * x) }, dips: true},
		// The second differences are all ±4, and each has six times the variance of one value.
		"zigzag": {f: func(x float64) float64 { return math.Cos(math.Pi * x) }, deviation: 4 / math.Sqrt(6)},
		// The second differences are all positive, so only the fourth, ±16 with 70 times the variance, show it.
		"zigzag on a parabola": {f: func(x float64) float64 { return 10*x*x + math.Cos(math.Pi*x) }, deviation: 16 / math.Sqrt(70)},
	} {
		table := tableOf(c.f)
		if math.Abs(table.Deviation()-c.deviation) > 1e-9 || table.HasKink() != c.kink || table.Dips() != c.dips {
			t.Errorf("%s: deviation %v, kink %v, dips %v", name, table.Deviation(), table.HasKink(), table.Dips())
		}
	}
}

func TestDeviationIsRightOnAverage(t *testing.T) {
	const tables = 500
	random := rand.New(rand.NewPCG(1, 2))
	variance := 0.0
	for range tables {
		table := tableOf(func(x float64) float64 { return 5*x + 0.1*random.NormFloat64() })
		variance += table.Deviation() * table.Deviation() / tables
	}
	if got := math.Sqrt(variance); math.Abs(got-0.1) > 0.01 {
		t.Errorf("the deviation is %v, want 0.1", got)
	}
}

func TestKinkTest(t *testing.T) {
	for name, c := range map[string]struct {
		f    func(float64) float64
		want Shape
	}{
		"parabola": {func(x float64) float64 { return x * x }, Smooth},
		"rounded":  {func(x float64) float64 { return math.Hypot(x, 0.2) }, Smooth},
		"kink":     {func(x float64) float64 { return math.Abs(x - 0.25) }, Kink},
		"jump":     {func(x float64) float64 { return math.Floor(x/4 + 0.9) }, KinkOrNoise},
	} {
		test := NewKinkTest([3]float64{c.f(-1), c.f(0), c.f(1)})
		shape := Undecided
		for shape == Undecided {
			left, right := test.Next()
			shape = test.Halve(c.f(left), c.f(right), 0)
		}
		if shape != c.want {
			t.Errorf("%s: shape %v, want %v", name, shape, c.want)
		}
	}
}
