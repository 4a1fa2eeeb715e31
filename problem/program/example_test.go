//go:build unix

package program_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/program"
)

// The program here is cat, whose outputs are the point itself.
func ExampleConnect() {
	p, err := problem.Parse("sim.toml", []byte(`
		minimize = "(a - 1)^2 + (b + 2)^2"
		start = [0, 0]
		[program]
		command = ["cat"]
		outputs = ["a", "b"]
		input = "stream"`))
	if err != nil {
		log.Fatal(err)
	}
	running, err := program.Connect(p)
	if err != nil {
		log.Fatal(err)
	}
	result, err := machines.Solve(context.Background(), p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f, closed with %v\n", result.X, running.Close())
	// Output: [1.000 -2.000], closed with <nil>
}
