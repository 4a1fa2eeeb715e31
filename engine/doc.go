// Package engine declares state machines, checks them and runs them one transition at a time.
//
// A machine is a list of states. Each state runs one action on the machine's data, the action returns an event,
// and the declaration says which state that event leads to. [Declare] checks the list, [Machine.With] pairs it with
// data, and [Start] gives a [Run] that can be stepped and watched. The package knows nothing of optimisation.
package engine
