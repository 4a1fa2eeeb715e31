package stochastic

import (
	"math"

	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
)

// The window doubles when more than the first fraction of a level's trials is accepted, and halves below the second.
const (
	manyAccepted = 0.3
	fewAccepted  = 0.1
)

// Annealing is the data of simulated annealing.
type Annealing struct {
	walk
	temperature, cooling float64
	adapts               bool
	accepted             int
}

// NewAnnealing returns the data for one run.
func NewAnnealing(task *states.Task, settings engine.Settings) *Annealing {
	return &Annealing{
		walk:        newWalk(task, settings, settings.Real("step")),
		temperature: settings.Real("temperature"), cooling: settings.Real("cooling"), adapts: settings.Choice("adapt") == "yes",
	}
}

// Propose tries a random neighbour.
func (a *Annealing) Propose() engine.Event {
	switch {
	case a.try():
		return a.unlessRoot(Better)
	case math.IsInf(a.trial.f, 1) || a.trial.violation > a.current.violation:
		return Rejected
	}
	return NoBetter
}

// Metropolis draws whether to go uphill.
func (a *Annealing) Metropolis() engine.Event {
	return engine.Answer(a.task.Random.Float64() < math.Exp((a.current.f-a.trial.f)/a.temperature))
}

// Accept moves to the trial.
func (a *Annealing) Accept() engine.Event {
	a.current.set(&a.trial)
	a.accepted++
	return engine.Done
}

// Adapt fits the window to the fraction of the level's trials that was accepted. It stays wide until a point has a value.
func (a *Annealing) Adapt() engine.Event {
	switch fraction := float64(a.accepted) / float64(a.trials); {
	case !a.adapts || math.IsInf(a.current.f, 1):
	case fraction > manyAccepted:
		a.window = min(1, 2*a.window)
	case fraction < fewAccepted:
		a.window /= 2
	}
	return engine.Done
}

// Cool lowers the temperature, which ends the level.
func (a *Annealing) Cool() engine.Event {
	a.temperature *= a.cooling
	a.tried = 0
	a.accepted = 0
	a.iterations++
	return engine.Done
}

// Vars returns what watchers see.
func (a *Annealing) Vars() engine.Vars {
	return a.show(&a.current, a.task.ShowPoint("trial", a.trial.x), engine.Number("temperature", a.temperature),
		engine.Number("step", a.window), engine.Count("tried", a.tried), engine.Count("accepted", a.accepted))
}

// Outcome returns how the search stands.
func (a *Annealing) Outcome() states.Outcome {
	return a.outcome(shrunk("the step", a.window, a.tolerance), engine.Number("temperature", a.temperature), engine.Number("step", a.window))
}
