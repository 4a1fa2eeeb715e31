// Package machines holds the optimisers, each a declared state machine, and the ways to run them.
//
// [Solve] runs one to its end. [Start] gives a [Run] to step through. [Define] makes an optimiser of your own.
package machines
