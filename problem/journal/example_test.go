package journal_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/journal"
)

func Example() {
	folder, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(folder) }()

	calls := 0
	p := &problem.Problem{Name: "valley", Start: []float64{-1.2, 1}, Objective: func(x []float64) (float64, error) {
		calls++
		return 100*(x[1]-x[0]*x[0])*(x[1]-x[0]*x[0]) + (1-x[0])*(1-x[0]), nil
	}}
	for _, budget := range []int{17, 50} {
		j, err := journal.Open(filepath.Join(folder, "valley.journal"), p)
		if err != nil {
			log.Fatal(err)
		}
		result, err := machines.Solve(context.Background(), j.Problem(), machines.MaxEvaluations(budget), machines.Cache())
		if err = errors.Join(err, j.Close()); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%d evaluations, %d replayed, %d calls so far\n", result.Evaluations, j.Counts().Replayed, calls)
	}
	// Output:
	// 17 evaluations, 0 replayed, 17 calls so far
	// 50 evaluations, 17 replayed, 50 calls so far
}
