// Package trace writes the log of a run, and reads it back.
//
// A trace is JSON Lines: a run line that declares the machines, a line for each transition and each evaluation, and
// a result line. [NewWriter] writes one, and [NewConsole] writes the same for people. Give either to machines.Record,
// or call [Writer.Run] for a machine that is no optimiser.
//
// [Open] and [Read] check and index a trace in one pass. The [Log] that they return gives any [Step] at once, and
// keeps less than a hundredth of the trace's size in memory.
package trace

// format is the version of the traces that this package writes, and the newest that it reads.
const format = 1

// The kinds of line.
const (
	kindRun        = "run"
	kindTransition = "transition"
	kindEvaluation = "evaluation"
	kindResult     = "result"
)
