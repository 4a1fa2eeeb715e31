package machines_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/states"
)

var petryMostSteps = map[string]int{"projected-gradient": 20, "reduced-gradient": 20, "newton-barrier": 100, "newton-penalty": 50}

var petryMinima = map[string]struct {
	x, multipliers []float64
	f              float64
}{
	"A": {[]float64{-7.2, -4.4}, []float64{1.148989, 0.013137, 0, 0, 0, 0, 0, 0}, -30.28730229426},
	"B": {[]float64{6.188324475947, 3.811675524053}, []float64{0, 0, 0, 0, 1.242405, 0, 0, 0}, -9.302674441206},
}

// petryEnding names the minimum at which a run ended, or is "?".
func petryEnding(result machines.Result) string {
	details := result.Details
	for name, minimum := range petryMinima {
		if near(details.Get("last.x").List, minimum.x, 1e-5) && math.Abs(details.Get("last.f").Number-minimum.f) <= 1e-6 &&
			details.Get("last.violation").Number <= 1e-6 && near(details.Get("multipliers").List, minimum.multipliers, 1e-2) {
			return name
		}
	}
	return "?"
}

func TestPetryStarts(t *testing.T) {
	endings := map[string]string{
		"v27": "A", "v48": "A", "v18": "A", "v12": "A", "in1": "A", "v35": "B", "v56": "B", "in2": "B",
		"v37": "AB", "v46": "AB", "out1": "AB", "out2": "AB",
	}
	for machine, most := range petryMostSteps {
		for start, allowed := range endings {
			p := thesisProblem(t, "petry_"+start)
			for _, kind := range []string{"exact", "differences"} {
				result := solve(t, machine, p)
				if strings.HasPrefix(start, "out") && machine != "newton-penalty" {
					if result.Status != states.Infeasible || !strings.HasPrefix(result.Message, "infeasible_start") {
						t.Errorf("%s from %s: %s: %s", machine, start, result.Status, result.Message)
					}
				} else if ending := petryEnding(result); !strings.Contains(allowed, ending) || result.Status != states.Converged ||
					result.Iterations > most || start == "v12" && strings.HasSuffix(machine, "gradient") && result.Iterations > 0 {
					t.Errorf("%s from %s, %s, should reach %s: %s", machine, start, kind, allowed, asJSON(result))
				}
				hideDerivatives(p)
			}
		}
	}
}

func TestPetryRandomStarts(t *testing.T) {
	starts := 20
	if long {
		starts = 200
	}
	for machine, most := range petryMostSteps {
		random := rand.New(rand.NewPCG(1, 2))
		p := thesisProblem(t, "petry_in1")
		for done := 0; done < starts; {
			p.Start = []float64{20*random.Float64() - 10, 20*random.Float64() - 10}
			result := solve(t, machine, p)
			if machine != "newton-penalty" && strings.HasPrefix(result.Message, "infeasible_start") {
				continue
			}
			done++
			if petryEnding(result) == "?" || result.Status != states.Converged || result.Iterations > most {
				t.Errorf("%s from %v: %s", machine, p.Start, asJSON(result))
			}
		}
	}
}

// drawDegenerate makes a convex problem that starts where many constraints meet, some of them twice.
func drawDegenerate(random *rand.Rand) problem.Typed {
	n := 2 + random.IntN(4)
	var squares, rows []string
	for i := range n {
		squares = append(squares, fmt.Sprintf("(x%d - %d)^2", i+1, random.IntN(9)-4))
	}
	for range 3 * n {
		row := "-x1"
		for i := 1; i < n; i++ {
			row += fmt.Sprintf(" + %d*x%d", random.IntN(7)-3, i+1)
		}
		rows = append(rows, fmt.Sprintf("%g*(%s) <= 0", math.Pow10(random.IntN(5)-2), row))
	}
	typed := minimising(strings.Join(squares, " + "), strings.Repeat(",0", n)[1:], append(rows, rows[0])...)
	return inBox(typed, strings.Repeat(",-2", n)[1:], strings.Repeat(",3", n)[1:])
}

func TestPetryMethodsAgreeFromDegenerateVertices(t *testing.T) {
	count := 25
	random := rand.New(rand.NewPCG(3, 4))
	if long {
		count = 300
	}
	for range count {
		c := trial{Typed: drawDegenerate(random), set: "max_iterations=100000", status: states.Converged}
		want := c.run(t, "projected-gradient").Details.Get("last.f").Number
		for _, machine := range []string{"reduced-gradient", "newton-barrier"} {
			if got := c.run(t, machine).Details.Get("last.f").Number; math.Abs(got-want) > 1e-5 {
				t.Errorf("%s on %v reached %v, the projected gradient %v", machine, c.Typed, got, want)
			}
		}
	}
}

var (
	// At the tip of this pyramid four constraints meet in three variables.
	pyramid = minimising("(x1+2)^2 + (x2+3)^2 + (x3-1)^2", "0,0,0", "x1 <= x3", "x2 <= x3", "-x1 <= x3", "-x2 <= x3")
	fan     = minimising("(x1-1)^2 + (x2+4)^2", "0,0", "-x1 <= 0", "-x1 - x2 <= 0", "-x2 <= 0", "x1 - x2 <= 0", "3*x1 - x2 <= 0")
	// Beale's linear program, on which the simplex method cycles unless it takes care.
	beale = inBox(minimising("-0.75*x1 + 150*x2 - 0.02*x3 + 6*x4", "0,0,0,0",
		"0.25*x1 - 60*x2 - 0.04*x3 + 9*x4 <= 0", "0.5*x1 - 90*x2 - 0.02*x3 + 3*x4 <= 0", "x3 <= 1"), "0,0,0,0", "inf,inf,inf,inf")
)

var inequalityTrials = []trial{
	{Typed: pyramid, status: states.Converged, x: []float64{-2, -2, 2}},
	{Typed: beale, status: states.Converged, x: []float64{0.04, 0, 1, 0}},
	{Typed: problem.Typed{Maximize: "3*x1 + 5*x2", Start: "0,0", SubjectTo: []string{"0 <= x1 <= 4", "0 <= x2 <= 6", "3*x1 + 2*x2 <= 18"}},
		status: states.Converged, x: []float64{2, 6}},
	{Typed: minimising("-x1^2", "1", "x1 >= 0"), status: states.Unbounded},
	{Typed: minimising("-x1", "1e30"), status: states.Stalled},
}

var feasibleStartTrials = []trial{
	{Typed: minimising("(x1-5)^2", "0", "1e-9*x1 <= 1e-9", "1e9*x1 <= 1e9"), status: states.Converged, x: []float64{1}},
	{Typed: minimising("x1^2", "0", "x1 >= 1"), status: states.Infeasible, message: "infeasible_start"},
}

var equalityTrials = []trial{
	{Typed: minimising("x1^2 + x2^2 + x3^2", "3,0,0", "x1 + x2 + x3 == 3", "2*x1 + 2*x2 + 2*x3 == 6", "x3 <= 0.5"),
		status: states.Converged, x: []float64{1.25, 1.25, 0.5}},
}

var activeSetTrials = []trial{
	{Typed: fan, status: states.Converged, x: []float64{0, 0}},
	{Typed: beale, set: "max_pivots=1", status: states.Stalled, message: "led to no step"},
	{Typed: minimising("(x1-1e-10)^2*1e9 + x2", "1,0", "x2 >= 0"), status: states.Converged, x: []float64{0, 0}},
	{Typed: minimising("1e9 + cosh(x1-1) + 1e3*x2", "3,0", "x2 >= 0"), status: states.Converged},
	{Typed: minimising("x1^2", "1"), change: reverseGradients, status: states.Stalled, x: []float64{1}},
	lostGradient,
}

// twoValleys hides its nearer, lower valley from the first golden section.
var twoValleys = trial{Typed: inBox(minimising("min((x1-1)^2, 5 + (x1-600)^2/1e6)", "0"), "0", "1000"), status: states.Converged, x: []float64{1}}

var _ = tourOfTrials("projected-gradient", commonTrials, boundedTrials, inequalityTrials, feasibleStartTrials, equalityTrials, activeSetTrials, []trial{twoValleys})

var _ = tourOfTrials("reduced-gradient", commonTrials, boundedTrials, inequalityTrials, feasibleStartTrials, equalityTrials, activeSetTrials)

var sequenceTrials = []trial{
	{Typed: minimising("2*x1 + x2", "1,0", "min(x1, x2) >= -20"), status: states.Converged, x: []float64{-20, -20}},
	{Typed: minimising("x1 + x2", "0,0", "x1^2 + x2^2 <= 2"), status: states.Converged, x: []float64{-1, -1}},
	{Typed: minimising("-x1", "0"), set: "max_iterations=150", status: states.MaxIterations},
	{Typed: minimising("-8e307*x1^2", "1e-200"), status: states.Failed, message: "diverged"},
}

var _ = tourOfTrials("newton-barrier", commonTrials, boundedTrials, inequalityTrials, feasibleStartTrials, sequenceTrials, []trial{
	{Typed: minimising("x1", "1e-5", "x1^2 <= 1e-10"), status: states.Converged},
	{Typed: minimising("x1", "1", "x1 <= 1", "x1 >= 1"), status: states.Stalled, message: "infeasible_start"},
})

var _ = tourOfTrials("newton-penalty", commonTrials, boundedTrials, inequalityTrials, equalityTrials, sequenceTrials, []trial{
	{Typed: onCircle, status: states.Converged, x: []float64{-1, -1}},
	{Typed: minimising("-x1^3", "0.9", "x1 <= 1"), status: states.Converged, x: []float64{1}},
	{Typed: minimising("x1", "0", "x1 <= 0", "x1 >= 1"), status: states.Infeasible, x: []float64{0.5}},
})
