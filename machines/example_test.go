package machines_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/optimize"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// The largest rectangle inside a circle.
func ExampleSolve() {
	result, err := machines.Solve(context.Background(), &problem.Problem{
		Objective:    func(x []float64) (float64, error) { return x[0] * x[1], nil },
		Inequalities: []problem.Func{func(x []float64) (float64, error) { return x[0]*x[0] + x[1]*x[1] - 8, nil }},
		Maximize:     true, Start: []float64{1, 0.5}, Lower: []float64{0, 0},
	}, machines.MaxEvaluations(2000))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: f = %.3f at %.2f\n", result.Status, result.F, result.X)
	// Output: converged: f = 4.000 at [2.00 2.00]
}

// The caller does the evaluating, for example in a laboratory.
func ExampleAskTell() {
	dialogue, err := machines.AskTell(&problem.Problem{Start: []float64{0}}, machines.Use("hj"))
	if err != nil {
		log.Fatal(err)
	}
	defer dialogue.Close()
	for x, ok := dialogue.Ask(); ok; x, ok = dialogue.Ask() {
		if err := dialogue.Tell((x[0] - 3) * (x[0] - 3)); err != nil {
			log.Fatal(err)
		}
	}
	result, err := dialogue.Result()
	fmt.Println(result.Status, result.X, err)
	// Output: converged [3] <nil>
}

func ExampleMethod() {
	bowl := optimize.Problem{Func: func(x []float64) float64 { return (x[0]-1)*(x[0]-1) + (x[1]+2)*(x[1]+2) }}
	result, err := optimize.Minimize(bowl, []float64{0, 0}, nil, &machines.Method{Options: []machines.Option{machines.Use("model")}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n", result.Status, result.X)
	// Output: MethodConverge [1.000 -2.000]
}

func ExampleRun_Step() {
	p, err := problem.Lookup("S201")
	if err != nil {
		log.Fatal(err)
	}
	run, err := machines.Start(p, machines.Use("cs"))
	for step := 0; step < 4 && err == nil; step++ {
		fmt.Println(run.Stack()[0].State, run.Result().Evaluations)
		err = run.Step(context.Background())
	}
	// Output:
	// init 0
	// begin 1
	// poll_plus 1
	// poll_minus 2
}
