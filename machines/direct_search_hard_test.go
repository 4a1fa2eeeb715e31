package machines_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

var (
	directSearches = []string{"cs", "hj", "aa", "nm", "sc", "gps", "moncas"}
	outerSearches  = []string{"penbar", "filter"}
)

// onGrid is a bowl in stepped variables. The start and the bottom are in units of the step.
func onGrid(step, start float64, bottom ...float64) *problem.Problem {
	p := goProblem(func(x []float64) (f float64) {
		for i, v := range x {
			f += (v/step - bottom[i]) * (v/step - bottom[i])
		}
		return f
	}, slices.Repeat([]float64{start * step}, len(bottom))...)
	p.Step = slices.Repeat([]float64{step}, len(bottom))
	return p
}

func TestDirectSearchesReachTheLowestGridPoint(t *testing.T) {
	for _, machine := range slices.Concat(directSearches, outerSearches) {
		for _, step := range []float64{1, 10, 0.1} {
			for _, bottom := range [][]float64{{2.6}, {2.6, -4.2}, {17.3, 0.1, 7.8}} {
				result := solve(t, machine, onGrid(step, 10, bottom...))
				want := slices.Clone(bottom)
				for i := range want {
					want[i] = math.Round(want[i]) * step
				}
				if !near(result.X, want, 1e-9) || result.Status != states.Converged {
					t.Errorf("%s, step %v: %s at %v, not at %v", machine, step, result.Status, result.X, want)
				}
			}
		}
	}
}

func TestDirectSearchesReachTheEndsOfAGrid(t *testing.T) {
	for _, machine := range slices.Concat(directSearches, outerSearches) {
		p := onGrid(0.1, 1, 9, -9, 2.2)
		p.Lower = []float64{0, -0.7, 0}
		p.Upper = []float64{0.3, 0.1, 0.3}
		if result := solve(t, machine, p); !slices.Equal(result.X, []float64{0.3, -0.7, 0.2}) {
			t.Errorf("%s ends at %v", machine, result.X)
		}
	}
}

func TestDirectSearchesMixSteppedAndContinuousVariables(t *testing.T) {
	for _, machine := range slices.Concat(directSearches, outerSearches) {
		p := onGrid(1, 10, 0.37, 2.6)
		p.Step[0] = 0
		if result := solve(t, machine, p); !near(result.X, []float64{0.37, 3}, 1e-2) {
			t.Errorf("%s ends at %v", machine, result.X)
		}
	}
}

// The bowl's axes are the variables', so its minimum in the box is its bottom moved inside.
func TestDirectSearchesFindMinimaOnTheFacesOfABox(t *testing.T) {
	const boxes = 50
	for _, machine := range directSearches {
		random := rand.New(rand.NewPCG(1, 1))
		missed := 0
		for range boxes {
			n := 2 + random.IntN(3)
			draw := func(low, high float64) (values []float64) {
				for range n {
					values = append(values, low+(high-low)*random.Float64())
				}
				return values
			}
			bottom := draw(-4, 4)
			weights := draw(0.5, 3)
			bowl := func(x []float64) (f float64) {
				for i, v := range x {
					f += weights[i] * (v - bottom[i]) * (v - bottom[i])
				}
				return f
			}
			p := goProblem(bowl, draw(-3, 3)...)
			p.Lower = draw(-3, -0.1)
			p.Upper = draw(0.1, 3)
			lowest := slices.Clone(bottom)
			(&problem.Space{Lower: p.Lower, Upper: p.Upper}).Clip(lowest)
			if solve(t, machine, p, machines.Set("kmax", 300)).F > bowl(lowest)+1e-3 {
				missed++
			}
		}
		if missed > 0 {
			t.Errorf("%s misses the minimum in %d of %d boxes", machine, missed, boxes)
		}
	}
}

func TestDirectSearchesFindAMinimumBesideABoundHoweverNarrowTheBox(t *testing.T) {
	for _, machine := range slices.Concat(directSearches, outerSearches) {
		for _, width := range []float64{1, 1e-6} {
			p := goProblem(func(x []float64) float64 { return sphere([]float64{100*x[0]/width - 1}) }, 0)
			p.Lower = []float64{0}
			p.Upper = []float64{width}
			if result := solve(t, machine, p); result.F > 1e-2 {
				t.Errorf("%s ends at %v in a box of width %v", machine, result.X, width)
			}
		}
	}
}

func TestAnInnerRunThatWasCutShortIsNotConvergence(t *testing.T) {
	for _, machine := range outerSearches {
		result := solve(t, machine, goProblem(sphere, slices.Repeat([]float64{3}, 150)...))
		if result.Status != states.Stalled || !strings.Contains(result.Message, "inner.max_iterations") {
			t.Errorf("%s: %s with f = %v: %s", machine, result.Status, result.F, result.Message)
		}
	}
}

func TestDirectSearchesMoveFromAHugeStart(t *testing.T) {
	for _, machine := range slices.Concat(directSearches, outerSearches) {
		for _, start := range [][]float64{{1e308}, {math.MaxFloat64, -1e308}, {1e20, 1}} {
			size := func(x []float64) float64 { return sumOver(x, func(v float64) float64 { return math.Abs(v) / 4 }) }
			if result := solve(t, machine, goProblem(size, start...), machines.MaxEvaluations(5000)); result.F > size(start)/100 {
				t.Errorf("%s from %v ends at %v: %s", machine, start, result.X, result.Message)
			}
		}
	}
}

func TestDirectSearchesLeaveAStartThatFails(t *testing.T) {
	holed := func(x []float64) float64 {
		if x[0] == 2 && x[1] == 2 {
			return math.NaN()
		}
		return sphere(x)
	}
	for _, machine := range slices.Concat(directSearches, outerSearches) {
		if result := solve(t, machine, goProblem(holed, 2, 2)); !(result.F < 1e-4) {
			t.Errorf("%s ends at %v: %s", machine, result.X, result.Message)
		}
	}
}

func TestConvergentSimplexWorksWhereItsVolumeUnderflows(t *testing.T) {
	start := slices.Repeat([]float64{-30}, 180)
	result := solve(t, "sc", goProblem(sphere, start...), machines.Set("kmax", 400))
	if result.Status != states.MaxIterations || result.F >= sphere(start)-100 { // the first simplex gains 59
		t.Errorf("f = %v from %v: %s", result.F, sphere(start), result.Message)
	}
}

// lonePoint fails everywhere but at its start, to which halving the distance from the next number does not lead.
func lonePoint() *problem.Problem {
	start := math.Nextafter(1, 2)
	return goProblem(func(x []float64) float64 { return math.Sqrt(-math.Abs(x[0] - start)) }, start)
}

func TestConvergentSimplexEndsThoughNoIterationCounts(t *testing.T) {
	result := solve(t, "sc", lonePoint())
	if result.Status != states.Stalled || result.F != 0 {
		t.Errorf("%s with f = %v", result.Status, result.F)
	}
}

func TestJobsKeepTheIteratesAndSaveRounds(t *testing.T) {
	for machine, name := range map[string]string{
		"cs": "B8", "aa": "B8", "nm": "B8", "sc": "B8", "gps": "S256", "moncas": "S256", "penbar": "S264", "filter": "S264",
	} {
		alone := solve(t, machine, thesisProblem(t, name), machines.Set("kmax", 20))
		together := solve(t, machine, thesisProblem(t, name), machines.Set("kmax", 20), machines.Jobs(4))
		if !slices.Equal(alone.Details.Get("last.x").List, together.Details.Get("last.x").List) ||
			alone.Iterations != together.Iterations || together.Rounds >= alone.Rounds {
			t.Errorf("%s: one job gives %s\nfour give %s", machine, asJSON(alone), asJSON(together))
		}
	}
}
