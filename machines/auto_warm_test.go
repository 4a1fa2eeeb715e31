package machines_test

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/journal"
	"github.com/fsmrun/fsmrun/states"
)

// simulators each print a cost, a second cost and a stress. The limit 2 on the stress binds in all but the last.
var simulators = map[string]struct {
	start   string
	outputs func(x, y []float64)
}{
	"valley": {"[-1.2, 1]", func(x, y []float64) {
		copy(y, []float64{rosenbrock(x), sphere(x), 3 * sphere(x)})
	}},
	"beam": {"[3, 3, 3, 3, 3]", func(x, y []float64) {
		copy(y, []float64{sumOver(x, math.Abs), x[0] * x[0] / 10, 61/cube(x[0]) + 37/cube(x[1]) + 19/cube(x[2]) + 7/cube(x[3]) + 1/cube(x[4])})
	}},
	"chain": {"[1, 1, 1, 1, 1, 1, 1, 1]", func(x, y []float64) {
		copy(y, []float64{turned(noisyShapes["lopsided"], 8, 3)(x), sphere(x) / 20, sphere(x[:4]) + 1.5})
	}},
	"free": {"[2, 1, 0, -1]", func(x, y []float64) {
		copy(y, []float64{turned(noisyShapes["ellipsoid"], 4, 5)(x), sumOver(x, math.Cosh), 1})
	}},
}

func TestAWarmStartNeedsAFractionOfTheEvaluations(t *testing.T) {
	t.Parallel() // it mostly waits for the disk
	const file = "minimize = 'a + 0.5*b'\nsubject_to = ['stress <= 2']\nlower = -9\nupper = 9\nstart = "
	changes := map[string]struct {
		from, to string
		option   machines.Option
	}{
		"jobs":   {option: machines.Jobs(4)},
		"seed":   {option: machines.Seed(2)},
		"start":  {option: machines.Seed(1)},
		"limit":  {"<= 2", "<= 1.92", machines.Seed(1)},
		"weight": {"0.5*b", "0.55*b", machines.Seed(1)},
	}
	for name, change := range changes {
		logRatios := 0.0
		for simulator, s := range simulators {
			paid := 0
			build := func(file string) *problem.Problem {
				return withProgram(t, file, "'a', 'b', 'stress'", func(x, y []float64) error { s.outputs(x, y); return nil })
			}
			run := func(p *problem.Problem, path string, option machines.Option) machines.Result {
				j, err := journal.Open(path, p)
				if err != nil {
					t.Fatal(err)
				}
				defer func() { _ = j.Close() }()
				result := solve(t, "auto", j.Problem(), option)
				paid += result.Evaluations
				return result
			}
			path := t.TempDir() + "/run.journal"
			run(build(file+s.start), path, machines.Seed(1))
			changed := build(strings.Replace(file, change.from, change.to, 1) + s.start)
			if name == "start" {
				changed.Start[0] += 0.5
			}
			cold := solve(t, "auto", changed, change.option)
			warm := run(changed, path, change.option)
			if warm.Status != states.Converged || warm.F > cold.F+1e-5*max(1, math.Abs(cold.F)) {
				t.Errorf("%s, %s: %s at %v, but the cold run reaches %v", name, simulator, warm.Status, warm.F, cold.F)
			}
			if text, _ := os.ReadFile(path); strings.Count(string(text), `{"x":`) != paid {
				t.Errorf("%s, %s: a point was repeated", name, simulator)
			}
			logRatios += math.Log(float64(warm.Evaluations+1)/float64(cold.Evaluations+1)) / float64(len(simulators))
			t.Logf("%s, %s: %d new evaluations, against %d", name, simulator, warm.Evaluations, cold.Evaluations)
		}
		if ratio := math.Exp(logRatios); ratio > 0.5 {
			t.Errorf("after a change of the %s it needs %.2f of the evaluations", name, ratio)
		}
	}
}
