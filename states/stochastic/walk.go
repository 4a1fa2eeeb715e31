package stochastic

import (
	"github.com/fsmrun/fsmrun/engine"
	"github.com/fsmrun/fsmrun/states"
)

// walk is one point that tries random neighbours, a fixed number in each iteration.
type walk struct {
	search
	current, trial    member
	window, tolerance float64 // fractions of the box
	trials, tried     int
}

func newWalk(task *states.Task, settings engine.Settings, window float64) walk {
	return walk{
		search: newSearch(task, settings), current: newMember(task.Start), trial: newMember(task.Start),
		window: window, tolerance: settings.Real("tolerance"), trials: settings.Whole("trials"),
	}
}

// Init evaluates the start.
func (w *walk) Init() engine.Event {
	w.evaluate(&w.current)
	return w.unlessRoot(engine.Done)
}

// try evaluates a random neighbour, and reports whether it is better.
func (w *walk) try() bool {
	w.tryNear(&w.trial, &w.current, w.window)
	w.tried++
	return w.trial.beats(&w.current)
}

// Tried asks whether the iteration has had all its trials.
func (w *walk) Tried() engine.Event { return engine.Answer(w.tried >= w.trials) }

// Converged asks whether the window is small.
func (w *walk) Converged() engine.Event { return engine.Answer(w.window < w.tolerance) }

// LuusJaakola is the data of the Luus-Jaakola search.
type LuusJaakola struct {
	walk
	contraction float64
}

// NewLuusJaakola returns the data for one run.
func NewLuusJaakola(task *states.Task, settings engine.Settings) *LuusJaakola {
	return &LuusJaakola{newWalk(task, settings, settings.Real("radius")), settings.Real("contraction")}
}

// Sample tries a random point of the window.
func (l *LuusJaakola) Sample() engine.Event {
	if l.try() {
		return l.unlessRoot(Better)
	}
	return NoBetter
}

// Move centres the window on the trial.
func (l *LuusJaakola) Move() engine.Event {
	l.current.set(&l.trial)
	return engine.Done
}

// Contract shrinks the window, which ends the round.
func (l *LuusJaakola) Contract() engine.Event {
	l.window *= 1 - l.contraction
	l.tried = 0
	l.iterations++
	return engine.Done
}

// Vars returns what watchers see.
func (l *LuusJaakola) Vars() engine.Vars {
	return l.show(&l.current, l.task.ShowPoint("trial", l.trial.x), engine.Number("radius", l.window), engine.Count("tried", l.tried))
}

// Outcome returns how the search stands.
func (l *LuusJaakola) Outcome() states.Outcome {
	return l.outcome(shrunk("the window", l.window, l.tolerance), engine.Number("radius", l.window))
}
