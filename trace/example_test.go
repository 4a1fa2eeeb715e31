package trace_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/trace"
)

type kettle struct{ degrees int }

func (k *kettle) Vars() engine.Vars { return engine.Vars{engine.Count("degrees", k.degrees)} }

func (k *kettle) heat() engine.Event {
	k.degrees += 40
	return engine.Answer(k.degrees >= 100)
}

var kettleMachine = engine.MustDeclare(engine.Spec[*kettle]{
	Name: "kettle",
	States: []engine.StateOf[*kettle]{
		engine.State("heat", "Heat for a minute", (*kettle).heat, engine.On(engine.No, "heat"), engine.On(engine.Yes, "boiled")),
		engine.Final[*kettle]("boiled", "Switch off"),
	},
})

func ExampleWriter_Run() {
	run := engine.Start(kettleMachine.With(&kettle{degrees: 20}))
	if err := trace.NewConsole(os.Stdout).Run(context.Background(), kettleMachine.Declaration(), run); err != nil {
		log.Fatal(err)
	}
	// Output:
	// run kettle
	// #1 kettle heat --no--> heat  degrees=60
	// #2 kettle heat --yes--> boiled  degrees=100
	// finished: it reached the final state boiled  transitions=2
}

func ExampleRead() {
	var file bytes.Buffer
	run := engine.Start(kettleMachine.With(&kettle{degrees: 20}))
	if err := trace.NewWriter(&file).Run(context.Background(), kettleMachine.Declaration(), run); err != nil {
		log.Fatal(err)
	}

	recorded, err := trace.Read("kettle.jsonl", bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err != nil {
		log.Fatal(err)
	}
	for seq := recorded.Len(); seq >= 0; seq-- {
		step, _ := recorded.At(seq)
		vars, _ := step.Vars()
		fmt.Println(step, vars)
	}
	// Output:
	// #2 kettle heat --yes--> boiled [100]
	// #1 kettle heat --no--> heat [60]
	// #0 kettle starts in heat []
}
