package front_test

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fsmrun/fsmrun/problem/front"
)

// forRandomSets gives sets of 2 to 6 objectives. Every second one is on a coarse grid, so that values tie.
func forRandomSets(maxPoints int, check func(points [][]float64)) {
	random := rand.New(rand.NewPCG(3, 4))
	for round := range 200 {
		points := make([][]float64, 1+random.IntN(maxPoints))
		for i := range points {
			for range 2 + round%5 {
				v := 1.2 * random.Float64()
				if round%2 == 0 {
					v = math.Copysign(math.Round(3*v)/3, 3*v-0.25) // -0 is among these
				}
				points[i] = append(points[i], v)
			}
		}
		check(points)
	}
}

func noWorse(a, b []float64) bool {
	for j := range a {
		if a[j] > b[j] {
			return false
		}
	}
	return true
}

func TestSetIsTheFrontByBruteForce(t *testing.T) {
	forRandomSets(60, func(points [][]float64) {
		var set front.Set[int]
		var want []int
		for i, p := range points {
			covered := slices.ContainsFunc(points[:i], func(q []float64) bool { return noWorse(q, p) })
			if joined := set.Add(p, func() int { return i }); joined == covered {
				t.Fatalf("%v after %v: joined is %v", p, points[:i], joined)
			}
			if !covered && !slices.ContainsFunc(points, func(q []float64) bool { return noWorse(q, p) && !noWorse(p, q) }) {
				want = append(want, i)
			}
		}
		if !slices.Equal(set.Items(), want) {
			t.Fatalf("the front of %v is %v, not %v", points, want, set.Items())
		}
		for k, values := range set.Values() {
			if !slices.Equal(values, points[want[k]]) {
				t.Fatalf("point %d has the values %v, not %v", want[k], points[want[k]], values)
			}
		}
	})
}

// inclusionExclusion is the volume of the union of the boxes between each point and the reference.
func inclusionExclusion(points [][]float64, reference float64) (volume float64) {
	for subset := uint(1); subset < 1<<len(points); subset++ {
		shared := 1.0
		for j := range points[0] {
			side := math.Inf(1)
			for i, p := range points {
				if subset&(1<<i) != 0 {
					side = min(side, max(reference-p[j], 0))
				}
			}
			shared *= side
		}
		volume += shared * float64(bits.OnesCount(subset)%2*2-1)
	}
	return volume
}

func TestHypervolumeByBruteForce(t *testing.T) {
	forRandomSets(9, func(points [][]float64) {
		m := len(points[0])
		got := front.Hypervolume(points, make([]float64, m), slices.Repeat([]float64{1}, m), 1.1)
		want := inclusionExclusion(points, 1.1)
		if math.Abs(got-want) > 1e-12 {
			t.Errorf("the hypervolume of %v is %v, not %v", points, want, got)
		}
	})
}

func TestCompromiseIgnoresUnitsAndLopsidedEnds(t *testing.T) {
	points := [][]float64{{1e-9, 1000}, {0.1, 600}, {0.3, 300}, {0.6, 100}, {1, 0}}
	if got := front.Compromise(points); got != 2 {
		t.Errorf("the compromise is %v", points[got])
	}
	points = append(points, []float64{0, 1e5})
	if _, nadir := front.UsefulExtent(points); !slices.Equal(nadir, []float64{1, 1000}) || front.Compromise(points) != 2 {
		t.Errorf("with a lopsided end, the nadir is %v and the compromise %v", nadir, points[front.Compromise(points)])
	}
}

// The integer points with a given sum dominate a number of unit cells that can be counted.
func TestHypervolumeOfManyPointsIsEstimatedWell(t *testing.T) {
	const side = 7
	for m := 4; m <= 6; m++ {
		var points [][]float64
		cells := math.Pow(side, float64(m))
		dominated := 0.0
		for cell := range int(cells) {
			p := make([]float64, m)
			sum := 0
			for j := range p {
				p[j] = float64(cell % side)
				sum += cell % side
				cell /= side
			}
			if sum == 2*m+1 {
				points = append(points, p)
			}
			if sum >= 2*m+1 {
				dominated++
			}
		}
		got := front.Hypervolume(points, make([]float64, m), slices.Repeat([]float64{side}, m), 1)
		if want := dominated / cells; len(points) <= 100 || math.Abs(got/want-1) > 0.02 {
			t.Errorf("%d points of %d objectives: the hypervolume is %v, not %v", len(points), m, want, got)
		}
	}
}
