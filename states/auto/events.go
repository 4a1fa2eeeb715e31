package auto

import "github.com/fsmrun/fsmrun/engine"

// The events of the search.
const (
	Failed   engine.Event = "failed"
	Hopeless engine.Event = "hopeless"

	Ended   engine.Event = "ended"
	Rough   engine.Event = "rough"
	Erratic engine.Event = "erratic"

	None     engine.Event = "none"
	Free     engine.Event = "free"
	AllHeld  engine.Event = "all_held"
	Better   engine.Event = "better"
	NoBetter engine.Event = "no_better"
	NoneLeft engine.Event = "none_left"

	Unfinished engine.Event = "unfinished"
	Again      engine.Event = "again"
	SweepDue   engine.Event = "sweep_due"
	FewLeft    engine.Event = "few_left"
	Enough     engine.Event = "enough"
)
