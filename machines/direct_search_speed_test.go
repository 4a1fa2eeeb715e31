package machines_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/optimize"

	"github.com/fsmrun/fsmrun/machines"
)

func rosenbrockStart(n int) []float64 { return slices.Repeat([]float64{-1.2, 1}, n/2) }

// BenchmarkNelderMead alternates whole runs of nm and of gonum's method, so that both meet the same load.
func BenchmarkNelderMead(b *testing.B) {
	for _, n := range []int{2, 10} {
		b.Run(fmt.Sprintf("n=%d", n), func(b *testing.B) {
			var ours, gonums costPerEvaluation
			p := goProblem(rosenbrock, rosenbrockStart(n)...)
			limit := machines.Set("max_iterations", 100_000)
			for b.Loop() {
				budget := ours.add(func() int { return solve(b, "nm", p, limit).Evaluations })
				gonums.add(func() int {
					result, err := optimize.Minimize(optimize.Problem{Func: rosenbrock}, p.Start,
						&optimize.Settings{FuncEvaluations: budget, Converger: optimize.NeverTerminate{}}, &optimize.NelderMead{})
					if err != nil {
						b.Fatal(err)
					}
					return result.FuncEvaluations
				})
			}
			b.ReportMetric(ours.nanoseconds(), "ns/eval")
			b.ReportMetric(gonums.nanoseconds(), "gonum-ns/eval")
			b.ReportMetric(ours.nanoseconds()/gonums.nanoseconds(), "ratio")
		})
	}
}

type costPerEvaluation struct {
	spent       time.Duration
	evaluations int
}

func (c *costPerEvaluation) add(run func() (evaluations int)) int {
	began := time.Now()
	evaluations := run()
	c.spent += time.Since(began)
	c.evaluations += evaluations
	return evaluations
}

func (c *costPerEvaluation) nanoseconds() float64 { return float64(c.spent) / float64(c.evaluations) }

func TestUnwatchedTransitionsAllocateNothing(t *testing.T) {
	const transitions = 1000
	for _, machine := range directSearches {
		run, err := machines.Start(goProblem(rosenbrock, rosenbrockStart(10)...), machines.Use(machine), machines.Set("kmax", 100_000))
		if err != nil {
			t.Fatal(err)
		}
		// The first of the two calls is not counted, and lets the buffers grow.
		allocations := testing.AllocsPerRun(1, func() {
			for range transitions {
				if err := run.Step(t.Context()); err != nil {
					t.Fatal(err)
				}
			}
		})
		if allocations > 0 || run.Done() {
			t.Errorf("%s: %v allocations in %d transitions; done: %v", machine, allocations, transitions, run.Done())
		}
	}
}
