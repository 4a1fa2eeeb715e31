package diagrams_test

import (
	"fmt"
	"strings"

	"github.com/fsmrun/fsmrun/diagrams"
	"github.com/fsmrun/fsmrun/engine"
)

func ExampleChart_Mermaid() {
	roll := func(dice *[]int) engine.Event {
		next := (*dice)[0]
		*dice = (*dice)[1:]
		return engine.Answer(next == 6)
	}
	game := engine.MustDeclare(engine.Spec[*[]int]{Name: "game", States: []engine.StateOf[*[]int]{
		engine.State("roll", "Is it a six?", roll, engine.On(engine.No, "roll"), engine.On(engine.Yes, "won")),
		engine.Final[*[]int]("won", "Stop"),
	}})
	withoutColours, _, _ := strings.Cut(diagrams.Chart{Machine: game.Declaration()}.Mermaid(), "classDef")
	fmt.Print(withoutColours)
	// Output:
	// flowchart TD
	//     m0s0["<b>roll</b><br>Is it a six?"]:::action
	//     m0s1(["<b>won</b><br>Stop"]):::final
	//     m0start(("start")) --> m0s0
	//     m0s0 -->|"no"| m0s0
	//     m0s0 -->|"yes"| m0s1
}
