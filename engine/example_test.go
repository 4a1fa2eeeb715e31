package engine_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fsmrun/fsmrun/engine"
)

// hailstone is the data of a machine that follows a number's Collatz sequence down to 1.
type hailstone struct{ n int }

const (
	one  engine.Event = "one"
	even engine.Event = "even"
	odd  engine.Event = "odd"
)

func (h *hailstone) look() engine.Event {
	switch {
	case h.n == 1:
		return one
	case h.n%2 == 0:
		return even
	}
	return odd
}

func (h *hailstone) halve() engine.Event {
	h.n /= 2
	return engine.Done
}

func (h *hailstone) triple() engine.Event {
	h.n = 3*h.n + 1
	return engine.Done
}

// Vars is what watchers see.
func (h *hailstone) Vars() engine.Vars { return engine.Vars{engine.Count("n", h.n)} }

var collatz = engine.MustDeclare(engine.Spec[*hailstone]{
	Name: "collatz",
	Doc:  "Follows a number down to 1",
	States: []engine.StateOf[*hailstone]{
		engine.Decision("look", "What is n?", (*hailstone).look,
			engine.On(one, "done"), engine.On(even, "halve"), engine.On(odd, "triple")),
		engine.State("halve", "Halve n", (*hailstone).halve, engine.Then("look")),
		engine.State("triple", "Triple n and add 1", (*hailstone).triple, engine.Then("look")),
		engine.Final[*hailstone]("done", "n is 1"),
	},
})

// A machine that is no optimiser at all, run and watched.
func Example() {
	run := engine.Start(collatz.With(&hailstone{n: 4}))
	run.Watch(func(r engine.Record) error {
		fmt.Printf("#%d %s --%s--> %s, n = %v\n", r.Seq, r.From, r.Event, r.To, r.Vars().Get("n"))
		return nil
	})
	if err := run.Run(context.Background()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// #1 look --even--> halve, n = 4
	// #2 halve --done--> look, n = 2
	// #3 look --even--> halve, n = 2
	// #4 halve --done--> look, n = 1
	// #5 look --one--> done, n = 1
}
