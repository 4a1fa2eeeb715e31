// Package machines holds the optimisers, each a declared state machine, and the ways to run them.
//
// [Solve] runs one to its end, and [Start] gives a [Run] to step through. With [AskTell] the caller evaluates the
// points, and [Method] hands a machine to gonum. Each takes the same [Option] values. [All] lists the built-in
// machines, and [Define] makes one of your own.
package machines
