package model

import "github.com/fsmrun/fsmrun/engine"

// The events of the search and of its survey.
const (
	Balanced  engine.Event = "balanced"
	Lopsided  engine.Event = "lopsided"
	Promising engine.Event = "promising"
	TooShort  engine.Event = "too_short"
	Paid      engine.Event = "paid"
	Missed    engine.Event = "missed"
	Failed    engine.Event = "failed"
	Wide      engine.Event = "wide"
	Walled    engine.Event = "walled"
	Unsure    engine.Event = "unsure"
	Sure      engine.Event = "sure"
	Smooth    engine.Event = "smooth"
	Suspect   engine.Event = "suspect"
	Noisy     engine.Event = "noisy"
	Drowned   engine.Event = "drowned"
	Coarse    engine.Event = "coarse"

	Converged engine.Event = "converged"
	Stuck     engine.Event = "stuck"
	Unbounded engine.Event = "unbounded"
)
