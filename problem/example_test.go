package problem_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// The cheapest can that holds a litre.
func ExampleParse() {
	p, err := problem.Parse("can.toml", []byte(`
minimize = "2*pi*r^2 + 2*pi*r*h"
subject_to = ["pi*r^2*h >= 1000"]

[variables]
r = { start = 10, lower = 1 }
h = { start = 10, lower = 1 }
`))
	if err != nil {
		log.Fatal(err)
	}
	result, err := machines.Solve(context.Background(), p)
	fmt.Printf("%s = %.1f %v\n", result.Names, result.X, err)
	// Output: [r h] = [5.4 10.8] <nil>
}

func ExampleTyped() {
	p, err := problem.Typed{Maximize: "x*y", SubjectTo: []string{"x + 2*y <= 4"}, Start: "x=1, y=1", Lower: "0"}.Problem()
	if err != nil {
		log.Fatal(err)
	}
	result, err := machines.Solve(context.Background(), p)
	fmt.Printf("%.2f at %.2f %v\n", result.F, result.X, err)
	// Output: 2.00 at [2.00 1.00] <nil>
}

// One simulation gives the objective and a constraint together.
func ExampleBlackBox() {
	simulate := func(_ context.Context, x, y []float64) error {
		y[0] = x[0]
		y[1] = 8/x[0] - 2 // the cost, and the stress less its limit
		return nil
	}
	result, err := machines.Solve(context.Background(), &problem.Problem{
		Start: []float64{9}, Lower: []float64{1},
		BlackBox: &problem.BlackBox{Evaluate: simulate, Inequalities: 1, Costly: true},
	})
	fmt.Printf("%.2f %v\n", result.X, err)
	// Output: [4.00] <nil>
}
