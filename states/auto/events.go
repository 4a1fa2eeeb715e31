package auto

import "github.com/fsmrun/fsmrun/engine"

// The events of a [Search].
const (
	Failed   engine.Event = "failed"   // the point has no value
	Hopeless engine.Event = "hopeless" // nor had many before it

	Ended    engine.Event = "ended"    // a descent stopped by itself
	Behind   engine.Event = "behind"   // it used up its allowance without beating the best point
	Known    engine.Event = "known"    // it is heading for a minimum that was found before
	Creeping engine.Event = "creeping" // it follows a valley that leads far away for little gain
	Decided  engine.Event = "decided"  // the objective is unbounded, or the whole grid has been tried

	Unfinished engine.Event = "unfinished"
	Again      engine.Event = "again"
	SweepDue   engine.Event = "sweep_due"
	FewLeft    engine.Event = "few_left"
	Enough     engine.Event = "enough"
)

// The events by which a [Descent] names the method that goes next.
const (
	UseComposite engine.Event = "composite"
	UseModel     engine.Event = "model"
	UseLBFGS     engine.Event = "lbfgs"
	UseBundle    engine.Event = "bundle"
	UseCMAES     engine.Event = "cmaes"
	UseMADS      engine.Event = "mads"

	Dropped engine.Event = "dropped" // the search that it works for has no more use for it
)

// The events of an [IntegerSearch].
const (
	None     engine.Event = "none"
	Free     engine.Event = "free"
	AllHeld  engine.Event = "all_held"
	Better   engine.Event = "better"
	NoBetter engine.Event = "no_better"
	NoneLeft engine.Event = "none_left"
)
